package service

import (
	"context"
	"fmt"
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// maxBounded is the most names that a purge's marker has room for.
const maxBounded = 12_000

// Purged is the outcome of a purge.
type Purged struct {
	Names []string
	// Kept are the deprecated names that stay because Git's objects reach them.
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
		purger := newPurger(g)
		for _, n := range slices.Backward(g.Nodes()) {
			switch {
			case purger.takes(n):
				host, purged.Names = n.Def(), append(purged.Names, n.Name)
			case n.Deprecated() && purger.reached[n.Name]:
				firstKept, purged.Kept = n.Def(), append(purged.Kept, n.Name)
			}
		}
		slices.Sort(purged.Names)
		slices.Sort(purged.Kept)
		if earlier := removal(g, graph.ScopeDeprecated); earlier != nil && host != nil {
			host = earlier
		}
		return host, trailLine{action: actionPurge, removed: purged.Names, kept: purged.Kept}, nil
	})
	if err == nil && len(purged.Kept) > 0 {
		s.store.Announce(call.Tenant, firstKept, graph.Event{Warning: true, Reason: "PurgeSkipped",
			Message: fmt.Sprintf("The purge kept what Git still names: %s", usertext.Sample(purged.Kept))})
	}
	return purged, err
}

// purger knows what a purge must leave.
type purger struct {
	graph   *graph.Graph
	reached namelist.Set
	definers
}

func newPurger(g *graph.Graph) purger { return purger{g, ownership.Reached(g), definersIn(g)} }

func (p purger) takes(n *graph.Node) bool {
	if !n.Deprecated() || p.reached[n.Name] || len(p.definers[n.Name]) > 0 && n.Def().FromModule() {
		return false
	}
	if r := n.Def().Removal; r != nil && r.Scope == graph.ScopeSelf {
		return false
	}
	// While its module is being installed, holders may not have been given the new name yet.
	m := p.graph.Module(n.Def().ModuleName)
	return m == nil || m.Install == nil
}

// doomed returns what the purge with this marker takes.
func (p purger) doomed(marker *graph.Removal) []*graph.Node {
	return slices.DeleteFunc(slices.Clone(p.graph.Nodes()), func(n *graph.Node) bool { return !p.takes(n) || !marker.Covers(n.Name) })
}
