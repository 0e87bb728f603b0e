package service

import (
	"fmt"
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// installer plans the way from a graph to a module's definition.
type installer struct {
	module *graph.Module
	// entries are those that count, less the ones that another module has taken; names are theirs.
	entries []graph.Entry
	names   namelist.Set
	renames graph.Edits
}

func newInstaller(g *graph.Graph, m *graph.Module) installer {
	in := installer{module: m, names: namelist.Set{}}
	released := namelist.SetOf(m.Applied.Released)
	for _, entry := range m.Effective() {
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

// steps finish an install. They give before they take, so that nobody loses for a moment what they hold before and after.
func (in installer) steps() []plan {
	unmarked := *in.module
	unmarked.Install = nil
	unmark := just(graph.Change{Old: in.module, New: &unmarked})
	if !in.module.Accepted() {
		return append(in.supersededSteps(), unmark)
	}
	return []plan{
		in.release, recordEdits(in.renames), in.create, in.noteSuccessors, sweep(in.renames, in.names),
		in.grow, in.update, in.deprecate, unmark,
	}
}

// supersededSteps end an install whose spec was changed under it. Only the renames to names that exist
// by now must still be made: the next install will not see those names as new.
func (in installer) supersededSteps() []plan {
	return []plan{func(g *graph.Graph) []graph.Change {
		in.renames = slices.DeleteFunc(slices.Clone(in.renames), func(e graph.Edit) bool { return g.Permission(e.Add) == nil })
		return nextStep(g, recordEdits(in.renames), in.noteSuccessors, sweep(in.renames, nil))
	}}
}

// repairSteps put back what was edited or deleted. They take nothing from another owner.
func (in installer) repairSteps() []plan {
	return []plan{in.create, in.update, in.deprecate}
}

// wanted returns an entry's permission as the definition wants it.
func (in installer) wanted(g *graph.Graph, entry graph.Entry) *graph.Permission {
	var next graph.Permission
	if old := g.Permission(entry.PermissionName); old != nil {
		next = *old
	} else {
		next.Name, next.ID = entry.PermissionName, graph.DerivedID(g.Tenant(), graph.KindPermission, entry.PermissionName)
	}
	if in.module.Install != nil || next.UID == "" {
		if next.ModuleVersion = in.module.Version; next.Deprecated {
			next.ReplacedBy = nil
		}
	}
	next.DisplayName, next.Description, next.Visible = entry.DisplayName, entry.Description, entry.Visible
	next.SubPermissions, _ = in.module.Applied.Edits.Apply(entry.SubPermissions)
	// A set may both replace a name and list it. That makes it no member of itself.
	if at := slices.Index(next.SubPermissions, next.Name); at >= 0 && !slices.Contains(entry.SubPermissions, next.Name) {
		next.SubPermissions = slices.Delete(next.SubPermissions, at, at+1)
	}
	next.Tags, next.Mutable, next.Deprecated, next.Adoptable, next.ModuleName = nil, false, false, false, in.module.Name
	return &next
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
		if owner := g.Module(name); owner != nil && len(namelist.Without(names, owner.Applied.Released)) > 0 {
			next := *owner
			next.Applied.Released = namelist.Union(owner.Applied.Released, names)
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
		if old == nil || old.DeclaredBy != "" || old.ModuleName != in.module.Name && (in.module.Install == nil || !old.FromModule()) {
			continue
		}
		if next := in.wanted(g, entry); !sameContent(old, next) {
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
		if old := n.Def(); !in.names[n.Name] && !old.Deprecated && old.DeclaredBy == "" {
			next := *old
			// Once deprecated a set is no longer declared, so it must list what it held by implication.
			next.Deprecated, next.SubPermissions = true, namelist.Union(old.SubPermissions, graph.Names(g.Members(n)))
			changes = append(changes, graph.Change{Old: old, New: &next})
		}
	}
	return changes
}

// installSummary is what an install has to tell the trail and the cluster's users.
type installSummary struct {
	lines  []trailLine
	events []graph.Event
}

func (in installer) summarise(g *graph.Graph) installSummary {
	names := func(changes []graph.Change) (names []string) {
		for _, change := range changes {
			names = append(names, change.New.(*graph.Permission).Name)
		}
		return names
	}
	edited := slices.DeleteFunc(in.update(g), func(c graph.Change) bool { return slices.Equal(graph.Listed(c.Old), graph.Listed(c.New)) })
	line := trailLine{action: actionInstall, subject: in.module.ID(), added: names(in.create(g)), removed: names(in.deprecate(g)), edited: names(edited)}

	var summary installSummary
	if len(line.added)+len(line.removed)+len(line.edited) > 0 {
		summary.lines = append(summary.lines, line)
	}
	if len(in.renames) > 0 {
		var from, to []string
		for _, rename := range in.renames {
			from, to = append(from, rename.Name), append(to, rename.Add)
		}
		from, to = namelist.Unique(from), namelist.Unique(to)
		summary.lines = append(summary.lines, trailLine{action: actionRename, subject: in.module.ID(), added: to, removed: from})
		summary.events = append(summary.events, graph.Event{Reason: "Renamed",
			Message: fmt.Sprintf("Holders of %s gain %s", usertext.Sample(from), usertext.Sample(to))})
	}
	if len(line.removed) > 0 {
		summary.events = append(summary.events, deprecationEvent(line.removed))
	}
	return summary
}
