package policy

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// Judge holds rules against one snapshot, as of one moment and all that temporary grants bring after it.
type Judge struct {
	snapshot *graph.Snapshot
	rules    []rule
	now      time.Time
}

// rule has, for each list of names, what those stand for: themselves, and what they were renamed to.
type rule struct {
	*graph.Rule
	permissions, others, through []*graph.Node
	// bypasses are all that give one of the permissions without passing through. They are far fewer than what a user holds.
	bypasses func() ways
}

// New returns a judge of the snapshot's rules that keep picks, or of all if that is nil.
func New(s *graph.Snapshot, now time.Time, keep func(*graph.Rule) bool) Judge {
	j := Judge{snapshot: s, now: now}
	for _, r := range s.Rules() {
		if keep == nil || keep(r) {
			permissions, through := j.meaning(r.Permissions...), j.meaning(r.Through...)
			bypasses := sync.OnceValue(func() ways { return spread(permissions, through, (*graph.Node).Containers) })
			j.rules = append(j.rules, rule{r, permissions, j.meaning(r.Others...), through, bypasses})
		}
	}
	return j
}

// Enforced reports whether REST refuses what adds a violation of a rule.
func Enforced(r *graph.Rule) bool { return r.Enforce && r.Form != graph.Always }

func (j Judge) meaning(names ...string) []*graph.Node {
	nodes := j.snapshot.LookupAll(names)
	for _, n := range nodes {
		for _, successor := range j.snapshot.LookupAll(n.Def().ReplacedBy) {
			if !slices.Contains(nodes, successor) {
				nodes = append(nodes, successor)
			}
		}
	}
	return nodes
}

func (r rule) violation() Violation {
	return Violation{Rule: r.ObjectName, Description: r.Description, Form: r.Form}
}

// All returns every violation, by rule.
func (j Judge) All() []Violation { return j.AllWithin(budget.Unlimited()) }

// AllWithin is All within a budget.
func (j Judge) AllWithin(b *budget.Budget) (all []Violation) {
	if len(j.rules) == 0 {
		return nil
	}
	for _, r := range j.rules {
		if b.Check() {
			all = append(append(all, j.undefined(r)...), j.ofSet(r)...)
		}
	}
	for u := range j.snapshot.Users() {
		if len(u.Permissions)+len(u.Temporary()) > 0 && b.Check() {
			all = append(all, j.OfUser(u)...)
		}
	}
	slices.SortStableFunc(all, func(a, b Violation) int { return cmp.Or(cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.UserID, b.UserID)) })
	return all
}

func (j Judge) undefined(r rule) (all []Violation) {
	for _, name := range namelist.Unique(slices.Concat(r.Permissions, r.Others, r.Through, []string{r.Set})) {
		if n := j.snapshot.Lookup(name); name != "" && (n == nil || n.Dummy()) {
			v := r.violation()
			v.Undefined = name
			all = append(all, v)
		}
	}
	return all
}

func (j Judge) ofSet(r rule) (all []Violation) {
	sets := j.meaning(r.Set)
	for _, set := range sets {
		v, ways := r.violation(), j.walk([]*graph.Node{set}, nil)
		v.Set = set.Name
		if r.Form == graph.Never {
			v.add(ways, r.permissions)
		} else if !set.Deprecated() || len(sets) == 1 { // a set that was renamed is judged by what it became
			v.Names = j.lacking(r, ways)
		}
		if len(v.Names) > 0 {
			all = append(all, v)
		}
	}
	return all
}

// lacking takes a deprecated name for given if all that it was renamed to is.
func (j Judge) lacking(r rule, given ways) (names []string) {
	for _, n := range j.snapshot.LookupAll(namelist.Unique(r.Permissions)) {
		wanted := []*graph.Node{n}
		if n.Deprecated() {
			wanted = slices.DeleteFunc(j.meaning(n.Name), (*graph.Node).Deprecated)
		}
		if len(wanted) == 0 || slices.ContainsFunc(wanted, func(w *graph.Node) bool { return !given.has(w) }) {
			names = append(names, n.Name)
		}
	}
	return names
}

// OfUser returns the violations of one user, who need not be the snapshot's. There is at most one for each rule.
// An exception spares the user altogether while it lasts, so that a verdict does not hang on the dates of other grants.
func (j Judge) OfUser(user *graph.User) (all []Violation) {
	// A rule that all grants together keep is kept at every moment.
	suspects := j.broken(j.rules, graph.Timeless(user).(*graph.User))
	if len(suspects) == 0 {
		return nil
	}
	for at, u := range user.Future(j.now) {
		granted := j.snapshot.Granted(u).Nodes
		for _, r := range j.broken(suspects, u) {
			known := slices.IndexFunc(all, func(v Violation) bool { return v.Rule == r.ObjectName })
			if known < 0 {
				known, all = len(all), append(all, r.violation())
				if all[known].UserID = u.UserID; at.After(j.now) {
					all[known].From = at
				}
			}
			all[known].add(j.walk(granted, r.through), slices.Concat(r.permissions, r.others))
			all[known].extend(at, u.NextChange(), j.now)
		}
	}
	return all
}

// broken returns those of the rules that a user breaks at its moment.
func (j Judge) broken(rules []rule, u *graph.User) (broken []rule) {
	held, granted := j.snapshot.Held(u), j.snapshot.Granted(u).Nodes
	for _, r := range rules {
		if r.concerns(u, &held) && !r.excepts(u, j.now) && (len(r.through) == 0 || slices.ContainsFunc(granted, r.bypasses().has)) {
			broken = append(broken, r)
		}
	}
	return broken
}

// concerns reports whether a user breaks the rule, unless it is through a set that it allows.
func (r rule) concerns(u *graph.User, held *graph.NodeSet) bool {
	if !slices.ContainsFunc(r.permissions, held.Has) {
		return false
	}
	switch r.Form {
	case graph.Exclusive:
		return slices.ContainsFunc(r.others, held.Has)
	case graph.Only:
		return !slices.Contains(r.Users, u.UserID)
	default:
		return r.Form == graph.Never && slices.Contains(r.Users, u.UserID)
	}
}

func (r rule) excepts(u *graph.User, at time.Time) bool {
	return slices.ContainsFunc(r.Exceptions, func(e graph.Exception) bool { return e.UserID == u.UserID && at.Before(e.Until) })
}

// NextChange returns when an exception next ends, or graph.Forever.
func (j Judge) NextChange() time.Time {
	next := graph.Forever
	for _, r := range j.rules {
		for _, e := range r.Exceptions {
			if e.Until.After(j.now) && e.Until.Before(next) {
				next = e.Until
			}
		}
	}
	return next
}

// ways holds, for each node that a walk has reached, the set through which it did so first.
type ways map[*graph.Node]*graph.Node

func (w ways) has(n *graph.Node) bool {
	_, reached := w[n]
	return reached
}

func (j Judge) walk(starts, avoided []*graph.Node) ways {
	return spread(starts, avoided, func(n *graph.Node) []*graph.Node {
		if len(n.Def().SubPermissions) == 0 {
			return nil
		}
		return j.snapshot.Members(n)
	})
}

func spread(starts, avoided []*graph.Node, next func(*graph.Node) []*graph.Node) ways {
	reached := ways{}
	var queue []*graph.Node
	visit := func(from *graph.Node, nodes []*graph.Node) {
		for _, n := range nodes {
			if !reached.has(n) && !slices.Contains(avoided, n) {
				reached[n], queue = from, append(queue, n)
			}
		}
	}
	for visit(nil, starts); len(queue) > 0; queue = queue[1:] {
		visit(queue[0], next(queue[0]))
	}
	return reached
}

// add notes those of the nodes that were reached, each with its shortest chain.
func (v *Violation) add(reached ways, nodes []*graph.Node) {
	for _, n := range nodes {
		if !reached.has(n) || slices.Contains(v.Names, n.Name) {
			continue
		}
		var chain []string
		for step := n; step != nil; step = reached[step] {
			chain = append(chain, step.Name)
		}
		slices.Reverse(chain)
		v.Names, v.Chains = append(v.Names, n.Name), append(v.Chains, chain)
	}
}
