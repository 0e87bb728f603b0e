package service

import (
	"context"
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// RepairPlan puts back what others did to the permissions of a module that is not being installed. It takes nothing
// that another owner has live. sent says that Okapi has just sent the module again.
func RepairPlan(g *graph.Graph, m *graph.Module, sent bool) Plan {
	if _, _, known := m.InForce(); !known {
		return nil
	}
	in := newInstaller(g, m)
	return Plan{
		{"bring the module's history up to date", func(g *graph.Graph) []graph.Change { return tidyHistory(g, m, sent) }},
		{"create permissions", in.create},
		{"update permissions", in.update},
		{"hand names back", in.handBack},
		{"deprecate permissions", in.deprecate},
	}
}

func tidyHistory(g *graph.Graph, m *graph.Module, sent bool) []graph.Change {
	next := *m
	if names := vacated(g, m, sent); len(names) > 0 {
		next.Applied.Released = namelist.Without(m.Applied.Released, names)
	}
	if m.Accepted() {
		next.Applied.Previous = nil
		if sent || ownership.Synced(m) {
			next.Applied.Edits = withoutUndoneRemovals(g, m)
		}
	}
	was, is := m.Applied, next.Applied
	if len(was.Released) == len(is.Released) && len(was.Edits) == len(is.Edits) && was.Previous == is.Previous {
		return nil
	}
	return []graph.Change{{Old: m, New: &next}}
}

// withoutUndoneRemovals forgets that names were purged which the module's sets list and which are defined again.
func withoutUndoneRemovals(g *graph.Graph, m *graph.Module) graph.Edits {
	return slices.DeleteFunc(slices.Clone(m.Applied.Edits), func(e graph.Edit) bool {
		return e.Add == "" && g.Permission(e.Name) != nil && grantable(g, e.Name) != nil &&
			slices.ContainsFunc(m.Entries, func(entry graph.Entry) bool { return slices.Contains(entry.SubPermissions, e.Name) })
	})
}

// notePrevious stores the definition that stays in force when the spec holds one that was refused. The module's
// permissions are all that is left of it, so this is done before the refusal is reported.
func notePrevious(g *graph.Graph, m *graph.Module) []graph.Change {
	if _, _, known := m.InForce(); known || m.Install != nil || m.Applied.Fingerprint == "" {
		return nil
	}
	previous := &graph.Previous{Edits: len(m.Applied.Edits)}
	for _, n := range g.Owned(m.Name) {
		if p := n.Def(); !p.Deprecated {
			previous.Version = graph.LaterVersion(previous.Version, p.ModuleVersion)
			previous.Entries = append(previous.Entries, p.Entry())
		}
	}
	next := *m
	if next.Applied.Previous = previous; checkHistory(&next) != nil {
		return nil // the refusal is what matters, and the permissions stay as they are
	}
	return []graph.Change{{Old: m, New: &next}}
}

// repair makes a module's permissions what its definition in force says.
func (s *Service) repair(ctx context.Context, id tenant.ID, name string, sent bool) error {
	for {
		var m *graph.Module
		var step string
		changes, err := s.planned(id, func(g *graph.Graph) (changes []graph.Change) {
			if m = g.Module(name); m != nil && m.Install == nil && removal(g, graph.ScopeTenant) == nil && s.held.firstOther(id, g) == nil {
				step, changes = RepairPlan(g, m, sent).Next(g)
			}
			return changes
		})
		if err != nil || len(changes) == 0 {
			return err
		}
		// Kinds are watched apart: the graph may show the work of a newer definition before the definition itself.
		if err := s.store.Confirm(ctx, id, m); err != nil {
			return err
		}
		if err := s.write(ctx, id, changes); err != nil {
			return committed(err, step)
		}
	}
}
