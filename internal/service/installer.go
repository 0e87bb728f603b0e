package service

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/ownership"
)

// installer plans the way from a graph to a module's definition.
type installer struct {
	module *graph.Module
	// entries are those in force, less the ones that another module has taken; names are theirs.
	entries []graph.Entry
	names   namelist.Set
	// history is what has happened to the entries' members, and renames are those of an unfinished install.
	history, renames graph.Edits
}

func newInstaller(g *graph.Graph, m *graph.Module) installer {
	in := installer{module: m, names: namelist.Set{}}
	released := namelist.SetOf(m.Applied.Released)
	var entries []graph.Entry
	entries, in.history, _ = m.InForce()
	for _, entry := range entries {
		if p := g.Permission(entry.PermissionName); !released[entry.PermissionName] || p != nil && p.ModuleName == m.Name {
			in.entries = append(in.entries, entry)
			in.names[entry.PermissionName] = true
		}
	}
	if m.Install != nil {
		in.renames = m.Install.Renames
	}
	return in
}

// plan finishes an install. It gives before it takes, so that nobody loses for a moment what they hold before and after.
func (in installer) plan(g *graph.Graph) Plan {
	unmarked := *in.module
	unmarked.Install = nil
	unmark := Step{"take the marker off", just(graph.Change{Old: in.module, New: &unmarked})}
	if !in.module.Accepted() {
		return append(in.interruptedPlan(g), unmark)
	}
	return Plan{
		{"tell other modules which names move", in.release},
		{"note the renames on modules", recordEdits(in.renames)},
		{"create permissions", in.create},
		{"note successors", in.noteSuccessors},
		{"give holders the new names", in.sweep},
		{"add members to sets", in.grow},
		{"update permissions", in.update},
		{"hand names back", in.handBack},
		{"deprecate permissions", in.deprecate},
		unmark,
	}
}

// interruptedPlan ends an install whose spec was changed under it. Only the renames to names that exist
// by now must still be made: the next install will not see those names as new.
func (in installer) interruptedPlan(g *graph.Graph) Plan {
	in.renames = slices.DeleteFunc(slices.Clone(in.renames), func(e graph.Edit) bool { return g.Permission(e.Add) == nil })
	in.names = nil
	return Plan{
		{"note the renames on modules", recordEdits(in.renames)},
		{"note successors", in.noteSuccessors},
		{"give holders the new names", in.sweep},
	}
}

func (in installer) sweep(g *graph.Graph) []graph.Change {
	install := graph.Install{Renames: in.renames, Revoked: in.module.Install.Revoked}
	return sweep(in.renames, install.RenamesFor, in.names)(g)
}

// wanted returns an entry's permission as the definition wants it.
func (in installer) wanted(g *graph.Graph, entry graph.Entry) *graph.Permission {
	var next graph.Permission
	if old := g.Permission(entry.PermissionName); old != nil {
		next = *old
	} else {
		next.Name, next.ID = entry.PermissionName, graph.DerivedID(g.Tenant(), graph.KindPermission, entry.PermissionName)
	}
	anew := in.module.Install != nil || next.ModuleName != in.module.Name
	if anew {
		if next.ModuleVersion = in.version(); next.Deprecated && in.module.Install != nil {
			next.ReplacedBy = nil
		}
	}
	next.DisplayName, next.Description, next.Visible = entry.DisplayName, entry.Description, entry.Visible
	next.SubPermissions, _ = in.history.For(next.Name).Apply(entry.SubPermissions)
	// A set may both replace a name and list it. That makes it no member of itself.
	if at := slices.Index(next.SubPermissions, next.Name); at >= 0 && !slices.Contains(entry.SubPermissions, next.Name) {
		next.SubPermissions = slices.Delete(next.SubPermissions, at, at+1)
	}
	next.Tags, next.Mutable, next.Deprecated, next.Adoptable, next.ModuleName = nil, false, false, false, in.module.Name
	switch {
	case !anew || ownership.Mark(&next) != "":
	case ownership.Rewritable(g, in.module):
		return ownership.Withholding(g, &next).(*graph.Permission)
	default:
		next.Withheld = nil
	}
	return &next
}

// version is that of the definition in force.
func (in installer) version() string {
	if previous := in.module.Applied.Previous; previous != nil && !in.module.Accepted() {
		return previous.Version
	}
	return in.module.Version
}

// release tells other modules which of their names this one takes, so that they neither take them back nor restore them.
func (in installer) release(g *graph.Graph) []graph.Change {
	taken := map[string][]string{}
	for _, entry := range in.entries {
		if p := g.Permission(entry.PermissionName); p != nil && p.ModuleName != in.module.Name && !p.Deprecated {
			taken[p.ModuleName] = append(taken[p.ModuleName], p.Name)
		}
	}
	var changes []graph.Change
	for name, names := range taken {
		owner := g.Module(name)
		if owner == nil {
			continue
		}
		next := *owner
		next.Applied.Released = namelist.Union(owner.Applied.Released, names)
		next.Applied.Replaced = owner.Applied.Replaced || slices.Contains(in.module.Replaces, name)
		if len(next.Applied.Released) > len(owner.Applied.Released) || next.Applied.Replaced != owner.Applied.Replaced {
			changes = append(changes, graph.Change{Old: owner, New: &next})
		}
	}
	return changes
}

func (in installer) create(g *graph.Graph) []graph.Change {
	var changes []graph.Change
	for _, entry := range in.entries {
		if g.Permission(entry.PermissionName) == nil && len(claimantsOf(g, entry.PermissionName)) == 0 {
			changes = append(changes, graph.Change{New: in.wanted(g, entry)})
		}
	}
	return changes
}

func (in installer) update(g *graph.Graph) []graph.Change {
	var changes []graph.Change
	for _, entry := range in.entries {
		old := g.Permission(entry.PermissionName)
		if old == nil || ownership.Mark(old) != "" || !old.FromModule() {
			continue
		}
		if old.ModuleName != in.module.Name && in.module.Install == nil && !g.Lookup(old.Name).Deprecated() {
			continue
		}
		if next := in.wanted(g, entry); !sameContent(old, next) || !slices.Equal(old.Withheld, next.Withheld) {
			changes = append(changes, graph.Change{Old: old, New: next})
		}
	}
	return changes
}

// grow makes the updates that take no member away. If several sets are to lose members, one of them may be moving
// to another of those sets, so each first gets its new members beside its old.
func (in installer) grow(g *graph.Graph) []graph.Change {
	var gains, widenings []graph.Change
	losers := 0
	for _, change := range in.update(g) {
		before, after := graph.Listed(change.Old), graph.Listed(change.New)
		if len(namelist.Without(before, after)) == 0 {
			gains = append(gains, change)
			continue
		}
		losers++
		if both := namelist.Union(before, after); len(both) > len(before) && len(both) <= MaxNames {
			change.New.(*graph.Permission).SubPermissions = both
			widenings = append(widenings, change)
		}
	}
	if losers > 1 {
		return append(gains, widenings...)
	}
	return gains
}

func (in installer) deprecate(g *graph.Graph) []graph.Change {
	var changes []graph.Change
	for _, n := range g.Owned(in.module.Name) {
		if old := n.Def(); !in.names[n.Name] && !old.Deprecated && ownership.Mark(old) == "" {
			// Once deprecated a set is no longer declared, so it must list what it held by implication.
			next := *ownership.WrittenOut(g, old).(*graph.Permission)
			next.Deprecated = true
			changes = append(changes, graph.Change{Old: old, New: &next})
		}
	}
	return changes
}
