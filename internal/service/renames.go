package service

import (
	"slices"
	"time"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/ownership"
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

// newInstall returns the marker of an install. It carries on those renames of one that it supersedes which still lead
// somewhere: their new names may exist by now, and so no longer look new.
func newInstall(g *graph.Graph, d graph.Definition, superseded *graph.Install) *graph.Install {
	install := &graph.Install{Origin: graph.Origin{Since: time.Now().UTC()}, Renames: renames(g, d)}
	if superseded == nil {
		return install
	}
	wanted := namelist.Set{}
	for _, entry := range d.Entries {
		wanted[entry.PermissionName] = true
	}
	for _, rename := range install.Renames {
		wanted[rename.Name] = true
	}
	carried := slices.DeleteFunc(slices.Clone(superseded.Renames), func(e graph.Edit) bool { return !wanted[e.Add] || slices.Contains(install.Renames, e) })
	install.Renames, install.Revoked = append(carried, install.Renames...), superseded.Revoked
	return install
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
			if more := in.successorsToAdd(p); len(more) > 0 && !visited[p.Name] && ownership.Mark(p) == "" {
				visited[p.Name] = true
				next := *p
				next.ReplacedBy = slices.Concat(p.ReplacedBy, more)
				changes = append(changes, graph.Change{Old: p, New: &next})
			}
		}
	}
	return changes
}
