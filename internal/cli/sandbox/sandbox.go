// Package sandbox runs the service's rules on a tenant in memory, to see what they would do without writing anything.
package sandbox

import (
	"cmp"
	"context"
	"slices"

	"github.com/go-logr/logr"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// Tenant is a graph, and the service that changes it.
type Tenant struct {
	Graph   *graph.Graph
	Service *service.Service
	// Call is one with no limit on what it may hand out.
	Call  service.Call
	store *store
}

// New returns a sandbox that changes g.
func New(g *graph.Graph) *Tenant {
	s := &store{graph: g}
	for _, kind := range graph.Kinds {
		for _, record := range g.Records(kind) {
			s.created = max(s.created, record.Stored().Created)
		}
	}
	return &Tenant{g, service.New(s, logr.Discard()), service.Call{Tenant: tenant.ID(g.Tenant())}, s}
}

// syncer stands for the tool whose mark a manifest gets, and for its field manager.
const syncer = "Git"

// Sync stores a manifest's record as a sync leaves it once the operator has adopted it: marked, and with nothing of what its
// object held before but the id, the audit and the operator's own notes. The schema must have accepted the change.
func (t *Tenant) Sync(record graph.Record) {
	old := t.Graph.Record(graph.RefOf(record))
	object := t.store.newObject(record.Stored().ObjectName)
	if old != nil {
		object = *old.Stored()
	}
	object.DeclaredBy = cmp.Or(ownership.Mark(record), object.DeclaredBy, syncer)
	record = graph.WithCustody(graph.WithObject(record, object), func(c *graph.Custody) {
		c.Pending = &graph.Pending{Applier: syncer, Synced: !c.Synced}
	})
	if old != nil && record.Kind() != graph.KindRule {
		t.carryOver(old, record)
	}
	t.Graph.Put(record)
}

// carryOver gives a record what outlasts the manifest of its object.
func (t *Tenant) carryOver(old, record graph.Record) {
	key, _ := record.Claims()
	_, id := old.Claims()
	loan := old.Stored().Custody().Loan
	keepsID := !t.Graph.LacksID(old) && (loan.ID != id || loan.Key == key)
	switch r := record.(type) {
	case *graph.Permission:
		if r.Removal = old.(*graph.Permission).Removal; keepsID {
			r.ID = id
		}
	case *graph.User:
		if keepsID {
			r.ID = id
		}
	case *graph.Module:
		before, stated := old.(*graph.Module), r.Applied.Fingerprint != ""
		if before.AppliedAside || !stated {
			r.Applied = before.Applied
		}
		r.Install, r.AppliedAside = before.Install, before.AppliedAside || stated
	}
}

// Events returns what the service has announced since the last call.
func (t *Tenant) Events() []Event {
	events := t.store.events
	t.store.events = nil
	return events
}

// Event is something that happened to the record in an object.
type Event struct {
	graph.Ref
	graph.Event
}

// Reconcile does what the controllers would, and returns why modules were refused, by their name.
func (t *Tenant) Reconcile(ctx context.Context) (map[string]error, error) {
	for {
		writes := t.store.writes
		for _, record := range ownership.Watched(t.Graph) {
			if err := t.Service.KeepLaws(ctx, t.Call.Tenant, graph.RefOf(record)); err != nil {
				return nil, err
			}
		}
		refusals, err := t.reconcileModules(ctx)
		if err != nil || t.store.writes == writes {
			return refusals, err
		}
	}
}

func (t *Tenant) reconcileModules(ctx context.Context) (map[string]error, error) {
	if err := t.Service.Settle(ctx, t.Call.Tenant); err != nil {
		return nil, err
	}
	// A module can only replace one that is there already.
	waiting := t.Graph.Modules()
	slices.SortStableFunc(waiting, func(a, b *graph.Module) int { return len(a.Replaces) - len(b.Replaces) })
	refusals := map[string]error{}
	for _, m := range waiting {
		if err := t.Service.ReconcileModule(ctx, t.Call.Tenant, m.Name); fault.IsRefusal(err) {
			refusals[m.Name] = err
		} else if err != nil {
			return nil, err
		}
	}
	return refusals, nil
}
