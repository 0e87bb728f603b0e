package usertext

import (
	"strings"
	"unicode"
)

const formulaStarts = "=+-@＝＋－＠"

// Cell returns text that no spreadsheet takes for a formula: an apostrophe goes before what could start one. That is also
// after a semicolon, a tab or a line break, where a program that expects another separator than the comma starts a new cell.
func Cell(s string) string {
	if !strings.ContainsAny(s, formulaStarts) {
		return s
	}
	var out strings.Builder
	atStart := true
	for _, r := range s {
		if atStart && strings.ContainsRune(formulaStarts, r) {
			out.WriteByte('\'')
		}
		out.WriteRune(r)
		atStart = strings.ContainsRune(";\t\r\n", r) || atStart && (unicode.IsSpace(r) || !unicode.IsPrint(r) || r == '"')
	}
	return out.String()
}
