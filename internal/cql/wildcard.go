package cql

import (
	"strings"
	"unicode/utf8"

	"github.com/folioperms/folio-perms/internal/budget"
)

// Neither byte occurs in UTF-8, so they can stand for the wildcards in an unescaped pattern.
const (
	anyRun  = "\xff"
	anyChar = "\xfe"
)

// pattern is a term without its escapes, in which anyRun and anyChar are the wildcards.
type pattern string

// newPattern unescapes a term, passing the literal text through normalise.
func newPattern(term string, normalise func(string) string) pattern {
	if !strings.ContainsAny(term, `*?\`) {
		return pattern(normalise(term))
	}
	var out, literal strings.Builder
	flush := func(wildcard string) {
		out.WriteString(normalise(literal.String()))
		out.WriteString(wildcard)
		literal.Reset()
	}
	for i := 0; i < len(term); i++ {
		switch {
		case term[i] == '*':
			flush(anyRun)
		case term[i] == '?':
			flush(anyChar)
		case term[i] == '\\' && i+1 < len(term):
			i++
			fallthrough
		default:
			literal.WriteByte(term[i])
		}
	}
	flush("")
	return pattern(out.String())
}

// prefix returns the text before the first wildcard, and whether that is the whole pattern.
func (p pattern) prefix() (string, bool) {
	for i := range len(p) {
		if p[i] == anyRun[0] || p[i] == anyChar[0] {
			return string(p[:i]), false
		}
	}
	return string(p), true
}

// literal returns the pattern with its wildcards as plain text.
func (p pattern) literal() string {
	return strings.ReplaceAll(strings.ReplaceAll(string(p), anyRun, "*"), anyChar, "?")
}

// matches only ever returns to the latest star, so it takes at most len(p)*len(value) steps.
func (p pattern) matches(b *budget.Budget, value string) bool {
	at, in := 0, 0
	afterStar, starEnd := -1, 0
	b.Spend(stepsToRead(string(p)))
	for in < len(value) {
		switch {
		case at < len(p) && p[at] == anyRun[0]:
			if at++; at == len(p) {
				return true
			}
			afterStar, starEnd = at, in
		case at < len(p) && p[at] == anyChar[0]:
			at, in = at+1, in+runeLen(value[in:])
		case at < len(p) && p[at] == value[in]:
			at, in = at+1, in+1
		case afterStar >= 0 && b.Spend(1+in-starEnd):
			starEnd += runeLen(value[starEnd:])
			at, in = afterStar, starEnd
		default:
			return false
		}
	}
	for at < len(p) && p[at] == anyRun[0] {
		at++
	}
	return at == len(p)
}

func runeLen(s string) int {
	_, size := utf8.DecodeRuneInString(s)
	return size
}

// Escape returns a term that, in quotes, stands for exactly this text.
func Escape(literal string) string { return escaper.Replace(literal) }

var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, `*`, `\*`, `?`, `\?`, `^`, `\^`)
