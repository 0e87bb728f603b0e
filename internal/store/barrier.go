package store

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/metrics"
	"github.com/folioperms/folio-perms/internal/pack"
)

const (
	// patience is how long a writer waits for its own watch to deliver a write.
	patience = 4 * time.Second
	// recheckInterval covers a cache that moves on without an event, as after a relist.
	recheckInterval = 100 * time.Millisecond
)

// shows reports whether the graph shows a write, and makes it so if the cache has it.
// The cache's version is exact even during a relist, whose events come in no order.
func (s *Store) shows(namespace string, r kube.Receipt) bool {
	f := s.feed(r.Kind, namespace)
	if f == nil {
		return true // not ours to show
	}
	if !pack.Reached(f.version(), r.Version) {
		return false
	}
	if r.Deleted != "" {
		if o := f.get(namespace, r.Name); o != nil && o.GetUID() == r.Deleted && o.GetDeletionTimestamp() == nil {
			return false
		}
	}
	if r.Kind == manifest.KindPack && !s.mayShowPack(namespace, f.get(namespace, r.Name)) {
		return false
	}
	s.sync(f, r.Kind, namespace, r.Name)
	return true
}

func (s *Store) await(ctx context.Context, namespace string, receipts []kube.Receipt) error {
	s.deletions.note(receipts)
	for _, receipt := range receipts {
		f := s.feed(receipt.Kind, namespace)
		for deadline := time.Now().Add(patience); f != nil; {
			moved := f.next()
			if s.shows(namespace, receipt) {
				break
			}
			if time.Now().After(deadline) {
				return errors.New("the watch has not delivered the write")
			}
			select {
			case <-moved:
			case <-time.After(recheckInterval):
			case <-ctx.Done():
				return context.Cause(ctx)
			}
		}
	}
	return nil
}

// Show returns once the graph shows a peer's writes. If it cannot, the replica counts as stale until it does.
// One that is still loading returns at once, and does not start to answer before it shows them.
func (s *Store) Show(ctx context.Context, namespace string, receipts []kube.Receipt) error {
	if !s.synced() {
		if s.owe(namespace, receipts); !s.synced() {
			return nil
		}
	}
	err := s.await(ctx, namespace, receipts)
	if err != nil {
		s.owe(namespace, receipts)
	}
	return err
}

// barrier returns once this replica's graph shows the writes, and the others' do or have had their time.
func (s *Store) barrier(ctx context.Context, namespace string, receipts ...kube.Receipt) error {
	if len(receipts) == 0 {
		return nil
	}
	var peers sync.WaitGroup
	defer peers.Wait()
	peers.Go(func() { s.Peers.Await(ctx, namespace, receipts) })

	start := time.Now()
	err := s.await(ctx, namespace, receipts)
	metrics.BarrierWait.WithLabelValues("own").Observe(time.Since(start).Seconds())
	if err != nil {
		s.owe(namespace, receipts)
		return fault.Unavailable.Wrap(err, "the change was stored, but this replica cannot show it yet: read the record again before you repeat it")
	}
	return nil
}
