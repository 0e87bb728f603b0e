package graph

import (
	"slices"
	"strings"
	"time"
)

// Rule says who may hold what. Package policy judges it; only people write it. Its name is its object's.
type Rule struct {
	Object
	Description string
	Form        Form
	// Permissions are what the rule is about. An exclusive one keeps them apart from Others.
	Permissions, Others []string
	// Set is the one that a never or always rule is about, if any. Through are those that an only rule allows.
	Set     string
	Through []string
	// Users are the userIds that an only rule allows, or the one that a never rule is about.
	Users      []string
	Exceptions []Exception
	Enforce    bool
}

// Form is one of the four forms of a Rule.
type Form string

// The forms.
const (
	Exclusive Form = "exclusive"
	Only      Form = "only"
	Never     Form = "never"
	Always    Form = "always"
)

// Exception is a user whom a rule passes over until a moment, which may be Forever.
type Exception struct {
	UserID, Reason string
	Until          time.Time
}

// Kind implements Record.
func (*Rule) Kind() Kind { return KindRule }

// Claims implements Record.
func (r *Rule) Claims() (key, id string) { return r.ObjectName, r.ObjectName }

// Rules returns the tenant's rules, by name. The caller must not change the result.
func (g *Graph) Rules() []*Rule { return g.ruleOrder }

// Rules is Graph.Rules.
func (s *Snapshot) Rules() []*Rule { return s.rules }

func ruleOrder(a, b *Rule) int { return strings.Compare(a.ObjectName, b.ObjectName) }

// Snapshots share the list, so it is never changed in place.
func (g *Graph) addRule(r *Rule) { g.ruleOrder = insertSorted(slices.Clone(g.ruleOrder), r, ruleOrder) }

func (g *Graph) removeRule(r *Rule) {
	g.ruleOrder = deleteSorted(slices.Clone(g.ruleOrder), r, ruleOrder)
}

// Rebuild returns a graph that gives the same access as the snapshot, to try a change on. modules are those of the same moment.
// It lacks duplicates, and the users who are granted nothing.
func (s *Snapshot) Rebuild(modules []*Module) *Graph {
	g := New("")
	for _, m := range modules {
		g.Put(m)
	}
	for _, r := range s.rules {
		g.Put(r)
	}
	for _, n := range s.Nodes() {
		if n.def != nil {
			g.Put(n.def)
		}
	}
	for u := range s.Users() {
		if len(u.Permissions) > 0 || u.dates != nil {
			g.Put(u)
		}
	}
	return g
}
