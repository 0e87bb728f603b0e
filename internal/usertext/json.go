package usertext

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// AppendJSON appends s as a JSON string. Unlike encoding/json it escapes only what it must,
// as PostgreSQL does, because queries match lists by this text.
func AppendJSON(out []byte, s string) []byte {
	if !utf8.ValidString(s) {
		s = strings.ToValidUTF8(s, "\uFFFD")
	}
	out = append(out, '"')
	plain := 0
	for i := range len(s) {
		c := s[i]
		if c >= ' ' && c != '"' && c != '\\' {
			continue
		}
		out, plain = append(out, s[plain:i]...), i+1
		if short := strings.IndexByte("\"\\\b\f\n\r\t", c); short >= 0 {
			out = append(out, '\\', `"\bfnrt`[short])
		} else {
			out = fmt.Appendf(out, `\u%04x`, c)
		}
	}
	return append(append(out, s[plain:]...), '"')
}
