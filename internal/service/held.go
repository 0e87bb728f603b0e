package service

import (
	"cmp"
	"errors"
	"slices"
	"sync"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// heldUp remembers the unfinished changes that this replica has failed to finish. Others neither wait for them nor try them again.
type heldUp struct {
	mu      sync.Mutex
	markers map[tenant.ID][]markerID
}

type markerID struct {
	uid   string
	since int64
}

func markerIDOf(marked graph.Record) markerID {
	return markerID{marked.Stored().UID, graph.Marker(marked).Since.UnixNano()}
}

func (h *heldUp) add(id tenant.ID, marked graph.Record) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.markers == nil {
		h.markers = map[tenant.ID][]markerID{}
	}
	h.markers[id] = append(h.markers[id], markerIDOf(marked))
}

// firstOther returns the marker of the oldest unfinished change that is not held up, or nil. It forgets those that have ended.
func (h *heldUp) firstOther(id tenant.ID, g *graph.Graph) (first graph.Record) {
	h.mu.Lock()
	defer h.mu.Unlock()
	var still []markerID
	for _, marked := range g.Marked() {
		if marker := markerIDOf(marked); slices.Contains(h.markers[id], marker) {
			still = append(still, marker)
		} else if first == nil {
			first = marked
		}
	}
	if delete(h.markers, id); still != nil {
		h.markers[id] = still
	}
	return first
}

// committed is the failure of a change after its first write. It is never a refusal, which would say that nothing changed.
func committed(cause error, step string) error {
	if cause == nil || errors.Is(cause, graph.ErrStale) {
		return cause
	}
	return fault.Unavailable.Wrap(cause, "the change has begun, and is held up at the step %q: %s", cmp.Or(step, "go on"), fault.Message(cause))
}

// IsBlocked reports whether a change that has begun is held up by a refusal, which waiting alone will not end.
func IsBlocked(err error) bool {
	outer, ok := errors.AsType[*fault.Error](err)
	return ok && outer.Kind == fault.Unavailable && fault.IsRefusal(outer.Cause)
}
