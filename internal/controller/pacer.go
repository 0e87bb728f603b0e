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
	// busyRate is the turns a second that status writes get all the same.
	busyRate = 5
	// turnLength is what one turn pays for. A slower write takes several, so a struggling API server gets fewer.
	turnLength = 10 * time.Millisecond
)

// pacer holds status writes back while specs are being written, on any replica. A status write costs
// the API server as much as the write that someone is waiting for.
type pacer struct {
	lastChange atomic.Pointer[time.Time]
	trickle    *rate.Limiter
}

func newPacer() *pacer {
	p := &pacer{trickle: rate.NewLimiter(busyRate, busyRate)}
	p.lastChange.Store(&time.Time{})
	return p
}

func (p *pacer) observe(n store.Notice) {
	if n.Old != n.New && !n.ByClock {
		p.lastChange.Store(new(time.Now()))
	}
}

// pace runs write when it may go.
func (p *pacer) pace(ctx context.Context, write func() error) error {
	var busy bool
	err := wait.PollUntilContextCancel(ctx, quietAfter/2, true, func(context.Context) (bool, error) {
		busy = time.Since(*p.lastChange.Load()) < quietAfter
		return !busy || p.trickle.Allow(), nil
	})
	if err != nil {
		return err
	}
	start := time.Now()
	if err = write(); busy {
		p.trickle.ReserveN(time.Now(), min(int(time.Since(start)/turnLength), busyRate))
	}
	return err
}
