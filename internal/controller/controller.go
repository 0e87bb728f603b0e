// Package controller keeps the status of each kind, and has the service finish what is unfinished.
package controller

import (
	"context"
	"fmt"
	"time"

	"github.com/go-logr/logr"
	"golang.org/x/sync/errgroup"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/store"
	"github.com/folioperms/folio-perms/internal/tenant"
)

const (
	workers = 4
	// maxBackoff keeps an unfinished change from waiting long once its obstacle is gone.
	maxBackoff = 10 * time.Second
	// reconcileTimeout only has to end a stuck call: the next one carries on where it stopped.
	reconcileTimeout = 10 * time.Minute
)

// Controllers are the reconcilers of the three kinds.
type Controllers struct {
	Store   *store.Store
	Service *service.Service
	Client  client.Client
	Log     logr.Logger
}

// request names an object of the controller's kind. A queue keeps the room that its longest backlog of these took.
type request struct {
	Tenant     tenant.ID
	ObjectName string
}

func refOf[R graph.Record](req request) graph.Ref {
	var ofKind R
	return graph.Ref{Kind: ofKind.Kind(), ObjectName: req.ObjectName}
}

// Run reconciles until ctx ends. It can be called again, for each term as leader. The store must be loaded.
func (c Controllers) Run(ctx context.Context) error {
	statuses := &statusWriter{store: c.Store, client: c.Client, pacer: newPacer()}
	c.Store.Subscribe(ctx, statuses.pacer.observe)
	group, ctx := errgroup.WithContext(ctx)
	for _, kind := range []struct {
		name       string
		kind       graph.Kind
		reconciler reconcile.TypedReconciler[request]
	}{
		{"permission", graph.KindPermission, &permissionReconciler{statuses, c.Service}},
		{"permissionuser", graph.KindUser, &userReconciler{statuses}},
		{"permissionmodule", graph.KindModule, &moduleReconciler{statuses, c.Service}},
	} {
		group.Go(func() error {
			ctrl, err := controller.NewTypedUnmanaged(kind.name, controller.TypedOptions[request]{
				Reconciler: kind.reconciler, MaxConcurrentReconciles: workers, ReconciliationTimeout: reconcileTimeout,
				RateLimiter:        workqueue.NewTypedItemExponentialFailureRateLimiter[request](50*time.Millisecond, maxBackoff),
				SkipNameValidation: new(true), UsePriorityQueue: new(true), Logger: c.Log,
				LogConstructor: func(r *request) logr.Logger {
					if r == nil {
						return c.Log.WithValues("controller", kind.name)
					}
					return c.Log.WithValues("controller", kind.name, "tenant", string(r.Tenant), "name", r.ObjectName)
				},
			})
			if err == nil {
				err = ctrl.Watch(&graphSource{store: c.Store, kind: kind.kind, log: c.Log})
			}
			if err != nil {
				return fmt.Errorf("setting up the %s controller: %w", kind.name, err)
			}
			return ctrl.Start(ctx)
		})
	}
	announceRemovedModules(ctx, c)
	return group.Wait()
}
