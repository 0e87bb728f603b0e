package service

import (
	"cmp"
	"slices"
	"time"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/policy"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// trial is what the enforced rules need of a graph to judge a change, which they then do without its lock.
type trial struct {
	snapshot *graph.Snapshot
	modules  []*graph.Module
}

// trialOf returns nil for a change that can add no violation.
func trialOf(g *graph.Graph, change graph.Change) *trial {
	if change.New == nil || change.New == change.Old || !slices.ContainsFunc(g.Rules(), policy.Enforced) {
		return nil
	}
	adds := claimsAnew(change) || len(namelist.Without(graph.Listed(change.New), graph.Listed(change.Old))) > 0 ||
		slices.ContainsFunc(graph.TemporaryOf(change.New), func(t graph.Temporary) bool { return !t.Within(graph.TemporaryOf(change.Old)) })
	switch {
	case !adds:
		return nil
	case change.New.Kind() == graph.KindUser:
		return &trial{snapshot: g.Snapshot()}
	default:
		return &trial{g.Snapshot(), g.Modules()}
	}
}

// verdict refuses a change that adds a violation.
func (t *trial) verdict(change graph.Change, now time.Time) error {
	if t == nil {
		return nil
	}
	judge := policy.New(t.snapshot, now, policy.Enforced)
	if user, ok := change.New.(*graph.User); ok {
		old, _ := change.Old.(*graph.User)
		return checkUser(judge, old, user)
	}
	after := t.snapshot.Rebuild(t.modules)
	if change.Old == nil {
		after.Put(graph.WithObject(change.New, graph.Object{ObjectName: "-"})) // no object can have that name
	} else {
		after.Put(change.New)
	}
	return refusal("subPermissions", change, policy.New(after.Snapshot(), now, policy.Enforced).All(), judge.All)
}

// checkUser takes a nil old for a new user.
func checkUser(judge policy.Judge, old, next *graph.User) error {
	old = cmp.Or(old, &graph.User{})
	return refusal("permissions", graph.Change{Old: old, New: next}, judge.OfUser(next), func() []policy.Violation { return judge.OfUser(old) })
}

// refusal is a 422, whose message FOLIO's screens show.
func refusal(field string, change graph.Change, after []policy.Violation, before func() []policy.Violation) error {
	if len(after) == 0 {
		return nil
	}
	if at := slices.IndexFunc(after, policy.AddedTo(before())); at >= 0 {
		v := after[at]
		return fault.Field(field, culprit(change, v), "this would break the %s: %s", v.Title(usertext.Quote), usertext.Cut(v.Explain(usertext.Quote, usertext.Printable), 2000))
	}
	return nil
}

// culprit returns a name that the change adds on the way to a violation or, failing that, one that the rule is about.
func culprit(change graph.Change, v policy.Violation) string {
	for _, name := range namelist.Without(graph.Named(change.New), graph.Named(change.Old)) {
		if slices.ContainsFunc(v.Chains, func(chain []string) bool { return slices.Contains(chain, name) }) {
			return name
		}
	}
	return cmp.Or(v.Names...)
}
