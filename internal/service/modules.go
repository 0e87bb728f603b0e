package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// InstallModule puts a module's definition in force. An unchanged one costs no write.
func (s *Service) InstallModule(ctx context.Context, call Call, sent graph.Definition) error {
	if err := CheckLimits(&graph.Module{Definition: sent}); err != nil {
		return err
	}
	err := s.whenSettled(ctx, call.Tenant, func() error { return s.apply(ctx, call, sent.Name, &sent) })
	if c, ok := errors.AsType[*collision](err); ok {
		s.store.Announce(call.Tenant, c.with, CollisionEvent(err))
	}
	return err
}

// sameDefinitions ignores the order of lists, which differs between Okapi and a manifest without meaning anything.
func sameDefinitions(a, b graph.Definition) bool {
	sorted := func(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }
	canonical := func(d graph.Definition) string {
		d.Entries, d.Replaces = d.Effective(), sorted(d.Replaces)
		for i, entry := range d.Entries {
			d.Entries[i].SubPermissions, d.Entries[i].Replaces = sorted(entry.SubPermissions), sorted(entry.Replaces)
		}
		slices.SortFunc(d.Entries, func(x, y graph.Entry) int { return strings.Compare(x.PermissionName, y.PermissionName) })
		return d.Fingerprint()
	}
	return canonical(a) == canonical(b)
}

// ReconcileModule puts a stored module's definition in force, and puts back what others did to its permissions.
// A refusal says why the definition cannot take effect; the previous one then stays in force.
func (s *Service) ReconcileModule(ctx context.Context, id tenant.ID, name string) error {
	var idle bool
	err := s.store.View(id, func(g *graph.Graph) error {
		m := g.Module(name)
		if idle = m == nil; !idle && m.Install == nil && m.Accepted() {
			_, changes := RepairPlan(g, m, false).Next(g)
			idle = len(changes) == 0
		}
		return nil
	})
	if err != nil || idle {
		return err
	}
	return s.whenSettled(ctx, id, func() error {
		refusal := s.apply(ctx, controllerCall(id), name, nil)
		if !fault.IsRefusal(refusal) {
			return refusal
		}
		return cmp.Or(s.keepPrevious(ctx, id, name), refusal)
	})
}

// keepPrevious holds a module whose spec was refused to the definition before it.
func (s *Service) keepPrevious(ctx context.Context, id tenant.ID, name string) error {
	changes, err := s.planned(id, func(g *graph.Graph) []graph.Change {
		if m := g.Module(name); m != nil {
			return notePrevious(g, m)
		}
		return nil
	})
	if err == nil && len(changes) > 0 {
		err = s.write(ctx, id, changes)
	}
	if err != nil {
		return err
	}
	return s.repair(ctx, id, name, false)
}

// apply installs the definition that was sent or, without one, the stored one. If that is in force already, it repairs it.
func (s *Service) apply(ctx context.Context, call Call, name string, sent *graph.Definition) error {
	err := s.settleOwner(ctx, call.Tenant, func(g *graph.Graph) graph.Record {
		if m := g.Module(name); m != nil {
			return m
		}
		return nil
	})
	if err != nil {
		return err
	}
	var old, next *graph.Module
	var summary installSummary
	err = s.store.View(call.Tenant, func(g *graph.Graph) (err error) {
		if old = g.Module(name); s.held.firstOther(call.Tenant, g) != nil {
			return graph.ErrStale
		}
		if next, err = Commitment(g, old, sent); next != nil {
			summary = newInstaller(g, next).summarise(g)
		}
		return err
	})
	switch {
	case err != nil || old == nil && next == nil:
		return err
	case next != nil:
		return s.install(ctx, call, old, next, summary)
	case old.Install != nil:
		return s.finish(ctx, call.Tenant, old)
	default:
		return s.repair(ctx, call.Tenant, name, sent != nil)
	}
}

// Commitment returns the module as the write that commits a definition leaves it, or why that is refused.
// It is nil if the definition is committed already. It supersedes an unfinished install of the stored module, which may be nil.
func Commitment(g *graph.Graph, stored *graph.Module, sent *graph.Definition) (*graph.Module, error) {
	var next graph.Module
	if stored != nil {
		next = *stored
	}
	switch {
	case sent == nil && stored == nil:
		return nil, nil
	case sent == nil:
	case stored == nil || ownership.Mark(stored) == "":
		next.Definition = *sent
	case !sameDefinitions(stored.Definition, *sent):
		return nil, ownership.CheckChangeable(stored)
	}
	if stored != nil && stored.Accepted() && next.Accepted() {
		return nil, nil
	}
	if err := CheckNotPurging(g); err != nil {
		return nil, err
	}
	next.Applied, next.Install = graph.Applied{Fingerprint: next.Fingerprint()}, newInstall(g, next.Definition, next.Install)
	if err := newInstaller(g, &next).check(g); err != nil {
		return nil, err
	}
	return &next, nil
}

func (s *Service) install(ctx context.Context, call Call, old, next *graph.Module, summary installSummary) error {
	change := graph.Change{New: next}
	if old != nil {
		change.Old = old
	}
	stored, err := s.commit(ctx, call, change, summary.lines...)
	if err != nil {
		return err
	}
	// Another replica may have committed a rival at the same moment. Now each can see the other.
	err = s.store.View(call.Tenant, func(g *graph.Graph) error {
		if m, ok := g.Current(stored).(*graph.Module); ok && m.Install != nil && m.Accepted() {
			if g.Eclipser(m) != nil {
				return fault.Invalid.New("%s is stored twice", graph.Describe(m))
			}
			return newInstaller(g, m).checkOwnership(g)
		}
		return nil
	})
	if fault.IsRefusal(err) {
		return committed(s.withdraw(ctx, call.Tenant, stored, change.Old), "give way to a rival")
	} else if err != nil {
		return err
	}
	for _, line := range summary.lines {
		s.log(call, line)
	}
	for _, event := range summary.events {
		s.store.Announce(call.Tenant, stored, event)
	}
	return s.finish(ctx, call.Tenant, stored)
}

// ModuleRemoved announces that a module's permissions are deprecated because its object is gone.
func (s *Service) ModuleRemoved(id tenant.ID, m *graph.Module) error {
	return s.store.View(id, func(g *graph.Graph) error {
		if owned := g.Owned(m.Name); len(owned) > 0 && g.Module(m.Name) == nil && removal(g, graph.ScopeTenant) == nil {
			s.store.Announce(id, m, deprecationEvent(graph.Names(owned)))
		}
		return nil
	})
}

// CollisionEvent announces the refusal of a module's definition.
func CollisionEvent(refusal error) graph.Event {
	return graph.Event{Warning: true, Reason: "Collision", Message: refusal.Error()}
}

func deprecationEvent(names []string) graph.Event {
	return graph.Event{Reason: "Deprecated", Message: fmt.Sprintf("Deprecated %s: %s", usertext.Count(len(names), "permission"), usertext.Sample(names))}
}
