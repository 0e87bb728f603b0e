package query

import (
	"iter"
	"slices"

	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/cql"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// Permissions is a search for permissions.
type Permissions struct {
	Search
	IncludeDummy bool
	// MemberOf keeps what is below every one of these sets.
	MemberOf []string
	// OwnedBy keeps what every one of these users holds. A nil user holds nothing.
	OwnedBy []*graph.User
}

// Run searches a snapshot.
func (s Permissions) Run(b *budget.Budget, snapshot *graph.Snapshot) (Result[*graph.Node], error) {
	var within []graph.NodeSet
	for _, name := range namelist.Unique(s.MemberOf) {
		set := snapshot.Lookup(name)
		if set == nil || !b.Check() {
			return Result[*graph.Node]{}, b.Err()
		}
		within = append(within, snapshot.Below(set))
	}
	for _, user := range s.OwnedBy {
		if user == nil || !b.Check() {
			return Result[*graph.Node]{}, b.Err()
		}
		within = append(within, snapshot.Held(user))
	}
	return run(b, s.Search, permissionFields(snapshot), s.candidates(b, snapshot), func(n *graph.Node) bool {
		return (s.IncludeDummy || !n.Dummy()) && !slices.ContainsFunc(within, func(set graph.NodeSet) bool { return !set.Has(n) })
	})
}

func (s Permissions) candidates(b *budget.Budget, snapshot *graph.Snapshot) iter.Seq[*graph.Node] {
	index := cql.Index[*graph.Node](func(c *cql.Clause) ([]*graph.Node, bool) {
		if b.Err() != nil {
			return nil, true
		}
		found, ok := lookUpPermissions(snapshot, c)
		b.Spend(len(found))
		return found, ok
	})
	if found, ok := index.Narrow(s.Where); ok {
		return inOrder(b, found, graph.ListOrder)
	}
	return slices.Values(snapshot.Nodes())
}

func lookUpPermissions(snapshot *graph.Snapshot, c *cql.Clause) ([]*graph.Node, bool) {
	switch c.Field {
	case "permissionName":
		if prefix, whole := c.Prefix(); prefix != "" {
			return snapshot.NodesFolded(prefix, whole), true
		}
	case "id":
		if id, ok := soleID(c); ok {
			if n := snapshot.LookupID(id); n != nil {
				return []*graph.Node{n}, true
			}
			return nil, true
		}
	case "grantedTo":
		if id, ok := c.UUID(); ok {
			if user := snapshot.UserByID(id); user != nil {
				return snapshot.Granted(user).Nodes, true
			}
			return nil, true
		}
	}
	return nil, false
}
