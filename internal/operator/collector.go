package operator

import (
	"context"
	"math"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"k8s.io/apimachinery/pkg/util/wait"
)

// The heap is nearly all long-lived cache, so the collector's default headroom, as much again, is mostly waste.
// Each cycle reads all of that cache, though, so reads pay for less. Packed records give some of the room back that they save.
const (
	headroomPercent = 40
	packedHeadroom  = 1 << 10
	// A very large heap gets maxHeadroom, or minPercent if that is more.
	maxHeadroom = 160 << 20
	minPercent  = 20
)

// tuneCollector keeps the garbage collector's headroom in step with the heap, until ctx ends.
func (r *replica) tuneCollector(ctx context.Context) error {
	wait.UntilWithContext(ctx, func(context.Context) {
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		live := max(int64(min(sample[0].Value.Uint64(), math.MaxInt64)), 1)
		headroom := min(live*headroomPercent/100+int64(r.store.PackedRecords())*packedHeadroom, maxHeadroom)
		debug.SetGCPercent(int(max(100*headroom/live, minPercent)))
	}, time.Second)
	return nil
}
