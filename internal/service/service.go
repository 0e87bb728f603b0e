// Package service holds the rules for changing a tenant: records, grants, modules, purges, and who may hand out what.
//
// Every change is planned from the graph by a pure function and applied on condition that what it was planned from
// is still current. Otherwise it is planned again.
package service

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/go-logr/logr"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// Store is where tenants are kept.
type Store interface {
	// View calls read while the tenant's graph stands still.
	View(id tenant.ID, read func(*graph.Graph) error) error
	// Apply makes changes in any order, and returns the stored records once every replica's graph shows them.
	// It returns graph.ErrStale if one of them no longer applies; the others may have been made.
	Apply(ctx context.Context, id tenant.ID, changes ...graph.Change) ([]graph.Record, error)
	// Confirm returns graph.ErrStale if a record has been changed in a way that the graph did not show yet.
	Confirm(ctx context.Context, id tenant.ID, record graph.Record) error
	// CatchUp returns once the graph shows every record of a kind that exists now.
	CatchUp(ctx context.Context, id tenant.ID, kind graph.Kind) error
	// CreateTenant makes the tenant unless it exists.
	CreateTenant(ctx context.Context, id tenant.ID) error
	// Move returns how far the tenant's move has come, as of now. A tenant that does not exist has none.
	Move(ctx context.Context, id tenant.ID) (tenant.Move, error)
	// Announce tells the cluster's users of something that happened to a record.
	Announce(id tenant.ID, about graph.Record, event graph.Event)
}

// Service applies the rules to a Store.
type Service struct {
	store Store
	trail logr.Logger
	// The locks only spare this replica's calls from redoing work; correctness rests on the store's conditions.
	locks locks
	held  heldUp
}

// New returns a Service that logs each change of access to trail.
func New(store Store, trail logr.Logger) *Service {
	return &Service{store: store, trail: trail}
}

// Call says who asks for a change.
type Call struct {
	Tenant    tenant.ID
	RequestID string
	// Actor is who the trail and the record's metadata name.
	Actor string
	// Credentials are nil when nothing is to be checked, as while a tenant is set up.
	Credentials *Credentials
	// Now, if set, takes the place of the machine's clock for temporary grants.
	Now func() time.Time
}

// Moment returns the present, as temporary grants see it.
func (call Call) Moment() time.Time {
	if call.Now != nil {
		return call.Now()
	}
	return time.Now()
}

// retry runs attempt until it is not stale.
func retry(ctx context.Context, attempt func() error) error {
	for tries := 0; ; tries++ {
		if err := attempt(); !errors.Is(err, graph.ErrStale) {
			return err
		}
		// The random pause breaks ties between replicas that keep undoing each other's plans.
		if err := pause(ctx, rand.N(time.Duration(1+min(tries, 10))*2*time.Millisecond)); err != nil {
			return err
		}
	}
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return interrupted(ctx)
	}
}

func interrupted(ctx context.Context) error {
	return fault.Unavailable.Wrap(context.Cause(ctx), "the change could not be finished in time: try again")
}

// write makes changes that follow from a rule, and so are credited to nobody.
func (s *Service) write(ctx context.Context, id tenant.ID, changes []graph.Change) error {
	changes = slices.Clone(changes)
	for i, change := range changes {
		if change.KeepsAudit() && ownership.PassesAudit(change) && ownership.Mark(change.Old) == "" {
			changes[i].New = graph.WithAudit(change.New, graph.AuditOf(change.New).Uncredited(graph.FormatDate(time.Now())))
		}
	}
	_, err := s.store.Apply(ctx, id, changes...)
	return err
}

// converge applies what a planner returns until that is nothing.
func (s *Service) converge(ctx context.Context, id tenant.ID, next planner) error {
	for done := false; !done; {
		err := retry(ctx, func() error {
			changes, err := s.planned(id, next)
			if done = len(changes) == 0; err != nil || done {
				return err
			}
			return s.write(ctx, id, changes)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) planned(id tenant.ID, next planner) (changes []graph.Change, err error) {
	err = s.store.View(id, func(g *graph.Graph) error {
		changes = next(g)
		return nil
	})
	return changes, err
}

// withdraw undoes a change that turned out to have raced with another, and asks for it to be planned again.
func (s *Service) withdraw(ctx context.Context, id tenant.ID, stored, previous graph.Record) error {
	err := retry(ctx, func() error {
		changes, err := s.planned(id, func(g *graph.Graph) []graph.Change {
			if now := g.Current(stored); now != nil {
				return []graph.Change{{Old: now, New: previous}}
			}
			return nil
		})
		if err == nil {
			_, err = s.store.Apply(ctx, id, changes...)
		}
		return err
	})
	if err != nil {
		return err
	}
	return graph.ErrStale
}
