package controller

import (
	"context"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"
	"k8s.io/apimachinery/pkg/util/wait"

	"github.com/folioperms/folio-perms/internal/store"
)

const (
	// quietAfter is how long no spec may have changed before status writes go at full speed.
	quietAfter = 100 * time.Millisecond
	// busyRate is the status writes a second that are made all the same.
	busyRate = 5
)

// pacer holds status writes back while specs are being written, on any replica. A status write costs
// the API server as much as the write that someone is waiting for.
type pacer struct {
	lastChange atomic.Pointer[time.Time]
	trickle    *rate.Limiter
}

func newPacer(ctx context.Context, s *store.Store) *pacer {
	p := &pacer{trickle: rate.NewLimiter(busyRate, busyRate)}
	p.lastChange.Store(&time.Time{})
	s.Subscribe(ctx, func(n store.Notice) {
		if n.Old != n.New {
			p.lastChange.Store(new(time.Now()))
		}
	})
	return p
}

func (p *pacer) wait(ctx context.Context) error {
	return wait.PollUntilContextCancel(ctx, quietAfter/2, true, func(context.Context) (bool, error) {
		return time.Since(*p.lastChange.Load()) > quietAfter || p.trickle.Allow(), nil
	})
}
