package query

import (
	"slices"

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
	// OwnedBy keeps what every one of these users holds.
	OwnedBy []string
}

// Run searches g. The result is valid until g changes.
func (s Permissions) Run(g *graph.Graph) (Result[*graph.Node], error) {
	var within []graph.NodeSet
	for _, name := range namelist.Unique(s.MemberOf) {
		set := g.Lookup(name)
		if set == nil {
			return Result[*graph.Node]{}, nil
		}
		within = append(within, g.Below(set))
	}
	for _, id := range namelist.Unique(s.OwnedBy) {
		user := g.FindUser(id)
		if user == nil {
			return Result[*graph.Node]{}, nil
		}
		within = append(within, g.Held(user))
	}
	return run(s.Search, permissionFields, candidates(s.Where, permissionIndex(g), graph.ListOrder, g.Nodes), func(n *graph.Node) bool {
		return (s.IncludeDummy || !n.Dummy()) && !slices.ContainsFunc(within, func(set graph.NodeSet) bool { return !set.Has(n) })
	})
}

func permissionIndex(g *graph.Graph) cql.Index[*graph.Node] {
	return func(c *cql.Clause) ([]*graph.Node, bool) {
		switch c.Field {
		case "permissionName":
			if prefix, whole := c.Prefix(); prefix != "" {
				return g.NodesFolded(prefix, whole), true
			}
		case "id":
			return byUUID(c, g.LookupID)
		case "grantedTo":
			if id, ok := c.UUID(); ok {
				if user := g.UserByID(id); user != nil {
					return g.Granted(user).Nodes, true
				}
				return nil, true
			}
		}
		return nil, false
	}
}
