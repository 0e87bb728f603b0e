package controller

import (
	"context"

	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
)

type userReconciler struct{ *statusWriter }

// Reconcile writes the user's status.
func (r *userReconciler) Reconcile(ctx context.Context, req request) (reconcile.Result, error) {
	_, err := writeStatus(ctx, r.statusWriter, req, func(u *v1alpha1.PermissionUser) *v1alpha1.PermissionUserStatus { return &u.Status }, userStatus)
	return reconcile.Result{}, err
}

func userStatus(g *graph.Graph, u *graph.User, previous *v1alpha1.PermissionUserStatus) v1alpha1.PermissionUserStatus {
	status := v1alpha1.PermissionUserStatus{ID: shownID(g, u)}
	c := newConditions(u, previous.Observation)
	if !c.outOfForce(g, u) {
		c.ready()
		concerns := g.Review(u)
		c.warnOf(concerns)
		status.EffectiveCount = count(len(g.Held(u).Nodes))
		if next := u.NextChange(); next.Before(graph.Forever) {
			status.NextChange = graph.FormatInstant(next)
		}
		status.Missing, status.MissingCount = sample(concerns.Missing)
		status.Deprecated, status.DeprecatedCount = sample(concerns.Deprecated)
	}
	status.Observation = c.Observation
	return status
}
