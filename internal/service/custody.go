package service

import (
	"cmp"
	"context"
	"time"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// maxDuties is more than any record has in a row, unless what is written does not stay.
const maxDuties = 12

var correctionActions = map[ownership.Cause]action{ownership.LeftoversDropped: actionAdopt, ownership.RecordDisplaced: actionDisplace}

// KeepLaws does all that the laws of ownership ask for the record in an object.
func (s *Service) KeepLaws(ctx context.Context, id tenant.ID, ref graph.Ref) error {
	return s.discharge(ctx, id, ref, func(g *graph.Graph, record graph.Record) ownership.Duty {
		if removal(g, graph.ScopeTenant) != nil && !record.Stored().Implies() {
			return ownership.Duty{}
		}
		return ownership.Due(g, record, time.Now())
	})
}

// NoteEdit records that the record in an object has been changed past its audit.
func (s *Service) NoteEdit(ctx context.Context, id tenant.ID, ref graph.Ref) error {
	return s.discharge(ctx, id, ref, func(_ *graph.Graph, record graph.Record) ownership.Duty {
		return ownership.Uncredit(record, time.Now())
	})
}

func (s *Service) discharge(ctx context.Context, id tenant.ID, ref graph.Ref, due func(*graph.Graph, graph.Record) ownership.Duty) error {
	for range maxDuties {
		var duty ownership.Duty
		err := retry(ctx, func() error {
			changes, err := s.planned(id, func(g *graph.Graph) []graph.Change {
				duty = ownership.Duty{}
				if record := g.Record(ref); record != nil {
					duty = due(g, record)
				}
				return duty.Changes
			})
			if err != nil || len(changes) == 0 {
				return err
			}
			return s.write(ctx, id, changes)
		})
		if err != nil || len(duty.Changes) == 0 {
			return err
		}
		if c := duty.Correction; c != nil {
			subject, _ := c.Record.Claims()
			s.log(controllerCall(id), trailLine{action: correctionActions[c.Cause], subject: subject, added: c.Added, removed: c.Removed})
			s.store.Announce(id, c.Record, graph.Event{Warning: len(c.Added)+len(c.Removed) > 0, Reason: string(c.Cause), Message: c.Message})
		}
	}
	return fault.Unavailable.New("what is written to %s %s does not stay: check that the CRDs are this release's", ref.Kind, ref.ObjectName)
}

// settleOwner does what is due about a record before a call decides anything from it. It returns graph.ErrStale if that changed it.
func (s *Service) settleOwner(ctx context.Context, id tenant.ID, find func(*graph.Graph) graph.Record) error {
	var unsettled graph.Record
	err := s.store.View(id, func(g *graph.Graph) error {
		if record := find(g); record != nil && ownership.Unsettled(g, record) && len(ownership.Due(g, record, time.Now()).Changes) > 0 {
			unsettled = record
		}
		return nil
	})
	if err != nil || unsettled == nil {
		return err
	}
	return cmp.Or(s.KeepLaws(ctx, id, graph.RefOf(unsettled)), graph.ErrStale)
}

func controllerCall(id tenant.ID) Call { return Call{Tenant: id, Actor: "controller"} }
