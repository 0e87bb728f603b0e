package service

import (
	"strings"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// The permissions that let a caller hand out what they do not hold.
const (
	AssignMutable   = "perms.users.assign.mutable"
	AssignImmutable = "perms.users.assign.immutable"
	AssignOkapi     = "perms.users.assign.okapi"
)

// Credentials are what Okapi vouches for. The token itself never gets this far.
type Credentials struct {
	UserID string
	// Extra are the token's extra_permissions.
	Extra []string
	// Unreadable is why the token could not be read. It matters only to a call that hands something out.
	Unreadable error
}

// checkAssign refuses names that the caller may not hand out. g is the graph before the change.
func (c *Credentials) checkAssign(g *graph.Graph, names []string) error {
	if len(names) == 0 {
		return nil
	}
	mayAssign := c.assignTest(g)
	for _, name := range names {
		if err := mayAssign(name); err != nil {
			return err
		}
	}
	return nil
}

// assignTest returns checkAssign for one name after another.
func (c *Credentials) assignTest(g *graph.Graph) func(name string) error {
	if c == nil {
		return anyoneMay
	} else if c.Unreadable != nil {
		return func(string) error { return c.Unreadable }
	}
	holds := c.holdings(g)
	return func(name string) error {
		for _, needed := range neededToAssign(g, name) {
			if !holds(name) && !holds(needed) {
				return fault.Forbidden.New("cannot hand out %s: the caller holds neither it nor %s", usertext.Quote(name), needed)
			}
		}
		return nil
	}
}

func (c *Credentials) holdings(g *graph.Graph) func(name string) bool {
	extra := namelist.SetOf(c.Extra)
	byToken := g.Held(&graph.User{Permissions: c.Extra})
	user := g.UserByUserID(strings.ToLower(c.UserID))
	if user == nil {
		user = &graph.User{}
	}
	byRecord := g.Held(user)
	return func(name string) bool {
		n := g.Lookup(name)
		return extra[name] || byToken.Has(n) || byRecord.Has(n)
	}
}

func neededToAssign(g *graph.Graph, name string) []string {
	needed := []string{AssignImmutable}
	if p := g.Permission(name); p != nil && p.Editable() {
		needed[0] = AssignMutable
	}
	if strings.HasPrefix(name, "okapi.") || name == AssignOkapi {
		needed = append(needed, AssignOkapi)
	}
	return needed
}
