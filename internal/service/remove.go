package service

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Purged is the outcome of a purge.
type Purged struct {
	Names []string
	// Kept are the deprecated names that stay because Git still names them.
	Kept []string
}

// PurgeDeprecated deletes the deprecated permissions, and takes their names out of every user and set.
func (s *Service) PurgeDeprecated(ctx context.Context, call Call) (Purged, error) {
	// A module that the graph has yet to see would make all its permissions look deprecated.
	if err := s.store.CatchUp(ctx, call.Tenant, graph.KindModule); err != nil {
		return Purged{}, err
	}
	var purged Purged
	var firstKept *graph.Permission
	err := s.remove(ctx, call, graph.ScopeDeprecated, func(g *graph.Graph) (host *graph.Permission, _ trailLine, _ error) {
		purged = Purged{}
		for _, n := range slices.Backward(g.Nodes()) {
			switch {
			case purgeable(g, n):
				host, purged.Names = n.Def(), append(purged.Names, n.Name)
			case n.Deprecated():
				firstKept, purged.Kept = n.Def(), append(purged.Kept, n.Name)
			}
		}
		slices.Sort(purged.Names)
		slices.Sort(purged.Kept)
		return host, trailLine{action: actionPurge, removed: purged.Names, kept: purged.Kept}, nil
	})
	if err == nil && len(purged.Kept) > 0 {
		s.store.Announce(call.Tenant, firstKept, graph.Event{Warning: true, Reason: "PurgeSkipped",
			Message: fmt.Sprintf("The purge kept what Git still names: %s", usertext.Sample(purged.Kept))})
	}
	return purged, err
}

func purgeable(g *graph.Graph, n *graph.Node) bool {
	if !n.Deprecated() || n.DeclaredBy() != "" {
		return false
	}
	// While its module is being installed, holders may not have been given the new name yet.
	if m := g.Module(n.Def().ModuleName); m != nil && m.Install != nil {
		return false
	}
	lister, _ := n.DeclaredLister()
	return lister == nil
}

// remove commits a removal by marking the permission that check returns, then finishes it.
// That permission is created if it is not stored, and is nil if there is nothing to remove.
func (s *Service) remove(ctx context.Context, call Call, scope graph.Scope, check func(*graph.Graph) (*graph.Permission, trailLine, error)) error {
	return s.whenSettled(ctx, call.Tenant, func() error {
		var host *graph.Permission
		var line trailLine
		err := s.store.View(call.Tenant, func(g *graph.Graph) (err error) {
			host, line, err = check(g)
			return err
		})
		if err != nil || host == nil {
			if len(line.kept) > 0 {
				s.log(call, line)
			}
			return err
		}
		if host.Removal != nil { // another replica has just begun to remove it
			return graph.ErrStale
		}
		marked := *host
		marked.Removal = &graph.Removal{Origin: graph.Origin{Since: time.Now().UTC()}, Scope: scope}
		change := graph.Change{New: &marked}
		if host.UID != "" {
			change.Old = host
		}
		stored, err := s.commit(ctx, call, change, line)
		if err != nil {
			return err
		}
		s.log(call, line)
		return s.finish(ctx, call.Tenant, stored)
	})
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

// removalSteps finish the removal that host is the marker of. The marker goes last.
func removalSteps(g *graph.Graph, host *graph.Permission) []plan {
	if host.Removal.Scope == graph.ScopeTenant {
		return tenantPurgeSteps(host)
	}
	var doomed []*graph.Node
	if host.Removal.Scope == graph.ScopeDeprecated {
		doomed = slices.DeleteFunc(slices.Clone(g.Nodes()), func(n *graph.Node) bool { return !purgeable(g, n) })
	} else if g.Permission(host.Name) == host && host.DeclaredBy == "" {
		doomed = []*graph.Node{g.Lookup(host.Name)}
	}

	names := namelist.SetOf(graph.Names(doomed))
	unmarked := *host
	unmarked.Removal = nil
	last := graph.Change{Old: host, New: &unmarked}
	if host.Removal.Scope == graph.ScopeSelf && host.DeclaredBy == "" {
		last.New = nil
	}
	var edits graph.Edits
	var deletions []graph.Change
	for _, n := range doomed {
		edits = append(edits, graph.Edit{Name: n.Name})
		if n.Def() == host {
			last.New = nil
		} else {
			deletions = append(deletions, graph.Change{Old: n.Def()})
		}
	}
	return []plan{recordEdits(edits), sweep(edits, names), forgetSuccessors(doomed, edits, names), just(deletions...), just(last)}
}

func just(changes ...graph.Change) plan {
	return func(*graph.Graph) []graph.Change { return changes }
}

// forgetSuccessors takes removed names out of the replacedBy of the permissions that stay.
func forgetSuccessors(doomed []*graph.Node, edits graph.Edits, names namelist.Set) plan {
	return func(*graph.Graph) []graph.Change {
		var changes []graph.Change
		visited := namelist.Set{}
		for _, n := range doomed {
			for _, old := range n.Predecessors() {
				if !names[old.Name] && !visited[old.Name] && old.Def().DeclaredBy == "" {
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
