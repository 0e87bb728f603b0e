package store

import (
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/types"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
)

// deletionsKept is far longer than a receipt can come before its event, or be asked about after it.
const deletionsKept = time.Minute

// deletions remembers the objects whose deletion some replica has asked this one to show. Kubernetes does not say who deleted one.
type deletions struct {
	mu sync.Mutex
	// young is since turned, and old from before.
	young, old map[types.UID]bool
	turned     time.Time
}

func (d *deletions) note(receipts []kube.Receipt) {
	for _, receipt := range receipts {
		if receipt.Deleted == "" || receipt.Found {
			continue
		}
		d.mu.Lock()
		if time.Since(d.turned) > deletionsKept {
			d.young, d.old, d.turned = map[types.UID]bool{}, d.young, time.Now()
		}
		d.young[receipt.Deleted] = true
		d.mu.Unlock()
	}
}

// Deleted reports whether this service has lately deleted the object of a record, as far as the replica has been told.
func (s *Store) Deleted(record graph.Record) bool {
	s.deletions.mu.Lock()
	defer s.deletions.mu.Unlock()
	uid := types.UID(record.Stored().UID)
	return s.deletions.young[uid] || s.deletions.old[uid]
}
