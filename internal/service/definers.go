package service

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/ownership"
)

// definers holds, for each name, the modules whose definition in force has it. A module that has been replaced
// no longer defines what its successor took.
type definers map[string][]*graph.Module

func definersIn(g *graph.Graph) definers {
	modules, replaced := g.Modules(), namelist.Set{}
	for _, m := range modules {
		for _, name := range m.Replaces {
			replaced[name] = replaced[name] || name != m.Name
		}
	}
	all := definers{}
	for _, m := range modules {
		var lost namelist.Set
		if m.Applied.Replaced || replaced[m.Name] {
			lost = namelist.SetOf(m.Applied.Released)
		}
		entries, _, _ := m.InForce()
		for _, entry := range entries {
			if !lost[entry.PermissionName] {
				all[entry.PermissionName] = append(all[entry.PermissionName], m)
			}
		}
	}
	return all
}

// handBack gives each name that the module drops to another that still defines it.
func (in installer) handBack(g *graph.Graph) []graph.Change {
	dropped := in.deprecate(g)
	if len(dropped) == 0 {
		return nil
	}
	var changes []graph.Change
	all, heirs := definersIn(g), map[*graph.Module]installer{}
	for _, change := range dropped {
		name, _ := change.Old.Claims()
		at := slices.IndexFunc(all[name], func(m *graph.Module) bool { return m.Name != in.module.Name })
		if at < 0 {
			continue
		}
		m := all[name][at]
		if _, known := heirs[m]; !known {
			whole := *m
			whole.Applied.Released = nil
			heirs[m] = newInstaller(g, &whole)
		}
		heir := heirs[m]
		entry := heir.entries[slices.IndexFunc(heir.entries, func(e graph.Entry) bool { return e.PermissionName == name })]
		changes = append(changes, graph.Change{Old: change.Old, New: heir.wanted(g, entry)})
	}
	return changes
}

// vacated returns the names that other modules took from this one, and that none of them has or wants any more.
// Unless it has been sent again, a module that was replaced gets none back.
func vacated(g *graph.Graph, m *graph.Module, sent bool) []string {
	names := slices.DeleteFunc(slices.Clone(m.Applied.Released), func(name string) bool {
		p := g.Permission(name)
		return p != nil && (!p.FromModule() || !g.Lookup(name).Deprecated() || ownership.Mark(p) != "")
	})
	if len(names) == 0 {
		return nil
	}
	all := definersIn(g)
	return slices.DeleteFunc(names, func(name string) bool {
		return !sent && !slices.Contains(all[name], m) || slices.ContainsFunc(all[name], func(other *graph.Module) bool {
			return !slices.Contains(other.Applied.Released, name)
		})
	})
}
