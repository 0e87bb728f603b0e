package controller

import (
	"context"
	"slices"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/store"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// tidyInterval is how often each tenant's packs are looked at. That reads only what the store has noted as it changed.
const tidyInterval = 500 * time.Millisecond

// packingReconciler moves a tenant's records in and out of packs, and says what stands in the way.
type packingReconciler struct {
	store *store.Store

	mu      sync.Mutex
	tidiers map[tenant.ID]*store.Tidier
}

// Reconcile makes one pass, so that tenants take turns.
func (r *packingReconciler) Reconcile(ctx context.Context, req request) (reconcile.Result, error) {
	busy, err := r.tidier(req.Tenant).Pass(ctx)
	if err == nil && busy {
		return reconcile.Result{RequeueAfter: time.Millisecond}, nil
	}
	return reconcile.Result{}, err
}

func (r *packingReconciler) tidier(id tenant.ID) *store.Tidier {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.tidiers[id] == nil {
		r.tidiers[id] = r.store.Tidier(id)
	}
	return r.tidiers[id]
}

// source queues the tenants that have something to tidy, and raises each concern once.
func (r *packingReconciler) source() source.TypedSource[request] {
	return source.TypedFunc[request](func(ctx context.Context, queue workqueue.TypedRateLimitingInterface[request]) error {
		raised, advised := map[tenant.ID][]store.Concern{}, map[graph.Kind]bool{}
		go wait.UntilWithContext(ctx, func(context.Context) {
			var tenants []tenant.ID
			r.store.Each(func(id tenant.ID, _ *graph.Graph) { tenants = append(tenants, id) })
			for _, id := range tenants {
				// A tenant whose last pass failed comes back by itself, after a pause.
				if req := (request{Tenant: id}); r.tidier(id).Wanted() && queue.NumRequeues(req) == 0 {
					queue.Add(req)
				}
				concerns := r.store.Concerns(id)
				for _, concern := range concerns {
					if !slices.Contains(raised[id], concern) {
						r.store.Raise(id, concern)
					}
				}
				raised[id] = concerns
			}
			for _, kind := range pack.Kinds {
				advised[kind] = advised[kind] || r.store.Advise(kind)
			}
		}, tidyInterval)
		return nil
	})
}
