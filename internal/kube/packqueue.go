package kube

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/pack"
)

const (
	// packsAtOnce bounds the requests that one round, or one step of many moves, has in flight.
	packsAtOnce = 16
	// roundTimeout ends a round that nobody may be waiting for any more.
	roundTimeout = 30 * time.Second
	// The callers that a round has served are likely to be back at once. So the next waits for as many,
	// while each follows within maxGap, and for at most linger.
	maxGap = 3 * time.Millisecond
	linger = 10 * time.Millisecond
)

// packQueue joins the edits that arrive while a write is on its way into the next one.
type packQueue struct {
	mu      sync.Mutex
	waiting []*editCall
	running bool
	// arrived is told of each new call.
	arrived chan struct{}
	// crowd is the number of callers that were about when the last round ended, and lastRound is when that was.
	crowd     int
	lastRound time.Time
}

// editCall is the edits of one caller.
type editCall struct {
	ctx   context.Context
	edits []pack.Edit
	errs  []error
	// open are the places of the edits that have no outcome yet.
	open []int
	done chan struct{}
}

// edit makes edits in any order, and returns the outcome of each once the mirror shows it.
func (p *Packer) edit(ctx context.Context, kind graph.Kind, edits ...pack.Edit) []error {
	call := &editCall{ctx: ctx, edits: edits, errs: make([]error, len(edits)), done: make(chan struct{})}
	for i := range edits {
		call.open = append(call.open, i)
	}
	q := &p.modules
	if kind == graph.KindUser {
		q = &p.users
	}
	if q.join(call) {
		go func() {
			for calls := q.next(nil, 0); len(calls) > 0; {
				calls = q.next(p.round(kind, calls), len(calls))
			}
		}()
	}
	select {
	case <-call.done:
		return call.errs
	case <-ctx.Done():
		return slices.Repeat([]error{context.Cause(ctx)}, len(edits))
	}
}

// join reports whether the caller is to start the rounds.
func (q *packQueue) join(call *editCall) (first bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if first = !q.running; first {
		q.running, q.arrived = true, make(chan struct{}, 1)
	}
	q.waiting = append(q.waiting, call)
	select {
	case q.arrived <- struct{}{}:
	default:
	}
	return first
}

// next returns the calls of the next round: those left over, and the new ones. served is how many the last one had.
// Without any, the rounds end.
func (q *packQueue) next(left []*editCall, served int) []*editCall {
	q.mu.Lock()
	defer q.mu.Unlock()
	if served > 0 {
		q.crowd, q.lastRound = served+len(q.waiting), time.Now()
	}
	for coming := len(left) == 0; coming && len(q.waiting) < q.crowd && time.Since(q.lastRound) < linger; {
		arrived := q.arrived
		q.mu.Unlock()
		select {
		case <-arrived:
		case <-time.After(maxGap):
			coming = false
		}
		q.mu.Lock()
	}
	calls := slices.DeleteFunc(append(left, q.waiting...), func(call *editCall) bool { return call.ctx.Err() != nil })
	q.waiting, q.running = nil, len(calls) > 0
	return calls
}

// round makes the writes that can be made at once, and returns the calls that need more.
func (p *Packer) round(kind graph.Kind, calls []*editCall) (left []*editCall) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(calls[0].ctx), roundTimeout)
	defer cancel()
	var edits []pack.Edit
	for _, call := range calls {
		for _, at := range call.open {
			edits = append(edits, call.edits[at])
		}
	}
	outcomes := p.write(ctx, p.Mirror.Plan(kind, edits), len(edits))
	n := 0
	for _, call := range calls {
		call.open = slices.DeleteFunc(call.open, func(at int) (ended bool) {
			call.errs[at], ended = outcomes[n]
			n++
			return ended
		})
		if len(call.open) > 0 {
			left = append(left, call)
		} else {
			close(call.done)
		}
	}
	return left
}

// write returns the outcomes of a round's edits, by their place. One that has none is to be planned again.
func (p *Packer) write(ctx context.Context, round pack.Round, edits int) map[int]error {
	outcomes := round.Refused
	errs := eachAtOnce(len(round.Writes), func(i int) error { return p.store(ctx, round.Writes[i].Pack) })
	for i, w := range round.Writes {
		for _, at := range w.Edits {
			if !errors.Is(errs[i], graph.ErrStale) {
				outcomes[at] = errs[i]
			}
		}
	}
	if failure := worst(errs); failure != nil && !errors.Is(failure, graph.ErrStale) { // the others may be waiting for that write
		for at := range edits {
			if _, ended := outcomes[at]; !ended {
				outcomes[at] = failure
			}
		}
	}
	return outcomes
}

func (p *Packer) store(ctx context.Context, next *v1alpha1.PermissionPack) error {
	creates := next.ResourceVersion == ""
	next.Namespace = p.Namespace
	err := p.Raw.StorePack(ctx, next)
	if creates && apierrors.IsNotFound(err) { // the namespace is
		return err
	}
	return p.after(ctx, graph.Ref{Kind: manifest.KindPack, ObjectName: next.Name}, next, err)
}

// eachAtOnce does n things, a few at a time, and returns the outcome of each.
func eachAtOnce(n int, do func(i int) error) []error {
	errs := make([]error, n)
	if n == 1 {
		errs[0] = do(0)
		return errs
	}
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(n, packsAtOnce) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				errs[i] = do(i)
			}
		})
	}
	workers.Wait()
	return errs
}
