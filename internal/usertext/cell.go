package usertext

import (
	"fmt"
	"strings"
	"unicode"
)

const formulaStarts = "=+-@＝＋－＠"

// Cell returns text that no spreadsheet takes for a formula: an apostrophe goes before what could start one. That is also
// after a semicolon, a tab or a line break, where a program that expects another separator than the comma starts a new cell.
// Other control characters are spelt out, since the text may reach a terminal.
func Cell(s string) string {
	if !strings.ContainsAny(s, formulaStarts) && !strings.ContainsFunc(s, steersTerminal) {
		return s
	}
	var out strings.Builder
	atStart := true
	for _, r := range s {
		if atStart && strings.ContainsRune(formulaStarts, r) {
			out.WriteByte('\'')
		}
		if steersTerminal(r) {
			fmt.Fprintf(&out, `\x%02x`, r)
		} else {
			out.WriteRune(r)
		}
		atStart = strings.ContainsRune(";\t\r\n", r) || atStart && (unicode.IsSpace(r) || !unicode.IsPrint(r) || r == '"')
	}
	return out.String()
}

func steersTerminal(r rune) bool { return unicode.IsControl(r) && !strings.ContainsRune("\t\r\n", r) }
