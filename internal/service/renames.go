package service

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// renames returns what a definition renames: each name that is new to the module, for each of the module's own that it replaces.
func renames(g *graph.Graph, d graph.Definition) graph.Edits {
	own := func(name string) *graph.Permission {
		if p := g.Permission(name); p != nil && p.ModuleName == d.Name {
			return p
		}
		return nil
	}
	var edits graph.Edits
	for _, entry := range d.Effective() {
		known := own(entry.PermissionName)
		for _, name := range namelist.Unique(entry.Replaces) {
			old := own(name)
			// After a rollback the new name is deprecated and the old one live, so the rename is due again.
			// After a disable both are deprecated, and it is not.
			if old != nil && (known == nil || known.Deprecated && !old.Deprecated) {
				edits = append(edits, graph.Edit{Name: name, Add: entry.PermissionName})
			}
		}
	}
	return edits
}

// successorsToAdd returns the names that the renames add to a permission's replacedBy, directly or by renaming what is in it.
func (in installer) successorsToAdd(p *graph.Permission) []string {
	known := slices.Concat([]string{p.Name}, p.ReplacedBy)
	all, _ := in.renames.Apply(known)
	return all[len(known):]
}

// noteSuccessors writes replacedBy, from which declared holders get the new names.
func (in installer) noteSuccessors(g *graph.Graph) []graph.Change {
	var changes []graph.Change
	visited := namelist.Set{}
	for _, rename := range in.renames {
		renamed := g.Lookup(rename.Name)
		if renamed == nil || renamed.Dummy() {
			continue
		}
		for _, n := range append(slices.Clip(renamed.Predecessors()), renamed) {
			p := n.Def()
			if more := in.successorsToAdd(p); len(more) > 0 && !visited[p.Name] && p.DeclaredBy == "" {
				visited[p.Name] = true
				next := *p
				next.ReplacedBy = slices.Concat(p.ReplacedBy, more)
				changes = append(changes, graph.Change{Old: p, New: &next})
			}
		}
	}
	return changes
}
