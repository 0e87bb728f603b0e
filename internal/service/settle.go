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
	// batchSize bounds how long a plan is followed without a fresh look at the graph.
	batchSize = 2048
)

// Settle finishes the tenant's unfinished changes, such as those that a crash interrupted.
func (s *Service) Settle(ctx context.Context, id tenant.ID) error {
	return s.whenSettled(ctx, id, func() error { return nil })
}

// whenSettled runs a change to many objects after those before it, and again while it turns out stale.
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
		var marked []graph.Record
		err := s.store.View(id, func(g *graph.Graph) error {
			marked = g.Marked()
			return nil
		})
		switch {
		case err != nil || len(marked) == 0:
			return err
		// The second test keeps a marker from a clock that runs ahead from waiting for ever.
		case time.Since(graph.Marker(marked[0]).Since) < grace && time.Since(start) < grace:
			err = pause(ctx, gracePoll)
		default:
			err = s.finish(ctx, id, marked[0])
		}
		if err != nil {
			return err
		}
	}
}

// commit makes the one write from which a change to many objects is bound to be finished.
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

// finish carries out the change that a record is the marker of. Each step follows from the graph alone,
// so it does not matter who did the earlier ones.
func (s *Service) finish(ctx context.Context, id tenant.ID, marked graph.Record) error {
	since := graph.Marker(marked).Since
	return s.converge(ctx, id, func(g *graph.Graph) []graph.Change {
		now := current(g, marked)
		if origin := graph.Marker(now); origin == nil || !origin.Since.Equal(since) {
			return nil
		}
		if m, ok := now.(*graph.Module); ok {
			return nextStep(g, newInstaller(g, m).steps()...)
		}
		return nextStep(g, removalSteps(g, now.(*graph.Permission))...)
	})
}

// nextStep returns the changes of the first step that has any.
func nextStep(g *graph.Graph, steps ...plan) []graph.Change {
	for _, step := range steps {
		if changes := step(g); len(changes) > 0 {
			return changes[:min(len(changes), batchSize)]
		}
	}
	return nil
}
