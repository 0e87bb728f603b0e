package store

import (
	"context"
	"errors"
	"reflect"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/util/wait"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/objectname"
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

	stored := make([]graph.Record, len(changes))
	var mu sync.Mutex
	var receipts []Receipt
	var stale error
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(writesPerCall)
	for i, change := range changes {
		group.Go(func() error {
			w := write{Store: s, tenant: id, namespace: s.Prefix.Namespace(id), Change: change}
			err := w.run(groupCtx)
			mu.Lock()
			defer mu.Unlock()
			stored[i], receipts = w.stored, append(receipts, w.receipts...)
			if errors.Is(err, graph.ErrStale) {
				stale, err = err, nil
			}
			return err
		})
	}
	failure := group.Wait()
	if err := s.barrier(ctx, s.Prefix.Namespace(id), receipts...); failure == nil && err != nil {
		return nil, err
	}
	if failure != nil {
		return nil, explain(id, failure)
	}
	return stored, stale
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

// write is one change on its way to the API server.
type write struct {
	*Store
	graph.Change
	tenant    tenant.ID
	namespace string

	stored graph.Record
	// receipts are for the write or, if it was stale, for whatever was in its way.
	receipts []Receipt
}

func (w *write) run(ctx context.Context) error {
	select {
	case w.writeSlots <- struct{}{}:
		defer func() { <-w.writeSlots }()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	if w.Old == nil {
		return w.create(ctx)
	}

	// Status writes change the resource version but not the record, so the version comes from the cache.
	ref := graph.RefOf(w.Old)
	cached := w.Object(w.tenant, ref)
	if !reflect.DeepEqual(w.record(w.tenant, cached), w.Old) {
		w.sync(w.feed(ref.Kind, w.namespace), ref.Kind, w.namespace, ref.ObjectName)
		return graph.ErrStale
	}
	var err error
	if w.New == nil {
		err = w.delete(ctx, cached)
	} else {
		err = w.patch(ctx, cached)
	}
	if apierrors.IsConflict(err) || apierrors.IsNotFound(err) {
		return w.stale(ctx, ref, cached)
	}
	return err
}

func (w *write) create(ctx context.Context) error {
	key, _ := w.New.Claims()
	ref := graph.Ref{Kind: w.New.Kind()}
	// An object that already holds this key is not skipped: the API server is to refuse the second.
	ref.ObjectName = objectname.Free(key, func(name string) bool {
		holder := w.Object(w.tenant, graph.Ref{Kind: ref.Kind, ObjectName: name})
		if record := w.record(w.tenant, holder); record != nil {
			held, _ := record.Claims()
			return held != key || w.lacksID(record)
		}
		return holder != nil
	})
	object, err := kube.Create(ctx, w.Client, client.ObjectKey{Namespace: w.namespace, Name: ref.ObjectName}, w.New)
	switch {
	case apierrors.IsAlreadyExists(err):
		return w.stale(ctx, ref, nil)
	case err != nil:
		return err
	}
	w.done(object)
	return nil
}

// lacksID reports whether a stored record claims nothing, because its id is another's.
func (w *write) lacksID(record graph.Record) (lacks bool) {
	state := w.ensureState(w.tenant)
	state.mu.RLock()
	defer state.mu.RUnlock()
	return state.graph.LacksID(record)
}

func (w *write) patch(ctx context.Context, cached manifest.Object) error {
	object, err := kube.Patch(ctx, w.Client, cached, w.Change)
	if err == nil {
		w.done(object)
	}
	return err
}

func (w *write) delete(ctx context.Context, cached manifest.Object) error {
	err := kube.Delete(ctx, w.Client, w.Old.Kind(), cached)
	if err == nil {
		w.receipts = []Receipt{deletionOf(w.Old.Kind(), cached)}
	}
	return err
}

func (w *write) done(object manifest.Object) {
	w.stored, w.receipts = w.record(w.tenant, object), []Receipt{receiptOf(w.New.Kind(), object)}
}

func (w *write) stale(ctx context.Context, ref graph.Ref, cached manifest.Object) (err error) {
	if w.receipts, err = w.latest(ctx, w.namespace, ref, cached); err != nil {
		return err
	}
	return graph.ErrStale
}
