package service

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ownership"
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
	var exempting []graph.Change
	var displaced []graph.Record
	var judged *trial
	verdict := s.store.View(call.Tenant, func(g *graph.Graph) (err error) {
		if change, err = e.plan(g, seen); err == nil && change.Old != nil && change.New != change.Old {
			if exempting = exemptions(g, change); change.New == nil || claimsAnew(change) {
				displaced = ownership.Displaced(g, change.Old)
			}
		}
		if err == nil {
			judged = trialOf(g, change)
		}
		return err
	})
	verdict = cmp.Or(verdict, judged.verdict(change, call.Moment()))
	if change.Old != nil && ownership.Unmarking(change.Old) {
		// The edit must see the names that the record held by implication.
		if err := s.settleOwner(ctx, call.Tenant, func(g *graph.Graph) graph.Record { return g.Current(change.Old) }); err != nil {
			return nil, err
		}
	}
	if verdict != nil || change.New == change.Old {
		// No write will test that the record was current, and "already has" must be as true as a write.
		if change.Old != nil {
			if err := s.store.Confirm(ctx, call.Tenant, change.Old); err != nil {
				return nil, err
			}
		}
		return change.Old, verdict
	}
	if len(exempting) > 0 {
		return nil, cmp.Or(s.write(ctx, call.Tenant, exempting), graph.ErrStale)
	}
	return s.writeEdit(ctx, call, e, seen, change, displaced)
}

// writeEdit writes the change, and then does what follows from it.
func (s *Service) writeEdit(ctx context.Context, call Call, e edit, seen *sighting, change graph.Change, displaced []graph.Record) (graph.Record, error) {
	stored, err := s.store.Apply(ctx, call.Tenant, change)
	if fault.IsRefusal(err) {
		return nil, err
	}
	if err == nil && claimsAnew(change) {
		err = committed(s.checkSoleClaim(ctx, call, stored[0], change.Old), "give way to a rival")
	}
	if errors.Is(err, graph.ErrStale) {
		return nil, err
	}
	s.logChange(call, e.action, change, err != nil)
	if err == nil && len(displaced) > 0 {
		err = committed(s.converge(ctx, call.Tenant, deleteStill(displaced)), "delete the record that it displaced")
	}
	if err == nil && change.New != nil {
		err = committed(s.converge(ctx, call.Tenant, seen.catchUp(stored[0])), "catch up with a rename or purge")
	}
	return change.New, err
}

// deleteStill deletes records as they are by then, unless they have been given names since.
func deleteStill(records []graph.Record) planner {
	return func(g *graph.Graph) (changes []graph.Change) {
		for _, record := range records {
			if now := g.Current(record); now != nil && len(graph.Named(now)) == 0 {
				changes = append(changes, graph.Change{Old: now})
			}
		}
		return changes
	}
}

func deletions(records []graph.Record) []graph.Change {
	changes := make([]graph.Change, len(records))
	for i, record := range records {
		changes[i].Old = record
	}
	return changes
}

func (e edit) plan(g *graph.Graph, seen *sighting) (change graph.Change, err error) {
	if err := CheckNotPurging(g); err != nil {
		return change, err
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
		if err := ownership.CheckChangeable(change.Old); err != nil {
			return change, err
		}
	}
	if next != nil && next != change.Old {
		change.New = ownership.Edited(g, next)
		seen.note(g, change)
	}
	return change, CheckLimits(change.New)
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
			return graph.RefOf(r) != graph.RefOf(stored) && !ownership.IsDisplaced(r)
		})
		return nil
	})
	if err == nil && contested {
		return s.withdraw(ctx, call.Tenant, stored, previous)
	}
	return err
}
