// Package sandbox runs the service's rules on a tenant in memory, to see what they would do without writing anything.
package sandbox

import (
	"cmp"
	"context"
	"slices"

	"github.com/go-logr/logr"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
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
	return &Tenant{g, service.New(s, logr.Discard()), service.Call{Tenant: tenant.ID(g.Tenant())}, s}
}

// Apply stores a manifest's record as kubectl apply would: what only the operator writes stays as it is.
func (t *Tenant) Apply(record graph.Record) error {
	old := t.Graph.Record(graph.RefOf(record))
	if old == nil {
		t.store.create(record, record.Stored().ObjectName)
		return nil
	}
	object := *old.Stored()
	object.DeclaredBy = cmp.Or(record.Stored().DeclaredBy, object.DeclaredBy)
	record = graph.WithObject(record, object)
	oldKey, oldID := old.Claims()
	key, id := record.Claims()
	if key != oldKey && record.Kind() != graph.KindUser {
		return fault.Invalid.New("%s %s has the name %s in the cluster, and a name cannot change", record.Kind(), object.ObjectName, usertext.Quote(oldKey))
	}
	switch r := record.(type) {
	case *graph.Permission:
		before := old.(*graph.Permission)
		if r.ModuleName == "" {
			r.ModuleName, r.ModuleVersion, r.ReplacedBy = before.ModuleName, before.ModuleVersion, before.ReplacedBy
		}
		r.ID = oldID
	case *graph.User:
		key, r.ID = object.ObjectName, oldID
	case *graph.Module:
		if r.Applied.Fingerprint == "" {
			r.Applied = old.(*graph.Module).Applied
		}
	}
	if stated := id != graph.DerivedID(t.Graph.Tenant(), record.Kind(), key); stated && id != oldID {
		return fault.Invalid.New("%s %s has the id %s in the cluster, and an id cannot change", record.Kind(), object.ObjectName, oldID)
	}
	t.Graph.Put(record)
	return nil
}

// Reconcile does what the controllers would, and returns why modules were refused, by their name.
func (t *Tenant) Reconcile(ctx context.Context) (map[string]error, error) {
	if err := t.Service.Settle(ctx, t.Call.Tenant); err != nil {
		return nil, err
	}
	// A module can only replace one that is there already.
	waiting := t.Graph.Modules()
	slices.SortStableFunc(waiting, func(a, b *graph.Module) int { return len(a.Replaces) - len(b.Replaces) })
	for {
		refusals := map[string]error{}
		for _, m := range waiting {
			if err := t.Service.ReconcileModule(ctx, t.Call.Tenant, m.Name); fault.IsRefusal(err) {
				refusals[m.Name] = err
			} else if err != nil {
				return nil, err
			}
		}
		// One module's upgrade may have freed the names that another was refused.
		if len(refusals) == len(waiting) {
			return refusals, nil
		}
		waiting = slices.DeleteFunc(waiting, func(m *graph.Module) bool { return refusals[m.Name] == nil })
	}
}
