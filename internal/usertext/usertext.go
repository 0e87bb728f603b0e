// Package usertext folds what users wrote for searches, and quotes it for messages and JSON.
package usertext

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Fold removes case and accents, which searches ignore.
func Fold(s string) string {
	return strings.ToLower(Unaccent(s))
}

// Unaccent removes accents.
func Unaccent(s string) string {
	if isASCII(s) {
		return s
	}
	bare := strings.Map(func(r rune) rune {
		if r >= '\u0300' && r <= '\u036f' { // marks outside this block make letters of their own, as in Japanese
			return -1
		}
		return r
	}, norm.NFD.String(s))
	return norm.NFC.String(stroked.Replace(bare))
}

// stroked covers the Latin letters that Unicode does not decompose.
var stroked = strings.NewReplacer(
	"ø", "o", "Ø", "O", "ł", "l", "Ł", "L", "đ", "d", "Đ", "D", "ß", "ss", "æ", "ae", "Æ", "AE", "œ", "oe", "Œ", "OE")

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// IsUUID reports whether s is a UUID in its usual form, in either case.
func IsUUID(s string) bool {
	if len(s) != 36 {
		return false
	}
	for i := range len(s) {
		c := s[i]
		dash := i == 8 || i == 13 || i == 18 || i == 23
		hex := '0' <= c && c <= '9' || 'a' <= c && c <= 'f' || 'A' <= c && c <= 'F'
		if dash && c != '-' || !dash && !hex {
			return false
		}
	}
	return true
}

// Quote quotes a user's text for a message, and cuts it if it is long.
func Quote(s string) string {
	return strconv.Quote(Cut(s, 320))
}

// Cut shortens s to at most limit bytes, ending in an ellipsis if it had to.
func Cut(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	return strings.ToValidUTF8(s[:limit-len("…")], "") + "…"
}

// Printable returns s as it is if a terminal can show it on one line, and quoted otherwise.
func Printable(s string) string {
	if s != strings.TrimSpace(s) || strings.ContainsFunc(s, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return strconv.Quote(s)
	}
	return s
}

// Sample quotes the first few names and counts the rest, for messages whose length is limited.
func Sample(names []string) string {
	const shown = 5
	quoted := make([]string, 0, shown)
	for _, name := range names[:min(shown, len(names))] {
		quoted = append(quoted, Quote(name))
	}
	list := strings.Join(quoted, ", ")
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", list, len(names)-shown)
	}
	return list
}

// Count writes a number with its noun: "1 user", "2 users".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
