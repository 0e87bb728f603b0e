// Package query searches a tenant's graph: CQL, filters, order and pages.
package query

import (
	"slices"
	"time"

	"github.com/folioperms/folio-perms/internal/cql"
	"github.com/folioperms/folio-perms/internal/fault"
)

// TimeLimit bounds one search, since changes to the tenant may have to wait for it.
const TimeLimit = 2 * time.Second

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

func run[R any](s Search, schema cql.Schema[R], candidates []R, keep func(R) bool) (Result[R], error) {
	matches := schema.Matcher(s.Where)
	var found []R
	start := time.Now()
	for i, record := range candidates {
		if keep(record) && matches(record) {
			found = append(found, record)
		}
		if i%64 == 63 && time.Since(start) > TimeLimit {
			return Result[R]{}, fault.Unavailable.New("the search passed its time limit of %s: use fewer clauses, or == on a name or an id", TimeLimit)
		}
	}
	schema.Sort(found, s.Sort)
	return Result[R]{Records: Paged(found, s.Page), Total: len(found)}, nil
}

// candidates returns the records worth testing, in the order of all.
func candidates[R comparable](where cql.Expr, index cql.Index[R], order func(a, b R) int, all func() []R) []R {
	found, ok := index.Narrow(where)
	if !ok {
		return all()
	}
	found = slices.Clone(found)
	slices.SortFunc(found, order)
	return slices.Compact(found)
}

// byUUID is the index of a field that holds a unique UUID. lookup returns nil for one that nothing has.
func byUUID[T any](c *cql.Clause, lookup func(string) *T) ([]*T, bool) {
	id, ok := c.UUID()
	if !ok {
		id, ok = c.Prefix()
	}
	if !ok {
		return nil, false
	}
	if record := lookup(id); record != nil {
		return []*T{record}, true
	}
	return nil, true
}
