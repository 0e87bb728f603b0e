package store

import (
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// placeholderGrace is longer than a move takes, and than an object's age is rounded by.
const placeholderGrace = 3 * time.Second

// packing is what the store knows of a tenant's packs. The tenant's lock guards it.
type packing struct {
	id      tenant.ID
	packer  *kube.Packer
	shelves map[graph.Kind]*pack.Shelf

	// While the setting cannot be read, nothing is packed or unpacked.
	setting    pack.Setting
	settingErr error

	// restless are the slots that may have a chore, and emptySince the packs without entries, with when each last changed.
	restless   map[graph.Ref]time.Time
	emptySince map[string]time.Time
	// unfollowed are the slots whose entry counts only because its heir has not been heard of yet.
	unfollowed map[graph.Ref]bool
	// doubled are slots as they lately were with both an object and an entry. A peer may still show the one that has gone.
	doubled map[graph.Ref]sighting
	// unreserved counts, for each kind, the calls that are creating objects without reserving their names.
	unreserved map[graph.Kind]*atomic.Int32
}

type sighting struct {
	pack.Slot
	at time.Time
}

// doubledFor is far longer than a peer can lag and still be waited for.
const doubledFor = 15 * time.Second

func (s *Store) newPacking(id tenant.ID) packing {
	p := packing{
		id: id, packer: &kube.Packer{Client: s.Client, Raw: s.raw, Tenant: id, Namespace: s.Prefix.Namespace(id), Mirror: mirror{s, id}, Grace: placeholderGrace},
		shelves: map[graph.Kind]*pack.Shelf{}, restless: map[graph.Ref]time.Time{}, emptySince: map[string]time.Time{},
		unfollowed: map[graph.Ref]bool{}, doubled: map[graph.Ref]sighting{}, unreserved: map[graph.Kind]*atomic.Int32{},
	}
	for _, kind := range graph.AllKinds {
		p.shelves[kind], p.unreserved[kind] = pack.NewShelf(kind), new(atomic.Int32)
	}
	return p
}

func (p *packing) note(slot pack.Slot, record graph.Record) {
	if delete(p.unfollowed, slot.Ref()); slot.Leaving != nil && !slot.Followed {
		p.unfollowed[slot.Ref()] = true
	}
	if slot.Object != nil && slot.Line != "" {
		p.doubled[slot.Ref()] = sighting{slot, time.Now()}
	}
	if slot.Unsettled() || p.setting.Packs(slot.Kind) && slot.Loose(record) {
		p.restless[slot.Ref()] = time.Now()
	} else {
		delete(p.restless, slot.Ref())
	}
}

// review does what no event asks for. It lets time pass where nobody reads, and looks again at the entries whose heirs
// were not known: one that came and went before a list leaves no event.
func (s *Store) review() {
	for id, state := range s.states() {
		s.keepTime(state)
		state.mu.RLock()
		unfollowed, doubled := slices.Collect(maps.Keys(state.unfollowed)), len(state.doubled)
		state.mu.RUnlock()
		if doubled > 0 {
			state.mu.Lock()
			maps.DeleteFunc(state.doubled, func(_ graph.Ref, seen sighting) bool { return time.Since(seen.at) > doubledFor })
			state.mu.Unlock()
		}
		for _, ref := range unfollowed {
			s.resync(id, ref)
		}
	}
}

// receiptsOfMove returns those of the end of a move that was lately made under a name, if there was one.
func (s *Store) receiptsOfMove(state *tenantState, ref graph.Ref) []kube.Receipt {
	state.mu.RLock()
	seen, moved := state.doubled[ref]
	state.mu.RUnlock()
	if !moved {
		return nil
	}
	return s.receiptsOf(state.id, seen.Slot)
}

// mayPack reports whether every replica of a tenant reads packs.
func (s *Store) mayPack(id tenant.ID) bool {
	return s.ReadsPacks && s.Peers.MissingPacks(s.Prefix.Namespace(id)) == ""
}

// beginCreating returns how a tenant's new records of a kind are stored. end must follow their barrier.
func (s *Store) beginCreating(state *tenantState, kind graph.Kind) (policy kube.Policy, end func()) {
	state.mu.RLock()
	defer state.mu.RUnlock()
	packs, _ := state.shelves[kind].Size()
	policy.Packs = state.setting.Packs(kind) && s.mayPack(state.id)
	if policy.Reserves = policy.Packs || packs > 0; policy.Reserves {
		return policy, func() {}
	}
	state.unreserved[kind].Add(1)
	return policy, func() { state.unreserved[kind].Add(-1) }
}

// mayShowPack holds a barrier back in two cases. A pack that is new to the shelf is left to the handler, which puts it
// there after all that came before it. And objects that were begun before the first pack must land first, so that
// whoever has packed a record of the same name sees them.
func (s *Store) mayShowPack(namespace string, cached manifest.Object) bool {
	id, ok := s.Prefix.Tenant(namespace)
	if cached == nil || !ok || !s.serves(id) {
		return true
	}
	state := s.ensureState(id)
	kind, _ := pack.ParseName(cached.GetName())
	state.mu.RLock()
	defer state.mu.RUnlock()
	return state.shelves[kind].Pack(cached.GetName()) != nil && state.unreserved[kind].Load() == 0
}

// receiptsOf returns what another replica must show to see a slot as this one does. before is how it was.
func (s *Store) receiptsOf(id tenant.ID, before pack.Slot) (receipts []kube.Receipt) {
	state := s.ensureState(id)
	state.mu.RLock()
	now := pack.Slot{Kind: before.Kind, Packed: pack.Packed{Pack: state.shelves[before.Kind].Home(before.Name)}, Object: s.Object(id, before.Ref())}
	state.mu.RUnlock()
	if now.Object != nil {
		receipts = append(receipts, kube.ReceiptOf(now.Kind, now.Object))
	} else if before.Object != nil {
		receipts = append(receipts, kube.DeletionOf(now.Kind, before.Object))
	}
	if now.Pack != nil {
		receipts = append(receipts, kube.ReceiptOf(manifest.KindPack, now.Pack))
	}
	if before.Pack != nil && (now.Pack == nil || now.Pack.Name != before.Pack.Name) {
		if left := s.Object(id, graph.Ref{Kind: manifest.KindPack, ObjectName: before.Pack.Name}); left != nil {
			return append(receipts, kube.ReceiptOf(manifest.KindPack, left))
		}
		receipts = append(receipts, kube.DeletionOf(manifest.KindPack, before.Pack))
	}
	return receipts
}

// shareLines makes a pack that is about to be cached use the text of its last version, which records point into.
func (s *Store) shareLines(next *v1alpha1.PermissionPack) {
	last, ok := s.feed(manifest.KindPack, next.Namespace).get(next.Namespace, next.Name).(*v1alpha1.PermissionPack)
	if ok && last != next {
		rest := last.Spec.Entries
		for i, line := range next.Spec.Entries {
			if at := slices.Index(rest, line); at >= 0 {
				next.Spec.Entries[i], rest = rest[at], rest[at+1:]
			}
		}
	}
	next.Spec.Entries = slices.Clone(next.Spec.Entries) // decoding leaves room to grow
}
