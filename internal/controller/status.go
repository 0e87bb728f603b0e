package controller

import (
	"context"
	"fmt"

	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/store"
)

// statusWriter is the one place where statuses are written.
type statusWriter struct {
	store  *store.Store
	client client.Client
	pacer  *pacer
}

// view calls read with the record that a request names, if there is one.
func view[R graph.Record](w *statusWriter, req request, read func(*graph.Graph, R)) error {
	err := w.store.View(req.Tenant, func(g *graph.Graph) error {
		if record, ok := g.Record(refOf[R](req)).(R); ok {
			read(g, record)
		}
		return nil
	})
	if fault.IsRefusal(err) { // the tenant is gone
		return nil
	}
	return err
}

// writeStatus writes the status that compute derives from the graph, unless the object has it already.
// status points at an object's status. It reports whether it wrote.
func writeStatus[O manifest.Object, R graph.Record, S any](
	ctx context.Context, w *statusWriter, req request, status func(O) *S, compute func(*graph.Graph, R, *S) S,
) (bool, error) {
	outdated := func() (updated O, found bool, err error) {
		cached, ok := w.store.Object(req.Tenant, refOf[R](req)).(O)
		if !ok {
			return updated, false, nil
		}
		err = view(w, req, func(g *graph.Graph, record R) {
			// If the two differ, an event is on its way that queues the object again.
			if stored := record.Stored(); stored.UID != string(cached.GetUID()) || stored.Generation != cached.GetGeneration() {
				return
			}
			if wanted := compute(g, record, status(cached)); !equality.Semantic.DeepEqual(&wanted, status(cached)) {
				updated, found = cached.DeepCopyObject().(O), true
				*status(updated) = wanted
			}
		})
		return updated, found, err
	}
	if _, found, err := outdated(); !found {
		return false, err
	}
	var written bool
	err := w.pacer.pace(ctx, func() error {
		updated, found, err := outdated()
		if !found {
			return err
		}
		err = w.client.Status().Update(ctx, updated)
		if written = err == nil; written || apierrors.IsConflict(err) || apierrors.IsNotFound(err) {
			return nil // a write that got ahead of us queues the object again
		}
		return fmt.Errorf("writing the status: %w", err)
	})
	return written, err
}
