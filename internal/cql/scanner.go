package cql

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// scanner reads a query piece by piece. Copying it is how the parser looks ahead.
type scanner struct {
	input string
	at    int
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\r' || c == '\n' }

// rest skips blanks and returns what is left.
func (s *scanner) rest() string {
	for s.at < len(s.input) && isBlank(s.input[s.at]) {
		s.at++
	}
	return s.input[s.at:]
}

func (s *scanner) accept(symbol string) bool {
	found := strings.HasPrefix(s.rest(), symbol)
	if found {
		s.at += len(symbol)
	}
	return found
}

// word reads a field name, keyword or modifier.
func (s *scanner) word() string { return s.unquoted(false) }

// unquoted reads up to a blank or a symbol. In a term a slash is text, since permission names have them.
func (s *scanner) unquoted(term bool) string {
	rest, end := s.rest(), 0
scan:
	for ; end < len(rest) && !isBlank(rest[end]); end++ {
		switch rest[end] {
		case '(', ')', '<', '>', '=', '"':
			break scan
		case '/':
			if !term {
				break scan
			}
		case '\\':
			end++
		}
	}
	end = min(end, len(rest))
	s.at += end
	return rest[:end]
}

// quoted reads up to the closing quote; the opening one has been read.
func (s *scanner) quoted() (string, error) {
	for end := s.at; end < len(s.input); end++ {
		switch s.input[end] {
		case '\\':
			end++
		case '"':
			term := s.input[s.at:end]
			s.at = end + 1
			return term, nil
		}
	}
	s.at = len(s.input)
	return "", s.expected("a closing quote")
}

func (s *scanner) expected(what string) error {
	found := "the end of the query"
	if rest := s.rest(); rest != "" {
		found = fmt.Sprintf("%s at character %d", usertext.Quote(usertext.Cut(rest, 40)), utf8.RuneCountInString(s.input[:s.at])+1)
	}
	return fault.Invalid.New("bad CQL query: expected %s, found %s", what, found)
}
