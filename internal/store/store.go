// Package store keeps one graph for each tenant in step with Kubernetes: cache events in, writes out,
// and the barrier that makes a write visible before it is acknowledged.
package store

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-logr/logr"
	"k8s.io/client-go/tools/events"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Peers are the other replicas.
type Peers interface {
	// Await returns once they show the writes, or have been waited for long enough.
	Await(ctx context.Context, namespace string, receipts []kube.Receipt)
	// Insist returns an error unless all of them show the writes.
	Insist(ctx context.Context, namespace string, receipts []kube.Receipt) error
	// MissingPacks names one that would answer for a tenant without its packed records, if there is any.
	MissingPacks(namespace string) string
}

// Options configure a Store.
type Options struct {
	Prefix tenant.Prefix
	// Tenants limits the store to these. Empty means all.
	Tenants []tenant.ID
	// MaxStaleness makes reads fail once the graphs may be older than this. Zero means never.
	MaxStaleness time.Duration
	// Pack is what the tenants that the store creates pack.
	Pack pack.Setting
	// ReadsPacks and ReadsRules are false if the cluster has no such kind.
	ReadsPacks, ReadsRules bool
	// Client must not read from a cache.
	Client client.Client
	Peers  Peers
	Log    logr.Logger
}

// Store holds the graphs of all tenants.
type Store struct {
	Options
	recorder events.EventRecorder
	raw      kube.Raw
	// newest is the informer that a cache made last. A cache for one namespace does not hand it out itself.
	newest    *informer
	feeds     map[feedKey]*feed
	loaded    atomic.Bool
	health    health
	deletions deletions
	// writeSlots bounds the requests in flight, since the client has no rate limit.
	writeSlots chan struct{}

	mu          sync.RWMutex
	tenants     map[tenant.ID]*tenantState
	subscribers map[*func(Notice)]bool
}

type tenantState struct {
	exists atomic.Bool
	mu     sync.RWMutex
	graph  *graph.Graph
	packing
}

// New returns a Store that answers nothing until it has been attached to a manager and that has started.
func New(options Options) *Store {
	s := &Store{
		Options: options, feeds: map[feedKey]*feed{}, writeSlots: make(chan struct{}, maxWritesInFlight),
		tenants: map[tenant.ID]*tenantState{}, subscribers: map[*func(Notice)]bool{},
	}
	s.health.init()
	return s
}

func (s *Store) state(id tenant.ID) *tenantState {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.tenants[id]
}

func (s *Store) states() map[tenant.ID]*tenantState {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return maps.Clone(s.tenants)
}

func (s *Store) ensureState(id tenant.ID) *tenantState {
	if state := s.state(id); state != nil {
		return state
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.tenants[id] == nil {
		s.tenants[id] = &tenantState{graph: graph.New(string(id)), packing: s.newPacking(id)}
	}
	return s.tenants[id]
}

func (s *Store) serves(id tenant.ID) bool {
	return len(s.Tenants) == 0 || slices.Contains(s.Tenants, id)
}

// Ready returns why the store cannot answer, if it cannot.
func (s *Store) Ready() error {
	if !s.loaded.Load() {
		return fault.Unavailable.New("the service is starting and has not loaded its data yet")
	}
	if s.MaxStaleness > 0 {
		if age := s.Staleness(); age > s.MaxStaleness {
			return fault.Unavailable.New("this replica has been cut off from its store for %s, which is past its staleness limit of %s",
				age.Round(time.Second), s.MaxStaleness)
		}
	}
	return nil
}

// View calls read while the tenant's graph stands still, at the present moment. It never calls the API server.
// Changes to every tenant may wait behind read, so long work belongs on a graph.Snapshot.
func (s *Store) View(id tenant.ID, read func(*graph.Graph) error) error {
	if err := s.Ready(); err != nil {
		return err
	}
	state := s.state(id)
	if state == nil || !state.exists.Load() {
		if err := s.checkTenant(id); err != nil {
			return err
		}
		return unknownTenant(id)
	}
	for state.mu.RLock(); state.graph.HasDates() && !state.graph.Shows(time.Now()); state.mu.RLock() {
		state.mu.RUnlock()
		s.keepTime(state)
	}
	defer state.mu.RUnlock()
	return read(state.graph)
}

func (s *Store) checkTenant(id tenant.ID) error {
	if err := s.Prefix.Check(id); err != nil {
		return err
	}
	if !s.serves(id) {
		return fault.Invalid.New("tenant %s is not served by this deployment", usertext.Quote(string(id)))
	}
	return nil
}

func unknownTenant(id tenant.ID) error {
	return absent{fault.Invalid.New("tenant %s does not exist", usertext.Quote(string(id)))}
}

// Each calls read for the graph of every tenant, once all are loaded.
func (s *Store) Each(read func(tenant.ID, *graph.Graph)) {
	if !s.loaded.Load() {
		return
	}
	for id, state := range s.states() {
		if state.exists.Load() {
			state.mu.RLock()
			read(id, state.graph)
			state.mu.RUnlock()
		}
	}
}

// Object returns the cache's copy of an object, which the caller must not change, or nil. A packed record has none.
func (s *Store) Object(id tenant.ID, ref graph.Ref) manifest.Object {
	namespace := s.Prefix.Namespace(id)
	if f := s.feed(ref.Kind, namespace); f != nil {
		return f.get(namespace, ref.ObjectName)
	}
	return nil
}

// Notice says that an object was written or removed, if only in its status.
type Notice struct {
	Tenant tenant.ID
	graph.Ref
	// Change has the same Old and New if the write left the record as it was.
	graph.Change
	graph.Effects
	// Packed is true if the record has no object, and so no status.
	Packed bool
	// ByClock is true if no write but a temporary grant's start or end made the change.
	ByClock bool
	// Writer is the field manager, other than ours, that last wrote the object, if that is known.
	Writer string
}

// Subscribe calls notify after each change to a graph, until ctx ends. notify must be quick.
func (s *Store) Subscribe(ctx context.Context, notify func(Notice)) {
	// The map is replaced rather than changed, so that publish can use it without the lock.
	update := func(change func(map[*func(Notice)]bool)) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.subscribers = maps.Clone(s.subscribers)
		change(s.subscribers)
	}
	update(func(all map[*func(Notice)]bool) { all[&notify] = true })
	context.AfterFunc(ctx, func() { update(func(all map[*func(Notice)]bool) { delete(all, &notify) }) })
}

func (s *Store) publish(notice Notice) {
	s.mu.RLock()
	subscribers := s.subscribers
	s.mu.RUnlock()
	for notify := range subscribers {
		(*notify)(notice)
	}
}

// Objects returns the names of the objects of a kind, by tenant.
func (s *Store) Objects(kind graph.Kind) map[tenant.ID][]string {
	names := map[tenant.ID][]string{}
	for key, f := range s.feeds {
		if key.kind != kind {
			continue
		}
		for _, key := range f.GetStore().ListKeys() {
			namespace, name, _ := strings.Cut(key, "/")
			if id, ok := s.Prefix.Tenant(namespace); ok && s.serves(id) {
				names[id] = append(names[id], name)
			}
		}
	}
	return names
}
