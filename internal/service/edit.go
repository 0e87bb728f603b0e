package service

import (
	"context"
	"errors"
	"slices"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// edit is a change to one user or set.
type edit struct {
	action action
	// find returns the record to change. It is nil for a creation.
	find func(*graph.Graph) (graph.Record, error)
	// decide returns what is to take its place: nil to delete it, and old itself to leave it alone.
	decide func(g *graph.Graph, old graph.Record) (graph.Record, error)
}

// edit makes a change to one record, and returns what it decided.
func (s *Service) edit(ctx context.Context, call Call, e edit) (result graph.Record, err error) {
	var seen sighting
	attempts := func() error {
		return retry(ctx, func() (err error) {
			result, err = s.attempt(ctx, call, e, &seen)
			return err
		})
	}
	if e.find == nil {
		err = attempts()
		return result, err
	}
	key := lockKey{tenant: call.Tenant}
	err = s.store.View(call.Tenant, func(g *graph.Graph) error {
		// A rename may come and go while this call waits its turn. Any verdict but "no such record" is left to that turn.
		change, verdict := e.plan(g, &seen)
		if change.Old == nil {
			return verdict
		}
		key.Ref = graph.RefOf(change.Old)
		return nil
	})
	if err == nil {
		err = s.locks.with(ctx, key, attempts)
	}
	return result, err
}

func (s *Service) attempt(ctx context.Context, call Call, e edit, seen *sighting) (graph.Record, error) {
	var change graph.Change
	verdict := s.store.View(call.Tenant, func(g *graph.Graph) (err error) {
		change, err = e.plan(g, seen)
		return err
	})
	if verdict != nil || change.New == change.Old {
		// No write will test that the record was current, and "already has" must be as true as a write.
		if change.Old != nil {
			if err := s.store.Confirm(ctx, call.Tenant, change.Old); err != nil {
				return nil, err
			}
		}
		return change.Old, verdict
	}

	stored, err := s.store.Apply(ctx, call.Tenant, change)
	if err == nil && claimsAnew(change) {
		err = s.checkSoleClaim(ctx, call, stored[0], change.Old)
	}
	if errors.Is(err, graph.ErrStale) || fault.IsRefusal(err) {
		return nil, err
	}
	s.logChange(call, e.action, change, err != nil)
	if err == nil && change.New != nil {
		err = s.converge(ctx, call.Tenant, func(g *graph.Graph) []graph.Change {
			return rewrite(current(g, stored[0]), seen.missed(g))
		})
	}
	return change.New, err
}

func (e edit) plan(g *graph.Graph, seen *sighting) (change graph.Change, err error) {
	if removal(g, graph.ScopeTenant) != nil {
		return change, fault.Unavailable.New("tenant %s is being purged: try again when that is done", g.Tenant())
	}
	if e.find != nil {
		old, err := e.find(g)
		if err != nil {
			return change, err
		}
		change.Old = old
	}
	next, err := e.decide(g, change.Old)
	if err != nil {
		return change, err
	}
	change.New = next
	if change.Old != nil && next != change.Old {
		if err := checkUndeclared(change.Old); err != nil {
			return change, err
		}
	}
	seen.note(g, namelist.Without(graph.Listed(next), graph.Listed(change.Old)))
	return change, CheckLimits(next)
}

func checkUndeclared(r graph.Record) error {
	if owner := r.Stored().DeclaredBy; owner != "" {
		return fault.Invalid.New("%s is managed by %s: change it there", Describe(r), owner)
	}
	return nil
}

// Describe names a record for a message.
func Describe(r graph.Record) string {
	key, _ := r.Claims()
	switch r.Kind() {
	case graph.KindUser:
		return "user " + key
	case graph.KindModule:
		return "module " + usertext.Quote(key)
	default:
		return "permission " + usertext.Quote(key)
	}
}

// claimsAnew reports whether a change takes a name, userId or id that its record did not have.
func claimsAnew(change graph.Change) bool {
	if change.Old == nil || change.New == nil {
		return change.New != nil
	}
	before, _ := change.Old.Claims()
	after, _ := change.New.Claims()
	return before != after
}

// checkSoleClaim withdraws a write that has a rival, even a younger one: ages count in whole seconds,
// and the rival may have been acknowledged already. The next attempt then refuses or wins.
func (s *Service) checkSoleClaim(ctx context.Context, call Call, stored, previous graph.Record) error {
	var contested bool
	err := s.store.View(call.Tenant, func(g *graph.Graph) error {
		key, id := stored.Claims()
		contested = slices.ContainsFunc(g.Claiming(stored.Kind(), key, id), func(r graph.Record) bool {
			return r.Stored().UID != stored.Stored().UID
		})
		return nil
	})
	if err == nil && contested {
		return s.withdraw(ctx, call.Tenant, stored, previous)
	}
	return err
}
