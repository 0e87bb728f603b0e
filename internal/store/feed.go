package store

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/wait"
	toolscache "k8s.io/client-go/tools/cache"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/manager"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
)

// kindNamespace is watched beside our own kinds, because a tenant exists when its namespace does.
const kindNamespace graph.Kind = "Namespace"

// feedKey has no namespace when the feed covers all.
type feedKey struct {
	kind      graph.Kind
	namespace string
}

// feed is one informer on its way into the graphs.
type feed struct {
	*informer
	handler toolscache.ResourceEventHandlerRegistration

	mu sync.Mutex
	// moved is closed at the next event. It exists only while someone waits.
	moved chan struct{}
}

func newNamespace(name string) *metav1.PartialObjectMetadata {
	namespace := &metav1.PartialObjectMetadata{ObjectMeta: metav1.ObjectMeta{Name: name}}
	namespace.SetGroupVersionKind(corev1.SchemeGroupVersion.WithKind(string(kindNamespace)))
	return namespace
}

// Attach feeds the store from the manager's cache, which must have been made with s.CacheOptions.
// A store limited to some tenants adds a cache for each, and so holds nothing of the others.
func (s *Store) Attach(ctx context.Context, mgr manager.Manager) error {
	s.recorder = mgr.GetEventRecorder("folio-perms")
	if err := s.watch(ctx, mgr.GetCache(), feedKey{kind: kindNamespace}, newNamespace("")); err != nil {
		return err
	}
	caches := map[string]cache.Cache{}
	if len(s.Tenants) == 0 {
		caches[metav1.NamespaceAll] = mgr.GetCache()
	}
	for _, id := range s.Tenants {
		options, namespace := s.CacheOptions(), s.Prefix.Namespace(id)
		options.Scheme, options.Mapper, options.HTTPClient = mgr.GetScheme(), mgr.GetRESTMapper(), mgr.GetHTTPClient()
		options.DefaultNamespaces = map[string]cache.Config{namespace: {}}
		c, err := cache.New(mgr.GetConfig(), options)
		if err == nil {
			err = mgr.Add(c)
		}
		if err != nil {
			return fmt.Errorf("making the cache of tenant %s: %w", id, err)
		}
		caches[namespace] = c
	}
	var err error
	if s.raw, err = kube.NewRaw(mgr.GetConfig()); err != nil {
		return err
	}
	kinds := graph.Kinds
	if s.ReadsPacks {
		kinds = append(slices.Clip(kinds), manifest.KindPack)
	}
	if s.ReadsRules {
		kinds = append(slices.Clip(kinds), graph.KindRule)
	}
	for namespace, c := range caches {
		for _, kind := range kinds {
			if err := s.watch(ctx, c, feedKey{kind, namespace}, manifest.New(kind)); err != nil {
				return err
			}
			s.newest.source = rawSource{s.raw, kind, namespace}
		}
	}
	return mgr.Add(manager.RunnableFunc(s.run))
}

func (s *Store) watch(ctx context.Context, c cache.Cache, key feedKey, example manifest.Object) error {
	s.newest = nil
	_, err := c.GetInformer(ctx, example, cache.BlockUntilSynced(false))
	if err != nil {
		return fmt.Errorf("watching %s: %w", key.kind, err)
	}
	f := &feed{informer: s.newest}
	if f.informer == nil {
		return fmt.Errorf("watching %s: the cache was not made with CacheOptions", key.kind)
	}
	handle := func(object any) {
		name, err := toolscache.DeletionHandlingObjectToName(object)
		if err != nil {
			s.Log.Error(err, "ignoring an event that names no object", "kind", key.kind)
			return
		}
		s.health.heard()
		s.sync(f, key.kind, name.Namespace, name.Name)
		f.wake()
	}
	f.handler, err = f.AddEventHandler(toolscache.ResourceEventHandlerFuncs{
		AddFunc: handle, UpdateFunc: func(_, object any) { handle(object) },
		DeleteFunc: func(object any) {
			handle(object)
			if last, ok := object.(*v1alpha1.PermissionPack); ok {
				s.packDeleted(last)
			}
		},
	})
	if err != nil {
		return fmt.Errorf("watching %s: %w", key.kind, err)
	}
	s.feeds[key] = f
	return nil
}

// run waits until the graphs are whole, and watches their freshness until ctx ends.
func (s *Store) run(ctx context.Context) error {
	var monitors sync.WaitGroup
	defer monitors.Wait()
	monitors.Go(func() { s.monitor(ctx) })
	err := wait.PollUntilContextCancel(ctx, 10*time.Millisecond, true, func(context.Context) (bool, error) {
		return s.synced() && s.debtsPaid(), nil
	})
	if err == nil {
		s.review()
		monitors.Go(func() { wait.UntilWithContext(ctx, func(context.Context) { s.review() }, heartbeatInterval) })
		s.health.fresh(time.Now())
		s.loaded.Store(true)
	}
	return nil // the wait fails only when ctx ends
}

func (s *Store) synced() bool {
	for _, f := range s.feeds {
		if !f.handler.HasSynced() {
			return false
		}
	}
	return true
}

// feed returns the feed that covers a namespace, or nil.
func (s *Store) feed(kind graph.Kind, namespace string) *feed {
	if f := s.feeds[feedKey{kind: kind}]; f != nil {
		return f
	}
	return s.feeds[feedKey{kind, namespace}]
}

func (f *feed) get(namespace, name string) manifest.Object {
	item, _, _ := f.GetStore().GetByKey(toolscache.NewObjectName(namespace, name).String()) // a map look-up, which cannot fail
	object, _ := item.(manifest.Object)
	return object
}

func (f *feed) next() <-chan struct{} {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.moved == nil {
		f.moved = make(chan struct{})
	}
	return f.moved
}

func (f *feed) wake() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.moved != nil {
		close(f.moved)
		f.moved = nil
	}
}

// version is the one up to which the cache has all writes. It has none until it is loaded.
func (f *feed) version() string { return f.GetStore().LastStoreSyncResourceVersion() }
