// Package access answers questions about a tenant: may this user, why, who may, and what does this set contain.
package access

import (
	"slices"
	"strings"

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

func findUser(g *graph.Graph, id string) (*graph.User, error) {
	if user := g.FindUser(id); user != nil {
		return user, nil
	}
	return nil, fault.NotFound.New("no permissions user has userId or id %s", usertext.Quote(id))
}

func findPermission(g *graph.Graph, name string) (*graph.Node, error) {
	if n := g.Lookup(name); n != nil {
		return n, nil
	}
	return nil, fault.NotFound.New("permission %s does not exist", usertext.Quote(name))
}

// Can checks names for the user with a userId or record id.
func Can(g *graph.Graph, id string, names []string) (Verdict, error) {
	if len(names) > MaxBatch {
		return Verdict{}, fault.Invalid.New("the batch has %d names, and the limit is %d", len(names), MaxBatch)
	}
	user, err := findUser(g, id)
	if err != nil {
		return Verdict{}, err
	}
	verdict := Verdict{UserID: user.UserID, Allowed: true, Permissions: make([]Check, len(names))}
	for i, name := range names {
		n := g.Lookup(name)
		verdict.Permissions[i] = Check{PermissionName: name, Exists: n != nil, Allowed: n != nil && g.HolderTest(n)(user)}
		verdict.Allowed = verdict.Allowed && verdict.Permissions[i].Allowed
	}
	return verdict, nil
}

// Explanation says how a user comes to hold a permission.
type Explanation struct {
	UserID string `json:"userId"`
	Check
	// Chains run from one of the user's own grants down to the permission, shortest first.
	Chains [][]string `json:"chains"`
	// Truncated is true if there are more chains than were asked for.
	Truncated bool `json:"truncated"`
}

// Why returns up to limit chains.
func Why(g *graph.Graph, id, name string, limit int) (Explanation, error) {
	user, err := findUser(g, id)
	if err != nil {
		return Explanation{}, err
	}
	e := Explanation{UserID: user.UserID, Check: Check{PermissionName: name}, Chains: [][]string{}}
	if n := g.Lookup(name); n != nil {
		chains, more := g.Chains(user, n, limit)
		e.Exists, e.Allowed, e.Chains, e.Truncated = true, len(chains) > 0, append(e.Chains, chains...), more
	}
	return e, nil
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
}

// WhoCan returns a page of the holders whose record id is greater than after, by record id.
func WhoCan(g *graph.Graph, name, after string, page query.Page) (Holders, error) {
	n, err := findPermission(g, name)
	if err != nil {
		return Holders{}, err
	}
	all := g.Holdings(n)
	result := Holders{PermissionName: name, Holders: []Holder{}, TotalRecords: len(all)}
	after = strings.ToLower(after)
	for _, h := range query.Paged(slices.DeleteFunc(all, func(h graph.Holding) bool { return h.User.ID <= after }), page) {
		result.Holders = append(result.Holders, Holder{ID: h.User.ID, UserID: h.User.UserID, Through: h.Through})
	}
	return result, nil
}
