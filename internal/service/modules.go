package service

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// InstallModule puts a module's definition in force. An unchanged one costs no write.
func (s *Service) InstallModule(ctx context.Context, call Call, sent graph.Definition) error {
	if err := CheckLimits(&graph.Module{Definition: sent}); err != nil {
		return err
	}
	err := s.whenSettled(ctx, call.Tenant, func() error {
		return s.apply(ctx, call, sent.Name, func(old *graph.Module) (*graph.Definition, error) {
			switch {
			case old == nil || old.DeclaredBy == "":
				return &sent, nil
			case sameDefinitions(old.Definition, sent):
				return &old.Definition, nil
			default:
				return nil, checkUndeclared(old)
			}
		})
	})
	if c, ok := errors.AsType[*collision](err); ok {
		s.store.Announce(call.Tenant, c.with, CollisionEvent(err))
	}
	return err
}

// sameDefinitions ignores the order of entries, which differs between Okapi and a manifest without meaning anything.
func sameDefinitions(a, b graph.Definition) bool {
	canonical := func(d graph.Definition) string {
		d.Entries = d.Effective()
		slices.SortFunc(d.Entries, func(x, y graph.Entry) int { return strings.Compare(x.PermissionName, y.PermissionName) })
		return d.Fingerprint()
	}
	return canonical(a) == canonical(b)
}

// ReconcileModule puts a stored module's definition in force, and puts back what others did to its permissions.
// A refusal says why the definition cannot take effect.
func (s *Service) ReconcileModule(ctx context.Context, id tenant.ID, name string) error {
	var idle bool
	err := s.store.View(id, func(g *graph.Graph) error {
		m := g.Module(name)
		idle = m == nil || m.Install == nil && m.Accepted() && len(nextStep(g, newInstaller(g, m).repairSteps()...)) == 0
		return nil
	})
	if err != nil || idle {
		return err
	}
	return s.whenSettled(ctx, id, func() error {
		return s.apply(ctx, Call{Tenant: id, Actor: "controller"}, name, func(stored *graph.Module) (none *graph.Definition, _ error) {
			if stored == nil {
				return none, nil
			}
			return &stored.Definition, nil
		})
	})
}

// apply installs the definition that choose returns, given the stored module, or repairs it if it is in force already.
func (s *Service) apply(ctx context.Context, call Call, name string, choose func(*graph.Module) (*graph.Definition, error)) error {
	var old, next *graph.Module
	var summary installSummary
	err := s.store.View(call.Tenant, func(g *graph.Graph) error {
		if old = g.Module(name); len(g.Marked()) > 0 {
			return graph.ErrStale
		}
		definition, err := choose(old)
		if definition == nil {
			return err
		}
		fingerprint := definition.Fingerprint()
		if old != nil && old.Applied.Fingerprint == fingerprint && old.Accepted() {
			return nil
		}
		next = &graph.Module{Definition: *definition, Applied: graph.Applied{Fingerprint: fingerprint},
			Install: &graph.Install{Origin: graph.Origin{Since: time.Now().UTC()}, Renames: renames(g, *definition)}}
		if old != nil {
			next.Object = old.Object
		}
		in := newInstaller(g, next)
		summary = in.summarise(g)
		return in.check(g)
	})
	switch {
	case err != nil:
		return err
	case next != nil:
		return s.install(ctx, call, old, next, summary)
	case old != nil:
		return s.repair(ctx, call.Tenant, old)
	default:
		return nil
	}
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
		if m, ok := current(g, stored).(*graph.Module); ok && m.Install != nil && m.Accepted() {
			if g.Eclipser(m) != nil {
				return fault.Invalid.New("%s is stored twice", Describe(m))
			}
			return newInstaller(g, m).checkOwnership(g)
		}
		return nil
	})
	if fault.IsRefusal(err) {
		return s.withdraw(ctx, call.Tenant, stored, change.Old)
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

// repair makes a module's permissions what its definition says.
func (s *Service) repair(ctx context.Context, id tenant.ID, m *graph.Module) error {
	for {
		changes, err := s.planned(id, func(g *graph.Graph) []graph.Change {
			if g.Module(m.Name) != m || len(g.Marked()) > 0 {
				return nil
			}
			return nextStep(g, newInstaller(g, m).repairSteps()...)
		})
		if err != nil || len(changes) == 0 {
			return err
		}
		// Kinds are watched apart: the graph may show the work of a newer definition before the definition itself.
		if err := s.store.Confirm(ctx, id, m); err != nil {
			return err
		}
		if _, err := s.store.Apply(ctx, id, changes...); err != nil {
			return err
		}
	}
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
