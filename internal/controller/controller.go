// Package controller keeps the status of each kind, and has the service finish what is unfinished and keep the laws of ownership.
package controller

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/go-logr/logr"
	"golang.org/x/sync/errgroup"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/metrics"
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

// Controllers are the reconcilers of each kind, and that of ownership.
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
	for kind, reconciler := range map[graph.Kind]reconcile.TypedReconciler[request]{
		graph.KindPermission: &permissionReconciler{statuses, c.Service},
		graph.KindUser:       &userReconciler{statuses},
		graph.KindModule:     &moduleReconciler{statuses, c.Service},
	} {
		group.Go(func() error {
			return run(ctx, c.Log, strings.ToLower(string(kind)), reconciler, &graphSource{store: c.Store, kind: kind, log: c.Log})
		})
	}
	group.Go(func() error {
		return run(ctx, c.Log, "ownership", ownershipReconciler{c.Store, c.Service}, &ownershipSource{store: c.Store, log: c.Log})
	})
	packing := &packingReconciler{store: c.Store, tidiers: map[tenant.ID]*store.Tidier{}}
	group.Go(func() error { return run(ctx, c.Log, "permissionpack", packing, packing.source()) })
	rules := &ruleReconciler{statuses}
	defer metrics.Violations.Reset() // the next leader reports them
	group.Go(func() error { return run(ctx, c.Log, "permissionrule", rules, rules.source()) })
	witnessChanges(ctx, c)
	announceRemovedModules(ctx, c)
	return group.Wait()
}

// loggable is a request that can say what it is about.
type loggable interface {
	comparable
	describeTo(logr.Logger) logr.Logger
}

func (r request) describeTo(log logr.Logger) logr.Logger {
	return log.WithValues("tenant", string(r.Tenant), "name", r.ObjectName)
}

func run[R loggable](ctx context.Context, log logr.Logger, name string, reconciler reconcile.TypedReconciler[R], from source.TypedSource[R]) error {
	named := log.WithValues("controller", name)
	ctrl, err := controller.NewTypedUnmanaged(name, controller.TypedOptions[R]{
		Reconciler: reconciler, MaxConcurrentReconciles: workers, ReconciliationTimeout: reconcileTimeout,
		RateLimiter:        workqueue.NewTypedItemExponentialFailureRateLimiter[R](50*time.Millisecond, maxBackoff),
		SkipNameValidation: new(true), UsePriorityQueue: new(true), Logger: log,
		LogConstructor: func(r *R) logr.Logger {
			if r == nil {
				return named
			}
			return (*r).describeTo(named)
		},
	})
	if err == nil {
		err = ctrl.Watch(from)
	}
	if err != nil {
		return fmt.Errorf("setting up the %s controller: %w", name, err)
	}
	return ctrl.Start(ctx)
}
