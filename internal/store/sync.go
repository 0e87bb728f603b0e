package store

import (
	"time"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// sync makes the graph show what the cache holds for one object now. It ignores what an event carried,
// so the handler and the barrier can both call it, in any order, and the graph never steps back.
func (s *Store) sync(f *feed, kind graph.Kind, namespace, name string) {
	if kind == kindNamespace {
		namespace = name
	}
	id, ok := s.Prefix.Tenant(namespace)
	if !ok || !s.serves(id) {
		return
	}
	state := s.ensureState(id)
	notices := func() []Notice {
		state.mu.Lock()
		defer state.mu.Unlock()
		switch kind {
		case kindNamespace:
			return s.syncNamespace(state, f.get("", name))
		case manifest.KindPack:
			next, _ := f.get(namespace, name).(*v1alpha1.PermissionPack)
			return s.syncPack(state, name, next)
		default:
			return append(state.tick(), s.put(state, s.slot(state, graph.Ref{Kind: kind, ObjectName: name})))
		}
	}()
	s.publishAll(state, notices)
}

// keepTime starts and ends the temporary grants that are due. It needs neither a leader nor the API server.
func (s *Store) keepTime(state *tenantState) {
	state.mu.RLock()
	current := state.graph.Shows(time.Now())
	state.mu.RUnlock()
	if current {
		return
	}
	state.mu.Lock()
	notices := state.tick()
	state.mu.Unlock()
	s.publishAll(state, notices)
}

func (t *tenantState) tick() (notices []Notice) {
	for _, tick := range t.graph.MoveTo(time.Now()) {
		notices = append(notices, Notice{Tenant: t.id, Ref: graph.RefOf(tick.New), Change: tick.Change, Effects: tick.Effects, ByClock: true})
	}
	return notices
}

func (s *Store) publishAll(state *tenantState, notices []Notice) {
	if state.exists.Load() {
		for _, notice := range notices {
			s.publish(notice)
		}
	}
}

// syncNamespace returns a notice for each object that was seen before its namespace.
func (s *Store) syncNamespace(state *tenantState, namespace manifest.Object) (notices []Notice) {
	state.setting, state.settingErr = pack.Setting{}, nil
	if namespace != nil {
		state.setting, state.settingErr = pack.SettingOf(namespace)
	}
	if existed := state.exists.Swap(namespace != nil); existed || namespace == nil || !s.loaded.Load() {
		return nil
	}
	for _, kind := range graph.AllKinds {
		for record := range state.graph.All(kind) {
			ref := graph.RefOf(record)
			notices = append(notices, Notice{Tenant: state.id, Ref: ref, Change: graph.Change{New: record}, Packed: s.Object(state.id, ref) == nil})
		}
	}
	return notices
}

func (s *Store) syncPack(state *tenantState, name string, next *v1alpha1.PermissionPack) []Notice {
	kind, _ := pack.ParseName(name)
	shelf := state.shelves[kind]
	if shelf.Pack(name) == next {
		return nil
	}
	changed := shelf.Put(name, next)
	if delete(state.emptySince, name); next != nil && len(next.Spec.Entries) == 0 {
		state.emptySince[name] = time.Now()
	}
	notices := make([]Notice, len(changed))
	for i, packed := range changed {
		notices[i] = s.put(state, s.slotOf(state.id, kind, packed))
	}
	return notices
}

// slot returns what is stored under a name. The caller holds the tenant's lock.
func (s *Store) slot(state *tenantState, ref graph.Ref) pack.Slot {
	return s.slotOf(state.id, ref.Kind, state.shelves[ref.Kind].Find(ref.ObjectName))
}

func (s *Store) slotOf(id tenant.ID, kind graph.Kind, packed pack.Packed) pack.Slot {
	namespace := s.Prefix.Namespace(id)
	slot, f := pack.Slot{Kind: kind, Packed: packed}, s.feed(kind, namespace)
	// The version is read first, so that the object is at least as new.
	if packed.Leaving != nil {
		slot.Follow(f.version())
	}
	slot.Object = f.get(namespace, packed.Name)
	return slot
}

// put makes the graph show a slot.
func (s *Store) put(state *tenantState, slot pack.Slot) Notice {
	ref, next := slot.Ref(), s.record(state.id, slot)
	state.note(slot, next)
	notice := Notice{Tenant: state.id, Ref: ref, Change: graph.Change{Old: state.graph.Record(ref), New: next}, Packed: slot.InPack()}
	switch {
	case graph.Same(notice.Old, next):
		notice.New = notice.Old
	case next == nil:
		notice.Effects = state.graph.Delete(ref)
	default:
		if notice.Effects = state.graph.Put(next); !notice.Packed {
			notice.New, notice.Writer = state.graph.Record(ref), manifest.LastWriter(slot.Object)
		}
	}
	for _, rival := range notice.Rivals {
		if state.setting.Packs(rival.Kind) { // it may be the only claimant now
			state.restless[rival] = time.Now()
		}
	}
	return notice
}

func (s *Store) record(id tenant.ID, slot pack.Slot) graph.Record {
	record, err := slot.Record(id)
	if err != nil {
		s.Log.Error(err, "ignoring an unreadable annotation", "namespace", s.Prefix.Namespace(id), "name", slot.Name)
	}
	return record
}

// stored returns what is stored under a name now.
func (s *Store) stored(id tenant.ID, ref graph.Ref) pack.Slot {
	state := s.ensureState(id)
	state.mu.RLock()
	defer state.mu.RUnlock()
	return s.slot(state, ref)
}

// resync makes the graph show a record's slot as the cache has it.
func (s *Store) resync(id tenant.ID, ref graph.Ref) {
	namespace := s.Prefix.Namespace(id)
	s.sync(s.feed(ref.Kind, namespace), ref.Kind, namespace, ref.ObjectName)
}
