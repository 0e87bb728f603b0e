package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

const (
	// restAfter is how long a slot or an empty pack must have been left alone before it is tidied: its writer may not be done.
	restAfter = time.Second
	// choresAtOnce bounds one pass, and so how long a record is in two places.
	choresAtOnce = 280
)

// Tidier keeps one tenant's records where its setting wants them, and finishes what interrupted moves have left.
// One replica should run it at a time, though two do no harm.
type Tidier struct {
	store *Store
	state *tenantState
	// scanned is the setting for which all objects have been looked at. The tenant's lock guards it.
	scanned pack.Setting
}

// Tidier returns a tidier for a tenant.
func (s *Store) Tidier(id tenant.ID) *Tidier { return &Tidier{store: s, state: s.ensureState(id)} }

type chore struct {
	pack.Chore
	kind graph.Kind
}

// Wanted reports whether a pass may find something to do.
func (t *Tidier) Wanted() bool {
	state := t.state
	state.mu.RLock()
	defer state.mu.RUnlock()
	return t.store.ReadsPacks && (len(state.restless)+len(state.emptySince) > 0 || t.scanned != state.setting || slices.ContainsFunc(pack.Kinds, func(kind graph.Kind) bool {
		_, names := state.shelves[kind].Size()
		return names > 0 && !state.setting.Packs(kind) && state.settingErr == nil
	}))
}

// Pass does some of the chores that are due, and reports whether there were any.
func (t *Tidier) Pass(ctx context.Context) (busy bool, _ error) {
	s := t.store
	if !s.ReadsPacks || s.Staleness() > 0 {
		return false, nil
	}
	ctx, cancel := s.health.whileInContact(ctx)
	defer cancel()
	t.scan()
	chores, empty := t.due()
	var errs []error
	for chore, slots := range chores {
		if chore.Chore == pack.Uncover {
			t.reportReplaced(slots)
		}
		errs = append(errs, t.state.packer.Do(ctx, chore.Chore, slots, t.spread))
	}
	return len(chores)+len(empty) > 0, errors.Join(append(errs, t.state.packer.DeleteEmpty(ctx, empty))...)
}

// reportReplaced names the entries that give way to objects with other ids, as those of a replica that does not read packs have.
func (t *Tidier) reportReplaced(slots []pack.Slot) {
	var replaced []string
	for _, slot := range slots {
		if record := t.store.record(t.state.id, slot); record != nil && slot.Plain() {
			_, was := slot.Entry.Record.Claims()
			if _, is := record.Claims(); is != was {
				replaced = append(replaced, string(slot.Line))
			}
		}
	}
	if len(replaced) > 0 {
		t.store.Log.Info("the entries that objects replace", "tenant", string(t.state.id), "reason", "EntriesReplaced", "entries", replaced)
		t.store.Raise(t.state.id, Concern{Event: graph.Event{Warning: true, Reason: "EntriesReplaced", Message: fmt.Sprintf(
			"Objects with other ids have taken the place of %s, such as %s", usertext.Count(len(replaced), "packed record"), pack.Line(replaced[0]).Name())}})
	}
}

func (t *Tidier) spread(ctx context.Context, receipts []kube.Receipt) error {
	if len(receipts) == 0 {
		return nil
	}
	namespace := t.store.Prefix.Namespace(t.state.id)
	if slices.ContainsFunc(receipts, func(r kube.Receipt) bool { return r.Kind == manifest.KindPack }) && !t.store.mayPack(t.state.id) {
		return errors.New("a replica that does not read packs has joined")
	}
	if err := t.store.await(ctx, namespace, receipts); err != nil {
		return err
	}
	return t.store.Peers.Insist(ctx, namespace, receipts)
}

// scan finds the objects that were there before the setting asked for them to be packed.
func (t *Tidier) scan() {
	t.state.mu.Lock()
	setting, scanned := t.state.setting, t.scanned
	t.scanned = setting
	t.state.mu.Unlock()
	for _, kind := range pack.Kinds {
		if !setting.Packs(kind) || scanned.Packs(kind) {
			continue
		}
		for _, name := range t.store.Objects(kind)[t.state.id] {
			ref := graph.Ref{Kind: kind, ObjectName: name}
			t.state.mu.Lock()
			if record := t.state.graph.Record(ref); record != nil && pack.Packable(name, record) {
				t.state.restless[ref] = time.Now()
			}
			t.state.mu.Unlock()
		}
	}
}

func (t *Tidier) due() (map[chore][]pack.Slot, []*v1alpha1.PermissionPack) {
	state, mayPack := t.state, t.store.mayPack(t.state.id)
	state.mu.Lock()
	defer state.mu.Unlock()
	chores, n := map[chore][]pack.Slot{}, 0
	add := func(what pack.Chore, slot pack.Slot) (more bool) {
		chores[chore{what, slot.Kind}], n = append(chores[chore{what, slot.Kind}], slot), n+1
		return n < choresAtOnce
	}
	looked := 0
	for ref, since := range state.restless {
		if looked++; looked > 4*choresAtOnce { // reads are waiting for the lock
			break
		}
		if time.Since(since) < restAfter {
			continue
		}
		slot := t.store.slot(state, ref)
		if what := t.choreOf(slot, mayPack); what != pack.None && !add(what, slot) {
			break
		}
	}
	if n < choresAtOnce && state.settingErr == nil {
		t.unwanted(func(slot pack.Slot) bool { return add(pack.MoveOut, slot) })
	}
	var empty []*v1alpha1.PermissionPack
	for name, since := range state.emptySince {
		if kind, _ := pack.ParseName(name); time.Since(since) >= restAfter && state.shelves[kind].Pack(name).DeletionTimestamp == nil {
			empty = append(empty, state.shelves[kind].Pack(name))
		}
	}
	return chores, empty
}

// choreOf returns what is to be done about a slot now, and forgets one for which nothing ever will be.
func (t *Tidier) choreOf(slot pack.Slot, mayPack bool) pack.Chore {
	record := t.store.record(t.state.id, slot)
	if slot.Unsettled() {
		return slot.Repair()
	}
	if t.state.setting.Packs(slot.Kind) && slot.Loose(record) {
		if !mayPack {
			return pack.None
		}
		// A packed record has no age to be ranked by.
		if line, err := pack.LineOf(slot.Name, record); err == nil && line != "" && len(t.rivalsOf(record)) == 0 {
			return pack.MoveIn
		}
	}
	delete(t.state.restless, slot.Ref())
	return pack.None
}

func (t *Tidier) rivalsOf(record graph.Record) []graph.Record {
	key, id := record.Claims()
	return slices.DeleteFunc(t.state.graph.Claiming(record.Kind(), key, id), func(r graph.Record) bool { return graph.RefOf(r) == graph.RefOf(record) })
}

// unwanted yields the entries of the kinds that the tenant no longer packs.
func (t *Tidier) unwanted(yield func(pack.Slot) bool) {
	unranked := func(r graph.Record) bool { return r.Stored().Custody().Rank == graph.Unyielding }
	for _, kind := range pack.Kinds {
		if t.state.setting.Packs(kind) {
			continue
		}
		for p := range t.state.shelves[kind].Packs() {
			for _, line := range p.Spec.Entries {
				ref := graph.Ref{Kind: kind, ObjectName: pack.Line(line).Name()}
				if _, moving := t.state.restless[ref]; moving {
					continue
				}
				// Its new object would be younger than a rival, which must have been ranked behind it first.
				slot := t.store.slot(t.state, ref)
				if slot.Line == pack.Line(line) && slot.Plain() && slot.Object == nil && !slices.ContainsFunc(t.rivalsOf(slot.Entry.Record), unranked) && !yield(slot) {
					return
				}
			}
		}
	}
}
