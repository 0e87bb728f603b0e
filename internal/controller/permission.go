package controller

import (
	"context"
	"errors"

	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/service"
)

type permissionReconciler struct {
	*statusWriter
	service *service.Service
}

// Reconcile finishes a delete or purge that the permission is the marker of, and writes its status.
func (r *permissionReconciler) Reconcile(ctx context.Context, req request) (reconcile.Result, error) {
	var marked bool
	err := view(r.statusWriter, req, func(_ *graph.Graph, p *graph.Permission) { marked = p.Removal != nil })
	if err == nil && marked {
		err = r.service.Finish(ctx, req.Tenant, refOf[*graph.Permission](req))
	}
	_, statusErr := writeStatus(ctx, r.statusWriter, req, func(p *v1alpha1.Permission) *v1alpha1.PermissionStatus { return &p.Status }, permissionStatus)
	return reconcile.Result{}, errors.Join(err, statusErr)
}

func permissionStatus(g *graph.Graph, p *graph.Permission, previous *v1alpha1.PermissionStatus) v1alpha1.PermissionStatus {
	status := v1alpha1.PermissionStatus{ID: shownID(g, p)}
	c := newConditions(p, previous.Observation)
	if !c.outOfForce(g, p) {
		if p.Removal != nil {
			c.notReady(v1alpha1.ConditionReconciling, reasonRemoving, "It is the marker of a delete or purge that has not finished")
		} else {
			c.ready()
		}
		n := g.Lookup(p.Name)
		status.ChildOf, status.ChildOfCount = sample(graph.Names(n.Parents()))
		status.GrantedToCount = count(n.HolderCount())
		for id := range g.Snapshot().GrantedTo(n) { // in order already, which spares sorting every patron under the lock
			if status.GrantedTo = append(status.GrantedTo, id); len(status.GrantedTo) == v1alpha1.MaxStatusEntries {
				break
			}
		}
		if status.Deprecated = n.Deprecated(); !status.Deprecated {
			c.warnOf(g.Review(p))
		}
	}
	status.Observation = c.Observation
	return status
}
