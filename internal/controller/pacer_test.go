package controller

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/store"
)

// writesPerSecond counts the paced writes of a simulated minute, in which the change is seen every 10 ms.
func writesPerSecond(change graph.Change, writeTakes time.Duration) float64 {
	writes := 0
	synctest.Test(suite, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		p := newPacer()
		p.observe(store.Notice{Change: change})
		go func() {
			for ticks := time.Tick(10 * time.Millisecond); ctx.Err() == nil; <-ticks {
				p.observe(store.Notice{Change: change})
			}
		}()
		for p.pace(ctx, func() error { time.Sleep(writeTakes); return ctx.Err() }) == nil {
			writes++
		}
		time.Sleep(time.Second) // simulated time stops when this function returns, and the ticks must end first
	})
	return float64(writes) / time.Minute.Seconds()
}

var _ = Describe("Status writes", func() {
	user := &graph.User{}
	specWritten, statusWritten := graph.Change{New: user}, graph.Change{Old: user, New: user}

	DescribeTable("go at a rate that depends on what else is written",
		func(change graph.Change, writeTakes time.Duration, rate float64) {
			Expect(writesPerSecond(change, writeTakes)).To(BeNumerically("~", rate, 0.1))
		},
		Entry("as fast as they can while only statuses change", statusWritten, 20*time.Millisecond, 50.0),
		Entry("five a second while specs change", specWritten, 5*time.Millisecond, 5.0),
		Entry("half as many if each takes a turn's length", specWritten, 10*time.Millisecond, 2.5),
		Entry("still one in six turns if the API server is very slow", specWritten, 500*time.Millisecond, 5.0/6),
	)

	It("pass on their error", func(ctx context.Context) {
		refused := errors.New("refused")
		Expect(newPacer().pace(ctx, func() error { return refused })).To(MatchError(refused))
	})
})
