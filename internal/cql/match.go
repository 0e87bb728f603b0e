package cql

import (
	"cmp"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Field returns the text of one field of a record, and whether the record has it.
type Field[R any] func(R) (string, bool)

// Schema holds the fields of a kind of record, by name.
type Schema[R any] map[string]Field[R]

// Matcher returns the test of a record for an expression, which may be nil. Its answers mean nothing once b has run out.
func (s Schema[R]) Matcher(b *budget.Budget, e Expr) func(R) bool {
	switch e := e.(type) {
	case *Clause:
		return s.clauseMatcher(b, e)
	case *Chain:
		return s.chainMatcher(b, e)
	default:
		return func(R) bool { return true }
	}
}

func (s Schema[R]) chainMatcher(b *budget.Budget, chain *Chain) func(R) bool {
	first := s.Matcher(b, chain.First)
	rest := make([]func(R) bool, len(chain.Rest))
	for i, link := range chain.Rest {
		rest[i] = s.Matcher(b, link.Expr)
	}
	return func(record R) bool {
		matched := b.Spend(len(rest)) && first(record)
		for i, link := range chain.Rest {
			switch link.Operator {
			case And:
				matched = matched && rest[i](record)
			case Or:
				matched = matched || rest[i](record)
			case Not:
				matched = matched && !rest[i](record)
			}
		}
		return matched
	}
}

func (s Schema[R]) clauseMatcher(b *budget.Budget, c *Clause) func(R) bool {
	field, known := s[c.Field]
	switch {
	case strings.EqualFold(c.Field, "cql.allRecords"), known && c.comparesWords() && c.Term == "*":
		return func(R) bool { return true }
	case !known:
		return func(R) bool { return false }
	}
	test := c.test(b)
	return func(record R) bool {
		if b.Err() != nil {
			return false
		}
		value, ok := field(record)
		return ok && b.Spend(stepsToRead(value)) && test(value)
	}
}

// stepsToRead is the cost of one pass over a text.
func stepsToRead(text string) int { return 1 + len(text)/16 }

func (c *Clause) comparesWords() bool {
	return c.Relation == Words || c.Relation == Adjacent || c.Relation == AllWords || c.Relation == AnyWord
}

func (c *Clause) normaliser() func(string) string {
	switch {
	case c.RespectCase && c.RespectAccents:
		return func(s string) string { return s }
	case c.RespectCase:
		return usertext.Unaccent
	case c.RespectAccents:
		return strings.ToLower
	default:
		return usertext.Fold
	}
}

// test returns the test of a value that is present.
func (c *Clause) test(b *budget.Budget) func(string) bool {
	if c.comparesWords() {
		if strings.TrimSpace(c.Term) == "" {
			return func(string) bool { return true }
		}
		return wordTest(b, c.Relation, c.Term)
	}
	normalise := c.normaliser()
	term := newPattern(c.Term, normalise)
	if c.Relation == Equal || c.Relation == NotEqual {
		want := c.Relation == Equal
		if whole, ok := term.prefix(); ok {
			return func(value string) bool { return (normalise(value) == whole) == want }
		}
		return func(value string) bool { return term.matches(b, normalise(value)) == want }
	}
	bound := term.literal()
	below := c.Relation == Less || c.Relation == LessOrEqual
	inclusive := c.Relation == LessOrEqual || c.Relation == GreaterOrEqual
	return func(value string) bool {
		if value = normalise(value); value == bound {
			return inclusive
		}
		return (value < bound) == below
	}
}

// Sort orders records by keys, ignoring case and accents. Absent values count as the greatest, and ties keep their order.
func (s Schema[R]) Sort(b *budget.Budget, records []R, keys []SortKey) error {
	type keyed struct {
		record   R
		value    string
		absent   int
		position int
	}
	// One stable pass a key, the least significant first, reads each value once.
	for _, key := range slices.Backward(keys) {
		field, known := s[key.Field]
		if !known {
			continue
		}
		rows := make([]keyed, len(records))
		for i, record := range records {
			value, ok := field(record)
			if !b.Spend(stepsToRead(value)) {
				return b.Err()
			}
			if rows[i] = (keyed{record: record, value: usertext.Fold(value), position: i}); !ok {
				rows[i].absent = 1
			}
		}
		budget.Sort(b, rows, func(x, y keyed) int {
			order := cmp.Or(x.absent-y.absent, strings.Compare(x.value, y.value))
			if key.Descending {
				order = -order
			}
			return cmp.Or(order, x.position-y.position)
		})
		for i, row := range rows {
			records[i] = row.record
		}
	}
	return b.Err()
}
