package store

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/watch"
	toolscache "k8s.io/client-go/tools/cache"
	"sigs.k8s.io/controller-runtime/pkg/cache"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
)

const redialInterval = 250 * time.Millisecond

// CacheOptions returns the options of a cache that can feed the store.
func (s *Store) CacheOptions() cache.Options {
	return cache.Options{
		SyncPeriod: new(time.Duration(0)), // every change is an event; a resync would only repeat them
		DefaultTransform: func(item any) (any, error) {
			if object, ok := item.(metav1.Object); ok {
				shrink(object)
			}
			if next, ok := item.(*v1alpha1.PermissionPack); ok {
				s.shareLines(next)
			}
			return item, nil
		},
		NewInformer: func(source toolscache.ListerWatcher, example runtime.Object, resync time.Duration, _ toolscache.Indexers) toolscache.SharedIndexInformer {
			i := &informer{source: toolscache.ToListerWatcherWithContext(source)}
			lw := toolscache.ToListWatcherWithWatchListSemantics(&toolscache.ListWatch{ListWithContextFunc: i.list, WatchFuncWithContext: i.watch}, i)
			i.SharedIndexInformer = toolscache.NewSharedIndexInformer(lw, example, resync, toolscache.Indexers{})
			s.newest = i
			return i
		},
	}
}

// informer is a stock informer that knows whether its watch is up, and reconnects promptly.
type informer struct {
	toolscache.SharedIndexInformer
	source toolscache.ListerWatcherWithContext
	// streaming is true while a watch is open.
	streaming atomic.Bool
}

// IsWatchListSemanticsUnSupported makes the reflector list first. Loading through a watch takes several times as long.
func (*informer) IsWatchListSemanticsUnSupported() bool { return true }

// list returns every object as of now. A list from before writes that were acknowledged would not do.
func (i *informer) list(ctx context.Context, _ metav1.ListOptions) (runtime.Object, error) {
	return redial(ctx, func() (runtime.Object, error) { return i.source.ListWithContext(ctx, metav1.ListOptions{}) })
}

func (i *informer) watch(ctx context.Context, options metav1.ListOptions) (watch.Interface, error) {
	w, err := redial(ctx, func() (watch.Interface, error) { return i.source.WatchWithContext(ctx, options) })
	if err != nil {
		return nil, err
	}
	i.streaming.Store(true)
	return observedWatch{w, sync.OnceFunc(func() { i.streaming.Store(false) })}, nil
}

// redial repeats a call while the API server is away. The reflector would back off for up to a minute,
// and no write could be acknowledged in that time. The health monitor reports the outage.
func redial[T any](ctx context.Context, call func() (T, error)) (T, error) {
	for {
		result, err := call()
		var answer apierrors.APIStatus
		if err == nil || errors.As(err, &answer) && !apierrors.IsServiceUnavailable(err) && !apierrors.IsTooManyRequests(err) {
			return result, err
		}
		select {
		case <-ctx.Done():
			return result, err
		case <-time.After(redialInterval):
		}
	}
}

type observedWatch struct {
	watch.Interface
	stopped func()
}

// Stop is how the reflector ends every watch, also one that the server closed.
func (w observedWatch) Stop() {
	w.stopped()
	w.Interface.Stop()
}

// rawSource lists and watches one of our kinds, in all namespaces or in one.
type rawSource struct {
	raw       kube.Raw
	kind      graph.Kind
	namespace string
}

// ListWithContext always lists everything, as of now.
func (s rawSource) ListWithContext(ctx context.Context, _ metav1.ListOptions) (runtime.Object, error) {
	list := &metav1.List{}
	version, err := s.raw.Each(ctx, s.kind, s.namespace, "", func(object manifest.Object) {
		shrink(object) // the cache would do it only once the whole list is in memory
		list.Items = append(list.Items, runtime.RawExtension{Object: object})
	})
	list.ResourceVersion = version
	return list, err
}

func (s rawSource) WatchWithContext(ctx context.Context, options metav1.ListOptions) (watch.Interface, error) {
	return s.raw.Watch(ctx, s.kind, s.namespace, options)
}
