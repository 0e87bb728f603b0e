package cql

import (
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Index returns some records that include all which match a clause, or false if only a scan can tell.
type Index[R any] func(*Clause) ([]R, bool)

// Narrow returns some records, perhaps with repeats, that include all which match e; or false if only a scan can tell.
func (index Index[R]) Narrow(e Expr) ([]R, bool) {
	switch e := e.(type) {
	case *Clause:
		return index(e)
	case *Chain:
		found, ok := index.Narrow(e.First)
		for _, link := range e.Rest {
			switch {
			case link.Operator == And && !ok:
				found, ok = index.Narrow(link.Expr)
			case link.Operator == Or && ok:
				var more []R
				more, ok = index.Narrow(link.Expr)
				found = append(found, more...)
				// Past this, overlapping wildcards could gather more than a scan reads.
				ok = ok && len(found) <= maxCandidates
			}
		}
		return found, ok
	default:
		return nil, false
	}
}

const maxCandidates = 10_000

// Prefix returns the folded text that starts every value the clause matches, and whether it is the whole value.
// It is empty if the clause implies none.
func (c *Clause) Prefix() (prefix string, whole bool) {
	if c.Relation != Equal {
		return "", false
	}
	return newPattern(c.Term, usertext.Fold).prefix()
}

// UUID returns the one UUID that the clause looks for, in lower case, if that is all it does.
func (c *Clause) UUID() (string, bool) {
	if (c.Relation == Equal || c.comparesWords()) && usertext.IsUUID(c.Term) {
		return usertext.Fold(c.Term), true
	}
	return "", false
}

// Tail returns the test of a field's value for an expression that matches just the records from some value on, as a client
// that pages by id sends; or nil for any other. The field must be present in every record, and hold no capital or accent.
func Tail(b *budget.Budget, e Expr, field string) func(value string) bool {
	if !isTail(e, field) {
		return nil
	}
	return Schema[string]{field: func(value string) (string, bool) { return value, true }}.Matcher(b, e)
}

func isTail(e Expr, field string) bool {
	switch e := e.(type) {
	case *Clause:
		return strings.EqualFold(e.Field, "cql.allRecords") || e.Field == field && (e.Relation == Greater || e.Relation == GreaterOrEqual)
	case *Chain:
		return isTail(e.First, field) && !slices.ContainsFunc(e.Rest, func(link Link) bool { return link.Operator == Not || !isTail(link.Expr, field) })
	default:
		return true
	}
}
