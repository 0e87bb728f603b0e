// Package access answers questions about a tenant: may this user, why, who may, and what does this set contain.
package access

import (
	"iter"
	"slices"
	"sort"
	"strings"

	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/query"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Limits on one question.
const (
	MaxBatch  = 1000
	MaxChains = 100
)

// Verdict says which of some permissions a user holds.
type Verdict struct {
	UserID string `json:"userId"`
	// Allowed is true if the user holds them all.
	Allowed     bool    `json:"allowed"`
	Permissions []Check `json:"permissions"`
}

// Check is the verdict on one name.
type Check struct {
	PermissionName string `json:"permissionName"`
	Allowed        bool   `json:"allowed"`
	// Exists tells a "no" from a misspelt name.
	Exists bool `json:"exists"`
}

// FindUser returns the user with a userId, a record id or an object name. A question about them takes the snapshot of the same moment.
func FindUser(g *graph.Graph, id string) (*graph.User, error) {
	if user := g.FindUser(id); user != nil {
		return user, nil
	}
	if named, ok := g.Record(graph.Ref{Kind: graph.KindUser, ObjectName: id}).(*graph.User); ok && !usertext.IsUUID(id) && g.Eclipser(named) == nil {
		return named, nil
	}
	return nil, fault.NotFound.New("no permissions user has userId or id %s", usertext.Quote(id))
}

func findPermission(s *graph.Snapshot, name string) (*graph.Node, error) {
	if n := s.Lookup(name); n != nil {
		return n, nil
	}
	return nil, fault.NotFound.New("permission %s does not exist", usertext.Quote(name))
}

// CheckBatch refuses more names than Can should be asked about.
func CheckBatch(names []string) error {
	if len(names) > MaxBatch {
		return fault.Invalid.New("the batch has %d names, and the limit is %d", len(names), MaxBatch)
	}
	return nil
}

// Can checks names for a user. It takes one walk: up from a single name, or down from the user for a batch.
func Can(s *graph.Snapshot, user *graph.User, names []string) Verdict {
	holds := func(n *graph.Node) bool { return s.Holds(user, n) }
	if len(names) > 1 {
		holds = new(s.Held(user)).Has
	}
	verdict := Verdict{UserID: user.UserID, Allowed: true, Permissions: make([]Check, len(names))}
	for i, name := range names {
		n := s.Lookup(name)
		verdict.Permissions[i] = Check{PermissionName: name, Exists: n != nil, Allowed: n != nil && holds(n)}
		verdict.Allowed = verdict.Allowed && verdict.Permissions[i].Allowed
	}
	return verdict
}

// Holdings is all that a user holds.
type Holdings struct {
	UserID string `json:"userId"`
	// Granted are the user's own grants that count, implied ones too, and Temporary those of them that end.
	Granted   []string          `json:"granted"`
	Temporary []graph.Temporary `json:"temporary,omitempty"`
	// Held has the nearest first.
	Held []string `json:"held"`
}

// HoldingsOf returns those of a user.
func HoldingsOf(s *graph.Snapshot, user *graph.User) Holdings {
	return Holdings{user.UserID, graph.Names(s.Granted(user).Nodes), s.Ends(user), graph.Names(s.Held(user).Nodes)}
}

// Explanation says how a user comes to hold a permission.
type Explanation struct {
	UserID string `json:"userId"`
	Check
	// Chains run from one of the user's own grants down to the permission, shortest first.
	Chains [][]string `json:"chains"`
	// Truncated is true if there are more chains than were asked for.
	Truncated bool `json:"truncated"`
	// Temporary are the grants that chains start with, and that count only for a time.
	Temporary []graph.Temporary `json:"temporary,omitempty"`
}

// Why returns up to limit chains.
func Why(b *budget.Budget, s *graph.Snapshot, user *graph.User, name string, limit int) (Explanation, error) {
	e := Explanation{UserID: user.UserID, Check: Check{PermissionName: name}, Chains: [][]string{}}
	if n := s.Lookup(name); n != nil {
		chains, more, err := s.Chains(b, user, n, limit)
		if err != nil {
			return Explanation{}, err
		}
		e.Exists, e.Allowed, e.Chains, e.Truncated = true, len(chains) > 0, append(e.Chains, chains...), more
		starts := make([]string, len(chains))
		for i, chain := range chains {
			starts[i] = chain[0]
		}
		e.Temporary = Among(s.Ends(user), starts)
	}
	return e, nil
}

// Among returns those of a user's temporary grants that are among some of the user's own.
func Among(temporary []graph.Temporary, through []string) []graph.Temporary {
	return slices.DeleteFunc(slices.Clone(temporary), func(t graph.Temporary) bool { return !slices.Contains(through, t.Name) })
}

// Last returns the grant with which a user loses what is held through some, if all of those are temporary.
func Last(temporary []graph.Temporary, through []string) (_ graph.Temporary, ends bool) {
	if among := Among(temporary, through); len(among) > 0 && len(among) == len(through) {
		return slices.MaxFunc(among, func(a, b graph.Temporary) int { return a.Until.Compare(b.Until) }), true
	}
	return graph.Temporary{}, false
}

// Holders is a page of those who hold a permission.
type Holders struct {
	PermissionName string   `json:"permissionName"`
	Holders        []Holder `json:"holders"`
	// TotalRecords counts the holders on all pages.
	TotalRecords int `json:"totalRecords"`
}

// Holder is a user who holds a permission.
type Holder struct {
	ID     string `json:"id"`
	UserID string `json:"userId"`
	// Through are the user's own grants that lead to the permission, nearest first. It may be one of them.
	Through []string `json:"through"`
	// Temporary are those of them that count only for a time.
	Temporary []graph.Temporary `json:"temporary,omitempty"`
}

// WhoCan returns a page of the holders whose record id is greater than after, by record id.
// They come one by one, beside a Holders that lists none, since a page may be of any size.
func WhoCan(b *budget.Budget, s *graph.Snapshot, name, after string, page query.Page) (Holders, iter.Seq[Holder], error) {
	n, err := findPermission(s, name)
	if err != nil {
		return Holders{}, nil, err
	}
	all, err := s.Holdings(b, n)
	if err != nil {
		return Holders{}, nil, err
	}
	after = strings.ToLower(after)
	ids := query.Paged(all.IDs[sort.Search(len(all.IDs), func(i int) bool { return all.IDs[i] > after }):], page)
	return Holders{PermissionName: name, Holders: []Holder{}, TotalRecords: len(all.IDs)}, func(yield func(Holder) bool) {
		for _, id := range ids {
			user := s.UserByID(id)
			if through := all.Through(user); !yield(Holder{id, user.UserID, through, Among(s.Ends(user), through)}) {
				return
			}
		}
	}, nil
}
