package store

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"k8s.io/apimachinery/pkg/util/wait"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
)

const (
	maxWritesInFlight = 64
	// writesPerCall leaves most slots to other calls while a module is installed.
	writesPerCall = 16
	// reconnectWait is how long a write waits for a watch that is being reopened.
	reconnectWait = 2 * time.Second
)

// Apply makes changes in any order, and returns the stored records once every replica's graph shows them.
// It returns graph.ErrStale, with the graph brought up to date, if one no longer applies; the others may have been made.
func (s *Store) Apply(ctx context.Context, id tenant.ID, changes ...graph.Change) ([]graph.Record, error) {
	ctx, cancel := s.health.whileInContact(ctx)
	defer cancel()
	if err := s.awaitWatches(ctx); err != nil {
		return nil, err
	}
	w := &write{Store: s, state: s.ensureState(id), namespace: s.Prefix.Namespace(id), receipts: map[kube.Receipt]bool{}}
	policies := map[graph.Kind]kube.Policy{}
	routed := make([]*kube.Routed, len(changes))
	for i, change := range changes {
		kind := change.Subject().Kind()
		if _, begun := policies[kind]; change.Old == nil && !begun {
			var end func()
			policies[kind], end = s.beginCreating(w.state, kind)
			defer end()
		}
		var err error
		if routed[i], err = w.route(change, policies[kind]); err != nil {
			return nil, err
		}
	}
	failure := w.all(ctx, kube.Batches(routed))
	if err := s.barrier(ctx, w.namespace, slices.Collect(maps.Keys(w.receipts))...); failure == nil && err != nil {
		return nil, err
	}
	if failure != nil {
		return nil, explain(id, failure)
	}
	stored := make([]graph.Record, len(changes))
	for i, change := range routed {
		stored[i], w.stale = change.Stored, w.stale || w.covered(change)
	}
	if w.stale {
		return stored, graph.ErrStale
	}
	return stored, nil
}

// awaitWatches refuses a write that would be stored but could not be acknowledged.
func (s *Store) awaitWatches(ctx context.Context) error {
	err := ctx.Err()
	if err == nil && !s.streaming() {
		err = wait.PollUntilContextTimeout(ctx, 10*time.Millisecond, reconnectWait, false, func(context.Context) (bool, error) { return s.streaming(), nil })
	}
	if err != nil {
		return unreachable(errors.Join(err, context.Cause(ctx)))
	}
	return nil
}

// write is the changes of one call on their way to the API server.
type write struct {
	*Store
	state     *tenantState
	namespace string

	mu sync.Mutex
	// receipts are for each write or, if it was stale, for whatever was in its way.
	receipts map[kube.Receipt]bool
	stale    bool
}

func (w *write) route(change graph.Change, policy kube.Policy) (*kube.Routed, error) {
	if change.Old == nil {
		object := *change.New.Stored()
		object.ObjectName = w.nameFor(change.New)
		change.New = graph.WithObject(change.New, object)
	}
	routed, err := w.state.packer.Route(change, policy)
	if errors.Is(err, graph.ErrStale) {
		w.resync(w.state.id, graph.RefOf(change.Subject()))
	}
	return routed, err
}

// nameFor does not skip a name that already holds the record's key: the second is to be refused.
func (w *write) nameFor(record graph.Record) string {
	key, _ := record.Claims()
	w.state.mu.RLock()
	defer w.state.mu.RUnlock()
	return objectname.Free(key, func(name string) bool {
		slot := w.slot(w.state, graph.Ref{Kind: record.Kind(), ObjectName: name})
		if holder := w.record(w.state.id, slot); holder != nil {
			held, _ := holder.Claims()
			return held != key || w.state.graph.LacksID(holder)
		}
		return slot.Object != nil && slot.Object.GetDeletionTimestamp() != nil
	})
}

// all returns the first failure, if there is one.
func (w *write) all(ctx context.Context, batches []kube.Batch) error {
	if len(batches) == 1 {
		return w.one(ctx, batches[0])
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(writesPerCall)
	for _, batch := range batches {
		group.Go(func() error { return w.one(ctx, batch) })
	}
	return group.Wait()
}

func (w *write) one(ctx context.Context, batch kube.Batch) error {
	run := w.throughPacks
	if batch[0].Route == kube.Direct {
		run = w.direct
	}
	receipts, err := run(ctx, batch)
	for _, change := range batch {
		receipts = append(receipts, w.receiptsOfMove(w.state, change.Slot.Ref())...)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, receipt := range receipts {
		w.receipts[receipt] = true
	}
	if errors.Is(err, graph.ErrStale) {
		w.stale, err = true, nil
	}
	return err
}

func (w *write) throughPacks(ctx context.Context, batch kube.Batch) (receipts []kube.Receipt, _ error) {
	err := w.state.packer.Apply(ctx, batch...)
	for _, change := range batch {
		receipts = append(receipts, w.receiptsOf(w.state.id, change.Slot)...)
	}
	return receipts, err
}

// covered reports whether a record that was just packed lies beneath an object that another replica made meanwhile.
func (w *write) covered(change *kube.Routed) bool {
	if change.Route != kube.InPack || change.Old != nil || w.Object(w.state.id, change.Slot.Ref()) == nil {
		return false
	}
	now := w.stored(w.state.id, change.Slot.Ref())
	return now.Plain() && !now.InPack()
}

func (w *write) direct(ctx context.Context, batch kube.Batch) ([]kube.Receipt, error) {
	select {
	case w.writeSlots <- struct{}{}:
		defer func() { <-w.writeSlots }()
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	change := batch[0]
	ref, cached := change.Slot.Ref(), manifest.Object(nil)
	if change.Old != nil {
		// Status writes change the resource version but not the record, so the version comes from the cache.
		slot := w.stored(w.state.id, ref)
		if cached = slot.Object; !slot.Direct(change.Change) || !graph.Same(w.record(w.state.id, slot), change.Old) {
			w.resync(w.state.id, ref)
			return nil, graph.ErrStale
		}
	}
	written, err := kube.Write(ctx, w.Client, w.namespace, cached, change.Change)
	switch {
	case errors.Is(err, graph.ErrStale):
		receipts, err := w.latest(ctx, w.namespace, ref, cached)
		return receipts, cmp.Or(err, graph.ErrStale)
	case err != nil:
		return nil, err
	case written == nil:
		return []kube.Receipt{kube.DeletionOf(ref.Kind, cached)}, nil
	}
	change.Stored = w.record(w.state.id, pack.Slot{Object: written})
	return []kube.Receipt{kube.ReceiptOf(ref.Kind, written)}, nil
}
