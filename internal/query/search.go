// Package query searches a tenant's graph: CQL, filters, order and pages.
package query

import (
	"iter"
	"slices"

	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/cql"
)

// Page is a part of a list.
type Page struct{ Offset, Limit int }

// Paged returns a page of items.
func Paged[T any](items []T, page Page) []T {
	items = items[min(page.Offset, len(items)):]
	return items[:min(page.Limit, len(items))]
}

// Search is what searches for users and permissions share.
type Search struct {
	cql.Query
	Page
}

// Result is one page of matches, and the exact number of all.
type Result[R any] struct {
	Records []R
	Total   int
}

func run[R any](b *budget.Budget, s Search, schema cql.Schema[R], candidates iter.Seq[R], keep func(R) bool) (Result[R], error) {
	matches, sorted := schema.Matcher(b, s.Where), len(s.Sort) > 0
	var found Result[R]
	for record := range candidates {
		if !b.Spend(1) {
			break
		}
		if !keep(record) || !matches(record) {
			continue
		}
		if sorted || found.Total >= s.Offset && len(found.Records) < s.Limit {
			found.Records = append(found.Records, record)
		}
		found.Total++
	}
	if !sorted {
		return found, b.Err()
	}
	err := schema.Sort(b, found.Records, s.Sort)
	found.Records = Paged(found.Records, s.Page)
	return found, err
}

// inOrder yields what an index found, each record once.
func inOrder[R comparable](b *budget.Budget, found []R, order func(x, y R) int) iter.Seq[R] {
	found = slices.Clone(found)
	budget.Sort(b, found, order)
	return slices.Values(slices.Compact(found))
}

// soleID returns the one value of a unique id that can match a clause, if there is only one.
func soleID(c *cql.Clause) (string, bool) {
	if id, ok := c.UUID(); ok {
		return id, true
	}
	return c.Prefix()
}
