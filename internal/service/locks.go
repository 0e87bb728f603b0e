package service

import (
	"context"
	"sync"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// lockKey names a record or, with no Ref, a tenant's changes to many objects.
type lockKey struct {
	tenant tenant.ID
	graph.Ref
}

// locks are first-come mutexes that exist only while someone wants them.
type locks struct {
	mu sync.Mutex
	// released holds, for each key, what the latest caller closes when it is done.
	released map[lockKey]chan struct{}
}

// with runs work once all earlier callers with the same key are done.
func (l *locks) with(ctx context.Context, key lockKey, work func() error) error {
	mine := make(chan struct{})
	l.mu.Lock()
	if l.released == nil {
		l.released = map[lockKey]chan struct{}{}
	}
	ahead := l.released[key]
	l.released[key] = mine
	l.mu.Unlock()

	release := func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		if l.released[key] == mine {
			delete(l.released, key)
		}
		close(mine)
	}
	if ahead != nil {
		select {
		case <-ahead:
		case <-ctx.Done():
			go func() { <-ahead; release() }() // those behind us still wait for those ahead
			return interrupted(ctx)
		}
	}
	defer release()
	return work()
}
