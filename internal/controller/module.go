package controller

import (
	"context"
	"errors"

	"k8s.io/apimachinery/pkg/api/meta"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/store"
)

type moduleReconciler struct {
	*statusWriter
	service *service.Service
}

// Reconcile puts the module's definition in force, and writes its status.
func (r *moduleReconciler) Reconcile(ctx context.Context, req request) (reconcile.Result, error) {
	var tried *graph.Module
	if err := view(r.statusWriter, req, func(_ *graph.Graph, m *graph.Module) { tried = m }); tried == nil {
		return reconcile.Result{}, err
	}
	failure := r.service.ReconcileModule(ctx, req.Tenant, tried.Name)

	var newlyRefused bool
	written, err := writeStatus(ctx, r.statusWriter, req,
		func(m *v1alpha1.PermissionModule) *v1alpha1.PermissionModuleStatus { return &m.Status },
		func(g *graph.Graph, m *graph.Module, previous *v1alpha1.PermissionModuleStatus) v1alpha1.PermissionModuleStatus {
			if m.Generation != tried.Generation { // the failure is not about this spec, which is queued already
				return *previous
			}
			status := moduleStatus(g, m, previous, failure)
			newlyRefused = refusalOf(&status) != "" && refusalOf(&status) != refusalOf(previous)
			return status
		})
	if written && newlyRefused {
		r.store.Announce(req.Tenant, tried, service.CollisionEvent(failure))
	}
	if service.IsCollision(failure) { // not retried: the change that ends it queues the module again
		failure = nil
	}
	return reconcile.Result{}, errors.Join(failure, err)
}

func refusalOf(status *v1alpha1.PermissionModuleStatus) string {
	if c := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionStalled); c != nil && c.Reason == reasonCollision {
		return c.Message
	}
	return ""
}

func moduleStatus(g *graph.Graph, m *graph.Module, previous *v1alpha1.PermissionModuleStatus, failure error) v1alpha1.PermissionModuleStatus {
	var status v1alpha1.PermissionModuleStatus
	c := newConditions(m, previous.Observation)
	if !c.outOfForce(g, m) {
		switch {
		case service.IsCollision(failure):
			c.notReady(v1alpha1.ConditionStalled, reasonCollision, failure.Error())
		case fault.IsRefusal(failure) || service.IsBlocked(failure):
			c.notReady(v1alpha1.ConditionStalled, reasonRefused, fault.Message(failure))
		case failure != nil:
			c.notReady(v1alpha1.ConditionReconciling, reasonInstalling, fault.Message(failure))
		case m.Install != nil || !m.Accepted():
			c.notReady(v1alpha1.ConditionReconciling, reasonInstalling, "Its permissions are being written")
		default:
			c.ready()
			c.warn(v1alpha1.ConditionForeignNames, "OwnedElsewhere", "The module lists these names but does not own them", foreignNames(g, m))
		}
		for _, n := range g.Owned(m.Name) {
			if n.Deprecated() {
				status.DeprecatedCount++
			} else {
				status.PermissionCount++
			}
		}
	}
	status.Observation = c.Observation
	return status
}

func foreignNames(g *graph.Graph, m *graph.Module) (names []string) {
	for _, entry := range m.Effective() {
		if p := g.Permission(entry.PermissionName); p == nil || p.ModuleName != m.Name {
			names = append(names, entry.PermissionName)
		}
	}
	return names
}

// announceRemovedModules raises the event that no reconcile can, since the object is gone by then.
func announceRemovedModules(ctx context.Context, c Controllers) {
	c.Store.Subscribe(ctx, func(n store.Notice) {
		if m, ok := n.Old.(*graph.Module); ok && n.New == nil {
			if err := c.Service.ModuleRemoved(n.Tenant, m); err != nil {
				c.Log.Error(err, "announcing the removal of a module", "tenant", string(n.Tenant), "module", m.Name)
			}
		}
	})
}
