package service

import (
	"context"
	"time"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/tenant"
)

const (
	// grace is how long a marker is left to the replica that wrote it. Two finishers are safe, only wasteful.
	grace     = 3 * time.Second
	gracePoll = 10 * time.Millisecond
)

// Settle finishes the tenant's unfinished changes, such as those that a crash interrupted, but for those that are held up.
func (s *Service) Settle(ctx context.Context, id tenant.ID) error {
	return s.whenSettled(ctx, id, func() error { return nil })
}

// Finish finishes the change that the record in an object is the marker of, if it is one, even if that was held up before.
func (s *Service) Finish(ctx context.Context, id tenant.ID, ref graph.Ref) error {
	return s.whenSettled(ctx, id, func() error {
		var marked graph.Record
		err := s.store.View(id, func(g *graph.Graph) error {
			marked = g.Record(ref)
			return nil
		})
		if err != nil || graph.Marker(marked) == nil {
			return err
		}
		return s.finish(ctx, id, marked)
	})
}

// whenSettled runs a change to many objects after those before it that are not held up, and again while it turns out stale.
func (s *Service) whenSettled(ctx context.Context, id tenant.ID, attempt func() error) error {
	return s.locks.with(ctx, lockKey{tenant: id}, func() error {
		return retry(ctx, func() error {
			if err := s.finishOthers(ctx, id); err != nil {
				return err
			}
			return attempt()
		})
	})
}

func (s *Service) finishOthers(ctx context.Context, id tenant.ID) error {
	start := time.Now()
	for {
		var marked graph.Record
		err := s.store.View(id, func(g *graph.Graph) error {
			marked = s.held.firstOther(id, g)
			return nil
		})
		switch {
		case err != nil || marked == nil:
			return err
		// The second test keeps a marker from a clock that runs ahead from waiting for ever.
		case time.Since(graph.Marker(marked).Since) < grace && time.Since(start) < grace:
			err = pause(ctx, gracePoll)
		default:
			// A change that is held up now is left to its controller, which reports why.
			if failure := s.finish(ctx, id, marked); ctx.Err() != nil {
				err = failure
			}
		}
		if err != nil {
			return err
		}
	}
}

// commit makes the one write from which a change to many objects is bound to be finished or superseded.
func (s *Service) commit(ctx context.Context, call Call, change graph.Change, lines ...trailLine) (graph.Record, error) {
	stored, err := s.store.Apply(ctx, call.Tenant, change)
	if err == nil {
		return stored[0], nil
	}
	if fault.KindOf(err) == fault.Unavailable {
		for _, line := range lines {
			line.unconfirmed = true
			s.log(call, line)
		}
	}
	return nil, err
}

// finish carries out the change that a record is the marker of, unless another has superseded it.
func (s *Service) finish(ctx context.Context, id tenant.ID, marked graph.Record) error {
	var step string
	err := s.converge(ctx, id, func(g *graph.Graph) (changes []graph.Change) {
		if now := g.Current(marked); graph.Marker(now) != nil && markerIDOf(now) == markerIDOf(marked) {
			step, changes = PlanOf(g, now).Next(g)
		}
		return changes
	})
	if err == nil {
		return nil
	}
	s.held.add(id, marked)
	return committed(err, step)
}
