package service

import (
	"context"
	"maps"
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// sighting is what a call first knew of the names it adds. A rename, delete or purge may sweep the holders between
// that moment and the write. Either the sweep sees the write, or the writer then sees the sweep's marker or
// its result, and does for its own record what it missed.
type sighting struct {
	// replacedBy has an entry for each added name that existed.
	replacedBy map[string][]string
	renames    graph.Edits
	removed    []string
}

// note adds what a plan sees. What an earlier plan of the same call saw stays.
func (seen *sighting) note(g *graph.Graph, change graph.Change) {
	before, after := graph.Named(change.Old), graph.Named(change.New)
	seen.renames = append(seen.renames, g.RenamesUnderWay(change.New)...)
	seen.removed = namelist.Without(before, after)
	if seen.replacedBy == nil {
		seen.replacedBy = map[string][]string{}
	}
	for _, n := range g.LookupAll(namelist.Without(after, before)) {
		if _, known := seen.replacedBy[n.Name]; !known {
			seen.replacedBy[n.Name] = n.Def().ReplacedBy
		}
	}
}

// missed returns the edits to the added names that were made, or begun, since the sighting.
func (seen *sighting) missed(g *graph.Graph, record graph.Record) graph.Edits {
	added := slices.Sorted(maps.Keys(seen.replacedBy))
	_, edits := append(g.RenamesUnderWay(record), seen.renames...).Apply(added)
	for _, name := range added {
		n := grantable(g, name)
		if n == nil {
			edits = append(edits, graph.Edit{Name: name})
			continue
		}
		for _, successor := range namelist.Without(n.Def().ReplacedBy, seen.replacedBy[name]) {
			edits = append(edits, graph.Edit{Name: name, Add: successor})
		}
	}
	// The sweep for a name that does not exist yet is still to come.
	return slices.DeleteFunc(edits, func(e graph.Edit) bool {
		return e.Add != "" && (g.Permission(e.Add) == nil || slices.Contains(seen.removed, e.Add))
	})
}

// catchUp does for a record that was just written what it missed. That is part of the same call, and credited to it.
func (seen *sighting) catchUp(stored graph.Record) planner {
	return func(g *graph.Graph) []graph.Change {
		record := g.Current(stored)
		if record == nil || !ownership.Rewritable(g, record) {
			return nil
		}
		changes := rewrite(g, record, seen.missed(g, record))
		if audit := graph.AuditOf(record); len(changes) > 0 && audit != nil {
			changes[0].New = graph.WithAudit(changes[0].New, new(*audit))
		}
		return changes
	}
}

// exemptions tell each unfinished install which of its new names a change revokes, so that its sweep does not hand them back.
func exemptions(g *graph.Graph, change graph.Change) (changes []graph.Change) {
	for _, marked := range g.Marked() {
		m, ok := marked.(*graph.Module)
		if !ok {
			continue
		}
		removed := namelist.SetOf(namelist.Without(graph.Named(change.Old), graph.Named(change.New)))
		_, due := m.Install.RenamesFor(change.Old).Apply(graph.Named(change.New))
		install := *m.Install
		for _, rename := range due {
			if removed[rename.Add] {
				install.Revoked = append(slices.Clip(install.Revoked), graph.Revocation{UID: change.Old.Stored().UID, Name: rename.Add})
			}
		}
		if len(install.Revoked) > len(m.Install.Revoked) {
			next := *m
			next.Install = &install
			changes = append(changes, graph.Change{Old: m, New: &next})
		}
	}
	return changes
}

// NoteRevocation keeps an unfinished rename from handing back a name that was taken from a record past the service, as with kubectl.
func (s *Service) NoteRevocation(ctx context.Context, id tenant.ID, ref graph.Ref, name string) error {
	return s.converge(ctx, id, func(g *graph.Graph) []graph.Change {
		record := g.Record(ref)
		if record == nil {
			return nil
		}
		return exemptions(g, graph.Change{Old: graph.WithTemporary(graph.WithNames(record, []string{name}, nil), nil), New: record})
	})
}

// grantable returns the permission or dummy with a name, unless it is on its way out.
func grantable(g *graph.Graph, name string) *graph.Node {
	n := g.Lookup(name)
	if n == nil {
		return nil
	}
	if r := n.Def().Removal; r != nil && r.Scope == graph.ScopeSelf {
		return nil
	}
	if n.Deprecated() {
		if purge := removal(g, graph.ScopeDeprecated); purge != nil && purge.Removal.Covers(name) && newPurger(g).takes(n) {
			return nil
		}
	}
	return n
}
