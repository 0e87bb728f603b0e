package service

import (
	"context"
	"time"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/ownership"
)

// remove commits a removal by marking the permission that check returns, then finishes it. That permission is created if
// it is not stored, and is nil if there is nothing to remove. If it has a marker of the same scope, the new one supersedes that.
func (s *Service) remove(ctx context.Context, call Call, scope graph.Scope, check func(*graph.Graph) (*graph.Permission, trailLine, error)) error {
	return s.whenSettled(ctx, call.Tenant, func() error {
		var change graph.Change
		var line trailLine
		err := s.store.View(call.Tenant, func(g *graph.Graph) (err error) {
			if s.held.firstOther(call.Tenant, g) != nil { // another replica has just begun one
				return graph.ErrStale
			}
			var host *graph.Permission
			if host, line, err = check(g); err == nil && host != nil {
				change, err = markRemoval(g, host, scope, line.removed)
			}
			return err
		})
		if err != nil || change.New == nil {
			if err == nil && len(line.kept) > 0 {
				s.log(call, line)
			}
			return err
		}
		stored, err := s.commit(ctx, call, change, line)
		if err != nil {
			return err
		}
		s.log(call, line)
		return s.finish(ctx, call.Tenant, stored)
	})
}

// markRemoval returns the write that commits the removal of names, or why not all of it could be done.
func markRemoval(g *graph.Graph, host *graph.Permission, scope graph.Scope, names []string) (graph.Change, error) {
	if host.Removal != nil && host.Removal.Scope != scope {
		return graph.Change{}, fault.Unavailable.New("%s is being purged: try again when that is done", graph.Describe(host))
	}
	marked := *host
	marked.Removal = &graph.Removal{Origin: graph.Origin{Since: time.Now().UTC()}, Scope: scope}
	if scope == graph.ScopeDeprecated && len(names) <= maxBounded {
		marked.Removal.Only = graph.DigestsOf(names)
	}
	change := graph.Change{New: &marked}
	if host.UID != "" {
		change.Old = host
	}
	if scope == graph.ScopeTenant {
		return change, nil
	}
	for _, noted := range recordEdits(removalsOf(names))(g) {
		if err := CheckLimits(noted.New); err != nil {
			return graph.Change{}, err
		}
	}
	return change, nil
}

func removalsOf(names []string) graph.Edits {
	edits := make(graph.Edits, len(names))
	for i, name := range names {
		edits[i].Name = name
	}
	return edits
}

// removal returns the marker of an unfinished removal of a scope, or nil.
func removal(g *graph.Graph, scope graph.Scope) *graph.Permission {
	for _, marked := range g.Marked() {
		if p, ok := marked.(*graph.Permission); ok && p.Removal.Scope == scope {
			return p
		}
	}
	return nil
}

// removalPlan takes names out of every list before it deletes them, or whoever defined one again would inherit its holders.
func removalPlan(g *graph.Graph, host *graph.Permission) Plan {
	var doomed []*graph.Node
	unmarked := *host
	unmarked.Removal = nil
	last := graph.Change{Old: host, New: &unmarked}
	switch scope := host.Removal.Scope; {
	case scope == graph.ScopeDeprecated:
		doomed = newPurger(g).doomed(host.Removal)
	case ownership.Mark(host) != "": // Git has claimed it since
	case scope == graph.ScopeTenant:
		return tenantPurgePlan(host)
	default:
		if last.New = nil; g.Permission(host.Name) == host {
			doomed = []*graph.Node{g.Lookup(host.Name)}
		}
	}
	var others []graph.Record
	for _, n := range doomed {
		if others = append(others, ownership.Displaced(g, n.Def())...); n.Def() == host {
			last.New = nil
		} else {
			others = append(others, n.Def())
		}
	}
	edits, names := removalsOf(graph.Names(doomed)), namelist.SetOf(graph.Names(doomed))
	return Plan{
		{"note the removal on modules", recordEdits(edits)},
		{"take the names from their holders", sweep(edits, func(graph.Record) graph.Edits { return edits }, names)},
		{"forget them as successors", forgetSuccessors(doomed, edits, names)},
		{"delete the permissions", just(deletions(others)...)},
		{"take the marker off", just(last)},
	}
}

// forgetSuccessors takes removed names out of the replacedBy of the permissions that stay.
func forgetSuccessors(doomed []*graph.Node, edits graph.Edits, names namelist.Set) planner {
	return func(*graph.Graph) []graph.Change {
		var changes []graph.Change
		visited := namelist.Set{}
		for _, n := range doomed {
			for _, old := range n.Predecessors() {
				if !names[old.Name] && !visited[old.Name] && ownership.Mark(old.Def()) == "" {
					visited[old.Name] = true
					next := *old.Def()
					next.ReplacedBy, _ = edits.Apply(next.ReplacedBy)
					changes = append(changes, graph.Change{Old: old.Def(), New: &next})
				}
			}
		}
		return changes
	}
}
