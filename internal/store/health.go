package store

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/wait"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/internal/kube"
)

const (
	heartbeatInterval = time.Second
	// awayAfter is the silence after which writes fail at once. It leaves room to answer within five seconds.
	awayAfter = 3500 * time.Millisecond
)

var errAway = errors.New("the API server does not answer")

// health knows when the API server last answered, and when the graphs were last known to be current.
type health struct {
	start time.Time
	// Both count from start, which keeps them on the monotonic clock.
	lastHeard, lastFresh atomic.Int64

	mu sync.Mutex
	// contact ends when the API server is found to be away.
	contact context.Context
	lose    context.CancelFunc
	// debts are acknowledged writes that the graphs have yet to show.
	debts map[debt]bool
}

type debt struct {
	namespace string
	kube.Receipt
}

func (h *health) init() {
	h.start, h.debts = time.Now(), map[debt]bool{}
	h.contact, h.lose = context.WithCancel(context.Background())
}

func (h *health) heard() { h.lastHeard.Store(int64(time.Since(h.start))) }

func (h *health) fresh(at time.Time) { h.lastFresh.Store(int64(at.Sub(h.start))) }

func (h *health) since(moment *atomic.Int64) time.Duration {
	return time.Since(h.start) - time.Duration(moment.Load())
}

// setAway reports whether that is news.
func (h *health) setAway(away bool) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	if away == (h.contact.Err() != nil) {
		return false
	}
	if h.lose(); !away {
		h.contact, h.lose = context.WithCancel(context.Background())
	}
	return true
}

// whileInContact returns a context that also ends when the API server is found to be away.
func (h *health) whileInContact(ctx context.Context) (context.Context, context.CancelFunc) {
	h.mu.Lock()
	contact := h.contact
	h.mu.Unlock()
	ctx, cancel := context.WithCancelCause(ctx)
	if contact.Err() != nil {
		cancel(errAway)
	}
	stop := context.AfterFunc(contact, func() { cancel(errAway) })
	return ctx, func() {
		stop()
		cancel(nil)
	}
}

// Staleness is how old the graphs may be. It is zero while the watches are up and the API server answers.
func (s *Store) Staleness() time.Duration {
	if age := s.health.since(&s.health.lastFresh); age > 2*heartbeatInterval {
		return age
	}
	return 0
}

func (s *Store) monitor(ctx context.Context) {
	s.health.heard()
	var lastErr atomic.Pointer[error]
	lastErr.Store(&errAway)
	var heartbeats sync.WaitGroup
	defer heartbeats.Wait()
	heartbeats.Go(func() {
		wait.UntilWithContext(ctx, func(ctx context.Context) {
			if err := s.heartbeat(ctx); err != nil {
				lastErr.Store(&err)
			}
		}, heartbeatInterval)
	})
	wait.UntilWithContext(ctx, func(context.Context) {
		switch away := s.health.since(&s.health.lastHeard) > awayAfter; {
		case !s.health.setAway(away):
		case away:
			s.Log.Error(*lastErr.Load(), "the API server is away: reads go on, writes are refused")
		default:
			s.Log.Info("the API server is back")
		}
	}, heartbeatInterval/10)
}

// heartbeat makes a read that goes all the way to etcd.
func (s *Store) heartbeat(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, awayAfter)
	defer cancel()
	if err := s.Client.Get(ctx, client.ObjectKey{Name: metav1.NamespaceDefault}, newNamespace("")); err != nil && !apierrors.IsNotFound(err) {
		return err
	}
	s.health.heard()
	s.health.setAway(false)
	if s.streaming() && s.debtsPaid() {
		s.health.fresh(time.Now())
	}
	return nil
}

func (s *Store) streaming() bool {
	for _, f := range s.feeds {
		if !f.streaming.Load() {
			return false
		}
	}
	return true
}

// owe notes writes that a peer acknowledges without this replica.
func (s *Store) owe(namespace string, receipts []kube.Receipt) {
	s.health.mu.Lock()
	defer s.health.mu.Unlock()
	for _, receipt := range receipts {
		s.health.debts[debt{namespace, receipt}] = true
	}
}

func (s *Store) debtsPaid() bool {
	s.health.mu.Lock()
	debts := slices.Collect(maps.Keys(s.health.debts))
	s.health.mu.Unlock()

	paid := slices.DeleteFunc(debts, func(d debt) bool { return !s.shows(d.namespace, d.Receipt) })

	s.health.mu.Lock()
	defer s.health.mu.Unlock()
	for _, d := range paid {
		delete(s.health.debts, d)
	}
	return len(s.health.debts) == 0
}
