package controller

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/go-logr/logr"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/controller/priorityqueue"
	"sigs.k8s.io/controller-runtime/pkg/handler"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/store"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// rippleInterval gathers the indirect effects of changes: granting a set to a thousand users rewrites its status a few times.
const rippleInterval = 500 * time.Millisecond

// graphSource queues the objects of one kind whose status may be out of date. It listens to the graph
// rather than to the cache, so a reconciler never runs ahead of what it reads.
type graphSource struct {
	store *store.Store
	kind  graph.Kind
	log   logr.Logger
	queue priorityqueue.PriorityQueue[request]

	mu      sync.Mutex
	ripples map[tenant.ID]*ripple
}

// ripple holds the names that changes to a tenant have touched.
type ripple struct {
	relisted, redefined namelist.Set
	// catalogue is set when a permission or a module changed, which may end another module's collision.
	catalogue bool
}

func (s *graphSource) String() string { return "graph of " + string(s.kind) }

// Start implements source.TypedSource.
func (s *graphSource) Start(ctx context.Context, queue workqueue.TypedRateLimitingInterface[request]) error {
	var ok bool
	if s.queue, ok = queue.(priorityqueue.PriorityQueue[request]); !ok {
		return errors.New("the controller needs a priority queue")
	}
	s.ripples = map[tenant.ID]*ripple{}
	s.store.Subscribe(ctx, s.notice)
	s.store.Each(func(id tenant.ID, g *graph.Graph) {
		for _, record := range g.Marked() {
			s.add(0, id, graph.RefOf(record))
		}
	})
	for id, names := range s.store.Objects(s.kind) {
		for _, name := range names {
			s.add(handler.LowPriority, id, graph.Ref{Kind: s.kind, ObjectName: name})
		}
	}
	go wait.UntilWithContext(ctx, func(context.Context) { s.spread() }, rippleInterval)
	return nil
}

func (s *graphSource) add(priority int, id tenant.ID, refs ...graph.Ref) {
	for _, ref := range refs {
		if ref.Kind == s.kind && s.store.Object(id, ref) != nil { // a packed record has no status
			s.queue.AddWithOpts(priorityqueue.AddOpts{Priority: &priority}, request{id, ref.ObjectName})
		}
	}
}

func (s *graphSource) notice(n store.Notice) {
	if n.New != nil && !n.Packed {
		s.add(0, n.Tenant, n.Ref)
	}
	s.add(0, n.Tenant, n.Rivals...)
	if catalogue := n.Kind != graph.KindUser && n.Kind != graph.KindRule && n.Old != n.New; catalogue || len(n.Relisted) > 0 {
		s.gather(n.Tenant, n.Relisted, n.Redefined, catalogue)
	}
}

func (s *graphSource) gather(id tenant.ID, relisted, redefined []string, catalogue bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ripples[id] == nil {
		s.ripples[id] = &ripple{relisted: namelist.Set{}, redefined: namelist.Set{}}
	}
	s.ripples[id].catalogue = s.ripples[id].catalogue || catalogue
	for _, name := range relisted {
		s.ripples[id].relisted[name] = true
	}
	for _, name := range redefined {
		s.ripples[id].redefined[name] = true
	}
}

func (s *graphSource) spread() {
	s.mu.Lock()
	ripples := s.ripples
	s.ripples = map[tenant.ID]*ripple{}
	s.mu.Unlock()

	for id, r := range ripples {
		relisted, redefined := slices.Collect(maps.Keys(r.relisted)), slices.Collect(maps.Keys(r.redefined))
		var refs []graph.Ref
		err := s.store.View(id, func(g *graph.Graph) error {
			if s.kind != graph.KindModule {
				refs = affected(g, relisted, redefined)
			} else if r.catalogue {
				for _, m := range g.Modules() {
					refs = append(refs, graph.RefOf(m))
				}
			}
			return nil
		})
		s.add(handler.LowPriority, id, refs...)
		if fault.KindOf(err) == fault.Unavailable {
			s.gather(id, relisted, redefined, r.catalogue)
		} else if err != nil {
			s.log.V(1).Info("dropping status work for a tenant that is gone", "reason", err.Error())
		}
	}
}

// affected returns the permissions and users whose status depends on the names.
func affected(g *graph.Graph, relisted, redefined []string) []graph.Ref {
	var refs []graph.Ref
	for _, name := range slices.Concat(relisted, redefined) {
		if p := g.Permission(name); p != nil {
			refs = append(refs, graph.RefOf(p))
		}
	}
	return slices.AppendSeq(refs, maps.Keys(g.Dependents(redefined)))
}
