package store

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"
	"unique"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/watch"
	toolscache "k8s.io/client-go/tools/cache"
	"sigs.k8s.io/controller-runtime/pkg/cache"

	"github.com/folioperms/folio-perms/api/v1alpha1"
)

const redialInterval = 250 * time.Millisecond

// CacheOptions returns the options of a cache that can feed the store.
func (s *Store) CacheOptions() cache.Options {
	return cache.Options{
		SyncPeriod:       new(time.Duration(0)), // every change is an event; a resync would only repeat them
		DefaultTransform: shrink,
		NewInformer: func(source toolscache.ListerWatcher, example runtime.Object, resync time.Duration, _ toolscache.Indexers) toolscache.SharedIndexInformer {
			i := &informer{source: toolscache.ToListerWatcherWithContext(source)}
			lw := &toolscache.ListWatch{ListWithContextFunc: i.list, WatchFuncWithContext: i.watch}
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
	// streaming is true while a watch delivers changes as they happen.
	streaming atomic.Bool
}

func (i *informer) list(ctx context.Context, options metav1.ListOptions) (runtime.Object, error) {
	if options.ResourceVersion == "0" { // which would allow a list from before writes that were acknowledged
		options.ResourceVersion = ""
	}
	return redial(ctx, func() (runtime.Object, error) { return i.source.ListWithContext(ctx, options) })
}

func (i *informer) watch(ctx context.Context, options metav1.ListOptions) (watch.Interface, error) {
	source, err := redial(ctx, func() (watch.Interface, error) { return i.source.WatchWithContext(ctx, options) })
	if err != nil {
		return nil, err
	}
	i.streaming.Store(options.SendInitialEvents == nil || !*options.SendInitialEvents)
	w := &observedWatch{informer: i, source: source, events: make(chan watch.Event, 64), stopped: make(chan struct{})}
	go w.relay()
	return w, nil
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
	informer *informer
	source   watch.Interface
	events   chan watch.Event

	mu      sync.Mutex
	stopped chan struct{}
}

func (w *observedWatch) ResultChan() <-chan watch.Event { return w.events }

// Stop is how the reflector ends every watch, also one that the server closed.
func (w *observedWatch) Stop() {
	w.whileOpen(func() {
		close(w.stopped)
		w.informer.streaming.Store(false)
	})
	w.source.Stop()
}

func (w *observedWatch) whileOpen(do func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	select {
	case <-w.stopped:
	default:
		do()
	}
}

func (w *observedWatch) relay() {
	defer close(w.events)
	for event := range w.source.ResultChan() {
		if o, ok := event.Object.(metav1.Object); ok && event.Type == watch.Bookmark && o.GetAnnotations()[metav1.InitialEventsAnnotationKey] == "true" {
			w.whileOpen(func() { w.informer.streaming.Store(true) })
		}
		select {
		case w.events <- event:
		case <-w.stopped:
			return
		}
	}
}

// shrink drops what the operator never reads and shares repeated text, since every patron has an object.
func shrink(item any) (any, error) {
	object, ok := item.(metav1.Object)
	if !ok || object.GetManagedFields() == nil { // shrunk already, and perhaps being read
		return item, nil
	}
	object.SetManagedFields(nil)
	delete(object.GetAnnotations(), corev1.LastAppliedConfigAnnotation)
	object.SetNamespace(intern(object.GetNamespace()))
	switch o := item.(type) {
	case *v1alpha1.Permission:
		shrinkShared(&o.TypeMeta, &o.Status.Observation)
		share(&o.Spec.PermissionName, o.Name)
		share(&o.Status.ID, o.Spec.ID)
	case *v1alpha1.PermissionUser:
		shrinkShared(&o.TypeMeta, &o.Status.Observation)
		share(&o.Spec.UserID, o.Name)
		share(&o.Status.ID, o.Spec.ID)
		if audit := o.Spec.Audit; audit != nil {
			share(&audit.UpdatedDate, audit.CreatedDate)
		}
	}
	return item, nil
}

func shrinkShared(kind *metav1.TypeMeta, status *v1alpha1.Observation) {
	kind.APIVersion, kind.Kind = intern(kind.APIVersion), intern(kind.Kind)
	for i := range status.Conditions {
		c := &status.Conditions[i]
		c.Type, c.Status, c.Reason, c.Message = intern(c.Type), intern(c.Status), intern(c.Reason), intern(c.Message)
	}
}

func intern[S ~string](s S) S { return unique.Make(s).Value() }

func share(s *string, same string) {
	if *s == same {
		*s = same
	}
}
