package query

import (
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/cql"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// Users is a search for users. It runs in two steps so that only the short one needs the graph.
type Users struct {
	Search
	// HasPermissions keeps those who hold every one of these names.
	HasPermissions []string
}

// Candidates returns the users who pass the filters and may match the query.
func (s Users) Candidates(g *graph.Graph) []*graph.User {
	users := candidates(s.Where, userIndex(g), func(a, b *graph.User) int { return strings.Compare(a.ID, b.ID) }, g.Users)
	for _, name := range namelist.Unique(s.HasPermissions) {
		n := g.Lookup(name)
		if n == nil || len(users) == 0 {
			return nil
		}
		holds := g.HolderTest(n)
		users = slices.DeleteFunc(users, func(u *graph.User) bool { return !holds(u) })
	}
	return users
}

// Run searches the Candidates.
func (s Users) Run(candidates []*graph.User) (Result[*graph.User], error) {
	return run(s.Search, userFields, candidates, func(*graph.User) bool { return true })
}

func userIndex(g *graph.Graph) cql.Index[*graph.User] {
	return func(c *cql.Clause) ([]*graph.User, bool) {
		switch c.Field {
		case "id":
			return byUUID(c, g.UserByID)
		case "userId":
			return byUUID(c, g.UserByUserID)
		default:
			return nil, false
		}
	}
}
