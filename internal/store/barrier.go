package store

import (
	"context"
	"errors"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/types"
	"k8s.io/apimachinery/pkg/util/resourceversion"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/metrics"
)

const (
	// patience is how long a writer waits for its own watch to deliver a write.
	patience = 4 * time.Second
	// recheckInterval covers a cache that moves on without an event, as after a relist.
	recheckInterval = 100 * time.Millisecond
)

// Receipt is proof of a write, by which any replica can tell whether its graph shows it.
type Receipt struct {
	Kind graph.Kind `json:"kind"`
	Name string     `json:"name"`
	// Version is the object's resource version after the write or, for a deletion, before it.
	Version string `json:"version"`
	// Deleted is the UID of a deleted object. The API server does not say at which version it went.
	Deleted types.UID `json:"deleted,omitempty"`
}

func receiptOf(kind graph.Kind, object manifest.Object) Receipt {
	return Receipt{Kind: kind, Name: object.GetName(), Version: object.GetResourceVersion()}
}

func deletionOf(kind graph.Kind, object manifest.Object) Receipt {
	receipt := receiptOf(kind, object)
	receipt.Deleted = object.GetUID()
	return receipt
}

// shows reports whether the graph shows a write, and makes it so if the cache has it.
// The cache's version is exact even during a relist, whose events come in no order.
func (s *Store) shows(namespace string, r Receipt) bool {
	f := s.feed(r.Kind, namespace)
	if f == nil {
		return true // not ours to show
	}
	order, err := resourceversion.CompareResourceVersion(f.GetStore().LastStoreSyncResourceVersion(), r.Version)
	if err != nil || order < 0 { // the cache has no version until it is loaded
		return false
	}
	if r.Deleted != "" {
		if o := f.get(namespace, r.Name); o != nil && o.GetUID() == r.Deleted && o.GetDeletionTimestamp() == nil {
			return false
		}
	}
	s.sync(f, r.Kind, namespace, r.Name)
	return true
}

func (s *Store) await(ctx context.Context, namespace string, receipts []Receipt) error {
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
func (s *Store) Show(ctx context.Context, namespace string, receipts []Receipt) error {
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
func (s *Store) barrier(ctx context.Context, namespace string, receipts ...Receipt) error {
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
