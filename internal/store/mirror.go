package store

import (
	"context"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// mirror is the store as a tenant's packer sees it.
type mirror struct {
	store *Store
	id    tenant.ID
}

func (m mirror) Slot(ref graph.Ref) pack.Slot { return m.store.stored(m.id, ref) }

func (m mirror) Plan(kind graph.Kind, edits []pack.Edit) pack.Round {
	state := m.store.ensureState(m.id)
	state.mu.RLock()
	defer state.mu.RUnlock()
	return state.shelves[kind].Plan(edits, func(name string) bool { return m.store.Object(m.id, graph.Ref{Kind: kind, ObjectName: name}) != nil })
}

func (m mirror) Wrote(ctx context.Context, receipt kube.Receipt, _ manifest.Object) error {
	return m.show(ctx, []kube.Receipt{receipt})
}

func (m mirror) Refresh(ctx context.Context, ref graph.Ref) error {
	receipts, err := m.store.latest(ctx, m.store.Prefix.Namespace(m.id), ref, m.store.Object(m.id, ref))
	if err != nil {
		return err
	}
	if len(receipts) == 0 { // the graph may be behind the cache
		m.store.resync(m.id, ref)
	}
	return m.show(ctx, receipts)
}

func (m mirror) show(ctx context.Context, receipts []kube.Receipt) error {
	namespace := m.store.Prefix.Namespace(m.id)
	err := m.store.await(ctx, namespace, receipts)
	if err != nil {
		m.store.owe(namespace, receipts)
	}
	return err
}
