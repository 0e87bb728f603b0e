package service

import (
	"cmp"
	"slices"
	"strings"
	"time"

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

// checkAssign refuses names that the caller may not hand out for good. g is the graph before the change.
func (call Call) checkAssign(g *graph.Graph, names []string) error {
	if len(names) == 0 {
		return nil
	}
	mayAssign := call.assignTest(g, graph.Forever)
	for _, name := range names {
		if err := mayAssign(name); err != nil {
			return err
		}
	}
	return nil
}

// assignTest returns the test of whether the caller may hand out a name until a moment: only if they may at every moment before it.
func (call Call) assignTest(g *graph.Graph, until time.Time) func(name string) error {
	c, now := call.Credentials, call.Moment()
	if c == nil {
		return anyoneMay
	} else if c.Unreadable != nil {
		return func(string) error { return c.Unreadable }
	}
	extra, byToken := namelist.SetOf(c.Extra), g.Held(&graph.User{Permissions: c.Extra})
	var moments []time.Time
	var held []graph.NodeSet
	for at, then := range cmp.Or(g.UserByUserID(strings.ToLower(c.UserID)), &graph.User{}).Future(now) {
		if len(moments) == 0 || at.Before(until) {
			moments, held = append(moments, at), append(held, g.Held(then))
		}
	}
	return func(name string) error {
		for i, at := range moments {
			lacks := func(name string) bool {
				return !extra[name] && !byToken.Has(g.Lookup(name)) && !held[i].Has(g.Lookup(name))
			}
			switch needed := slices.DeleteFunc(neededToAssign(g, name), func(needed string) bool { return !lacks(needed) }); {
			case !lacks(name) || len(needed) == 0:
			case i == 0:
				return fault.Forbidden.New("cannot hand out %s: the caller holds neither it nor %s", usertext.Quote(name), needed[0])
			default:
				return fault.Forbidden.New("cannot hand out %s past %s: from then on, the caller holds neither it nor %s", usertext.Quote(name), graph.FormatInstant(at), needed[0])
			}
		}
		return nil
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
