package query

import (
	"iter"
	"strings"

	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/cql"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// Users is a search for users.
type Users struct {
	Search
	// HasPermissions keeps those who hold every one of these names.
	HasPermissions []string
}

// UserPlan is a search with the ids that its query is confined to, if it is.
// Those are looked up in the graph itself, which spares snapshots a second order of all users.
type UserPlan struct {
	search   Users
	confined bool
	keys     []userKey
	found    []*graph.User
}

type userKey struct {
	id     string
	lookUp func(*graph.Graph, string) *graph.User
}

func userKeys(c *cql.Clause) ([]userKey, bool) {
	lookUp := (*graph.Graph).UserByID
	if c.Field == "userId" {
		lookUp = (*graph.Graph).UserByUserID
	} else if c.Field != "id" {
		return nil, false
	}
	id, ok := soleID(c)
	return []userKey{{id, lookUp}}, ok
}

// Plan reads the query.
func (s Users) Plan() UserPlan {
	if keys, ok := cql.Index[userKey](userKeys).Narrow(s.Where); ok {
		return UserPlan{search: s, confined: true, keys: keys}
	}
	return UserPlan{search: s}
}

// LookUp is the one step that needs the graph, at the moment of the snapshot.
func (p *UserPlan) LookUp(g *graph.Graph) {
	for _, key := range p.keys {
		if user := key.lookUp(g, key.id); user != nil {
			p.found = append(p.found, user)
		}
	}
}

// Run ends the search.
func (p *UserPlan) Run(b *budget.Budget, snapshot *graph.Snapshot) (Result[*graph.User], error) {
	if s := p.search; !p.confined && len(s.HasPermissions) == 0 && (len(s.Sort) == 0 || s.Sort[0] == cql.SortKey{Field: "id"}) {
		// A page is found without looking at the others, so that paging through all users is linear.
		if passes := cql.Tail(b, s.Where, "id"); passes != nil {
			page, total := snapshot.UsersFrom(passes, s.Offset, s.Limit)
			return Result[*graph.User]{page, total}, b.Err()
		}
	}
	var tests []func(*graph.User) bool
	for _, name := range namelist.Unique(p.search.HasPermissions) {
		n := snapshot.Lookup(name)
		if n == nil || !b.Check() {
			return Result[*graph.User]{}, b.Err()
		}
		tests = append(tests, snapshot.HolderTest(n))
	}
	var candidates iter.Seq[*graph.User]
	if p.confined {
		candidates = inOrder(b, p.found, func(x, y *graph.User) int { return strings.Compare(x.ID, y.ID) })
	} else {
		candidates = snapshot.Users()
	}
	return run(b, p.search.Search, userFields, candidates, func(u *graph.User) bool {
		for _, holds := range tests {
			if !b.Spend(len(u.Grants())) || !holds(u) {
				return false
			}
		}
		return true
	})
}
