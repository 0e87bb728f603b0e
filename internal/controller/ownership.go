package controller

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/go-logr/logr"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/store"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// ownershipRequest names an object of any kind.
type ownershipRequest struct {
	Tenant tenant.ID
	graph.Ref
	// Edited says that the object was seen to change while its audit did not.
	Edited bool
	// Revoked is a name that it was seen to lose during a rename.
	Revoked string
}

func (r ownershipRequest) describeTo(log logr.Logger) logr.Logger {
	return log.WithValues("tenant", string(r.Tenant), "kind", string(r.Kind), "name", r.ObjectName)
}

// ownershipReconciler has a queue of its own, because access waits for it and must not wait behind statuses.
type ownershipReconciler struct {
	store   *store.Store
	service *service.Service
}

// Reconcile does what the laws of ownership ask for one object.
func (r ownershipReconciler) Reconcile(ctx context.Context, req ownershipRequest) (reconcile.Result, error) {
	if gone := r.store.View(req.Tenant, func(*graph.Graph) error { return nil }); fault.IsRefusal(gone) {
		return reconcile.Result{}, nil
	}
	if req.Edited {
		return reconcile.Result{}, r.service.NoteEdit(ctx, req.Tenant, req.Ref)
	}
	if req.Revoked != "" {
		return reconcile.Result{}, r.service.NoteRevocation(ctx, req.Tenant, req.Ref, req.Revoked)
	}
	return reconcile.Result{}, r.service.KeepLaws(ctx, req.Tenant, req.Ref)
}

// ownershipSource queues the objects about which something is due.
type ownershipSource struct {
	store *store.Store
	log   logr.Logger
	queue workqueue.TypedRateLimitingInterface[ownershipRequest]

	mu sync.Mutex
	// shaken are the tenants whose permissions or modules have changed since the last review.
	shaken map[tenant.ID]bool
}

func (*ownershipSource) String() string { return "ownership" }

// Start implements source.TypedSource.
func (s *ownershipSource) Start(ctx context.Context, queue workqueue.TypedRateLimitingInterface[ownershipRequest]) error {
	s.queue, s.shaken = queue, map[tenant.ID]bool{}
	s.store.Subscribe(ctx, s.notice)
	s.store.Each(func(id tenant.ID, g *graph.Graph) { s.addDue(id, g, ownership.Watched(g)) })
	go wait.UntilWithContext(ctx, func(context.Context) { s.review() }, rippleInterval)
	return nil
}

func (s *ownershipSource) addDue(id tenant.ID, g *graph.Graph, records []graph.Record) {
	now := time.Now()
	for _, record := range records {
		if len(ownership.Due(g, record, now).Changes) > 0 {
			s.queue.Add(ownershipRequest{Tenant: id, Ref: graph.RefOf(record)})
		}
	}
}

func (s *ownershipSource) notice(n store.Notice) {
	if n.Old == n.New || n.ByClock || n.Kind == graph.KindRule {
		return
	}
	for _, ref := range n.Rivals {
		s.queue.Add(ownershipRequest{Tenant: n.Tenant, Ref: ref})
	}
	if n.New != nil && (len(n.Rivals) > 0 || !ownership.IsBare(n.New)) {
		s.queue.Add(ownershipRequest{Tenant: n.Tenant, Ref: n.Ref})
	}
	if n.New != nil && n.New.Stored().Auditing == graph.UnsealedAudit && ownership.PassesAudit(n.Change) && n.Old.Stored().UID == n.New.Stored().UID {
		s.queue.Add(ownershipRequest{Tenant: n.Tenant, Ref: n.Ref, Edited: true})
	}
	if n.Old != nil && n.New != nil {
		s.addRevoked(n)
	}
	if n.Kind != graph.KindUser {
		s.shake(n.Tenant)
	}
}

func (s *ownershipSource) addRevoked(n store.Notice) {
	lost := namelist.Without(graph.Named(n.Old), graph.Named(n.New))
	if len(lost) == 0 {
		return
	}
	err := s.store.View(n.Tenant, func(g *graph.Graph) error {
		for _, rename := range g.RenamesUnderWay(n.New) {
			if slices.Contains(lost, rename.Add) {
				s.queue.Add(ownershipRequest{Tenant: n.Tenant, Ref: n.Ref, Revoked: rename.Add})
			}
		}
		return nil
	})
	if err != nil {
		s.log.Error(err, "looking for renames that would undo a revocation", "tenant", string(n.Tenant))
	}
}

func (s *ownershipSource) shake(id tenant.ID) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.shaken[id] = true
}

func (s *ownershipSource) review() {
	s.mu.Lock()
	shaken := s.shaken
	s.shaken = map[tenant.ID]bool{}
	s.mu.Unlock()
	for id := range shaken {
		err := s.store.View(id, func(g *graph.Graph) error {
			s.addDue(id, g, ownership.Watched(g))
			return nil
		})
		if fault.KindOf(err) == fault.Unavailable {
			s.shake(id)
		} else if err != nil {
			s.log.V(1).Info("dropping ownership work for a tenant that is gone", "reason", err.Error())
		}
	}
}
