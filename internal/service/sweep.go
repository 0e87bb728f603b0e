package service

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/ownership"
)

// rewrite returns the change, if any, that edits make to a user or set.
func rewrite(g *graph.Graph, record graph.Record, edits graph.Edits) []graph.Change {
	names, _ := edits.Apply(graph.Listed(record))
	list := edits.ApplyTemporary(graph.TemporaryOf(record), names)
	if slices.Equal(names, graph.Listed(record)) && slices.Equal(list, graph.TemporaryOf(record)) {
		return nil
	}
	return []graph.Change{{Old: record, New: ownership.Withholding(g, graph.WithTemporary(graph.WithNames(record, names, nil), list))}}
}

// sweep rewrites every user and set that lists one of the edited names, except those of Git and the sets that skip names.
// editsFor returns the edits that are meant for one of them.
func sweep(edits graph.Edits, editsFor func(graph.Record) graph.Edits, skip namelist.Set) planner {
	return func(g *graph.Graph) []graph.Change {
		var changes []graph.Change
		visited := map[graph.Record]bool{}
		for _, edit := range edits {
			n := g.Lookup(edit.Name)
			if n == nil {
				continue
			}
			for _, record := range n.Listers() {
				if set, ok := record.(*graph.Permission); !visited[record] && (!ok || !skip[set.Name]) && ownership.Rewritable(g, record) {
					visited[record] = true
					changes = append(changes, rewrite(g, record, editsFor(record))...)
				}
			}
		}
		return changes
	}
}

// recordEdits notes edits on each module whose sets they reach, so that its controller does not undo them.
func recordEdits(edits graph.Edits) planner {
	return func(g *graph.Graph) []graph.Change {
		if len(edits) == 0 {
			return nil
		}
		var changes []graph.Change
		for _, m := range g.Modules() {
			if !ownership.Rewritable(g, m) {
				continue
			}
			if reached := editsReaching(m, edits); len(reached) > 0 {
				next := *m
				next.Applied.Edits = slices.Concat(m.Applied.Edits, reached)
				changes = append(changes, graph.Change{Old: m, New: &next})
			}
		}
		return changes
	}
}

// editsReaching returns the edits that would change one of a module's sets, in their order.
func editsReaching(m *graph.Module, edits graph.Edits) graph.Edits {
	reached := map[graph.Edit]bool{}
	entries, history, _ := m.InForce()
	for _, entry := range entries {
		if members, _ := history.For(entry.PermissionName).Apply(entry.SubPermissions); len(members) > 0 {
			_, effective := edits.Apply(members)
			for _, edit := range effective {
				reached[edit] = true
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(edits), func(edit graph.Edit) bool { return !reached[edit] })
}
