package controller

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/metrics"
	"github.com/folioperms/folio-perms/internal/policy"
	"github.com/folioperms/folio-perms/internal/store"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

const (
	// judgeDelay gathers the changes to a tenant, since each judgement walks all that everyone holds.
	judgeDelay = 2 * time.Second
	// maxRuleWait keeps a timer from missing the end of an exception by as much as the clock was set.
	maxRuleWait      = time.Hour
	maxViolationText = 1024
)

// ruleReconciler judges all rules of a tenant at once.
type ruleReconciler struct{ *statusWriter }

// Reconcile writes the rules' statuses and their metric.
func (r *ruleReconciler) Reconcile(ctx context.Context, req request) (reconcile.Result, error) {
	var snapshot *graph.Snapshot
	err := r.store.View(req.Tenant, func(g *graph.Graph) error {
		snapshot = g.Snapshot()
		return nil
	})
	if fault.IsRefusal(err) { // the tenant is gone
		metrics.Violations.DeletePartialMatch(prometheus.Labels{"tenant": string(req.Tenant)})
		return reconcile.Result{}, nil
	} else if err != nil {
		return reconcile.Result{}, err
	}
	judge, byRule := policy.New(snapshot, time.Now(), nil), map[string][]policy.Violation{}
	for _, v := range judge.All() {
		byRule[v.Rule] = append(byRule[v.Rule], v)
	}
	if req.ObjectName != "" { // a rule was deleted
		metrics.Violations.DeleteLabelValues(string(req.Tenant), req.ObjectName)
	}
	for _, rule := range snapshot.Rules() {
		metrics.Violations.WithLabelValues(string(req.Tenant), rule.ObjectName).Set(float64(len(byRule[rule.ObjectName])))
	}
	for _, rule := range snapshot.Rules() {
		err = errors.Join(err, r.report(ctx, req.Tenant, rule, byRule[rule.ObjectName]))
	}
	if next := judge.NextChange(); err == nil && next.Before(graph.Forever) {
		return reconcile.Result{RequeueAfter: max(min(time.Until(next), maxRuleWait), time.Millisecond)}, nil
	}
	return reconcile.Result{}, err
}

func (r *ruleReconciler) report(ctx context.Context, id tenant.ID, judged *graph.Rule, violations []policy.Violation) error {
	var news string
	written, err := writeStatus(ctx, r.statusWriter, request{id, judged.ObjectName},
		func(o *v1alpha1.PermissionRule) *v1alpha1.PermissionRuleStatus { return &o.Status },
		func(_ *graph.Graph, rule *graph.Rule, previous *v1alpha1.PermissionRuleStatus) v1alpha1.PermissionRuleStatus {
			if rule != judged { // it is queued again
				return *previous
			}
			status := ruleStatus(rule, previous, violations)
			if status.ViolationCount > previous.ViolationCount {
				news = meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionViolated).Message
			}
			return status
		})
	if written && news != "" {
		r.store.Announce(id, judged, graph.Event{Warning: true, Reason: v1alpha1.ConditionViolated, Message: news})
	}
	return err
}

// ruleStatus is Ready whatever the violations, so that none holds up a sync.
func ruleStatus(rule *graph.Rule, previous *v1alpha1.PermissionRuleStatus, violations []policy.Violation) v1alpha1.PermissionRuleStatus {
	status := v1alpha1.PermissionRuleStatus{ViolationCount: count(len(violations))}
	for _, v := range violations[:min(len(violations), v1alpha1.MaxStatusViolations)] {
		status.Violations = append(status.Violations, usertext.Cut(v.Explain(usertext.Printable, usertext.Printable), maxViolationText))
	}
	c := newConditions(rule, previous.Observation)
	if c.ready(); len(violations) == 0 {
		c.set(v1alpha1.ConditionViolated, metav1.ConditionFalse, "Kept", "Nobody breaks the rule")
	} else {
		c.set(v1alpha1.ConditionViolated, metav1.ConditionTrue, "Broken", usertext.Count(len(violations), "violation")+", such as: "+status.Violations[0])
	}
	status.Observation = c.Observation
	return status
}

// source queues a tenant that has rules when its access changes.
func (r *ruleReconciler) source() source.TypedSource[request] {
	return source.TypedFunc[request](func(ctx context.Context, queue workqueue.TypedRateLimitingInterface[request]) error {
		var ruled sync.Map
		judgeAfter := func(id tenant.ID, delay time.Duration) {
			ruled.Store(id, true)
			queue.AddAfter(request{Tenant: id}, delay)
		}
		r.store.Subscribe(ctx, func(n store.Notice) {
			switch _, hasRules := ruled.Load(n.Tenant); {
			case n.Kind == graph.KindRule && n.New == nil:
				queue.Add(request{n.Tenant, n.ObjectName})
			case n.Kind == graph.KindRule:
				judgeAfter(n.Tenant, rippleInterval)
			case hasRules && n.Old != n.New && (n.Kind != graph.KindUser || len(graph.Named(n.Old))+len(graph.Named(n.New))+len(n.Rivals) > 0):
				judgeAfter(n.Tenant, judgeDelay)
			}
		})
		r.store.Each(func(id tenant.ID, g *graph.Graph) {
			if len(g.Rules()) > 0 {
				judgeAfter(id, rippleInterval) // modules that came with the rules are applied first
			}
		})
		return nil
	})
}
