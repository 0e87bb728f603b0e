package service

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// rewrite returns the change, if any, that edits make to a user or set.
func rewrite(record graph.Record, edits graph.Edits) []graph.Change {
	names, effective := edits.Apply(graph.Listed(record))
	if len(effective) == 0 || slices.Equal(names, graph.Listed(record)) {
		return nil
	}
	if user, ok := record.(*graph.User); ok {
		next := *user
		next.Permissions = names
		return []graph.Change{{Old: user, New: &next}}
	}
	next := *record.(*graph.Permission)
	next.SubPermissions = names
	return []graph.Change{{Old: record, New: &next}}
}

// sweep applies edits to every user and set that Git does not manage, except the sets that skip names.
func sweep(edits graph.Edits, skip namelist.Set) plan {
	return func(g *graph.Graph) []graph.Change {
		var changes []graph.Change
		visited := map[graph.Record]bool{}
		visit := func(r graph.Record) {
			if !visited[r] {
				visited[r] = true
				changes = append(changes, rewrite(r, edits)...)
			}
		}
		for _, edit := range edits {
			n := g.Lookup(edit.Name)
			if n == nil {
				continue
			}
			for _, set := range n.Parents() {
				if set.DeclaredBy() == "" && !skip[set.Name] {
					visit(set.Def())
				}
			}
			for _, user := range n.Holders() {
				if user.DeclaredBy == "" {
					visit(user)
				}
			}
		}
		return changes
	}
}

// recordEdits notes edits on each module whose sets they reach, so that its controller does not undo them.
func recordEdits(edits graph.Edits) plan {
	return func(g *graph.Graph) []graph.Change {
		if len(edits) == 0 {
			return nil
		}
		var changes []graph.Change
		for _, m := range g.Modules() {
			if m.DeclaredBy != "" {
				continue
			}
			if reached := editsReaching(m, edits); len(reached) > 0 && m.Accepted() {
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
	for _, entry := range m.Effective() {
		if members, _ := m.Applied.Edits.Apply(entry.SubPermissions); len(members) > 0 {
			_, effective := edits.Apply(members)
			for _, edit := range effective {
				reached[edit] = true
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(edits), func(edit graph.Edit) bool { return !reached[edit] })
}
