package graph

import (
	"cmp"
	"iter"
	"slices"
)

// claims settles which of the records of one kind count. An id belongs to the key of its first claimant, and of
// the records that have their id, the first claimant of a key counts. Every replica agrees whatever order it saw them in.
type claims[R recordPointer] struct {
	objects     keyed[R]
	byKey, byID claimants[R]
	// enter and leave are called when a record starts and stops counting.
	enter, leave func(R)
}

// claimants holds the records that claim each value. Nearly every value has one, which then needs no list.
type claimants[R recordPointer] struct {
	first *keyed[R]
	later map[string][]R
	order func(a, b R) int
}

func newClaimants[R recordPointer](keyOf func(R) string, order func(a, b R) int) claimants[R] {
	return claimants[R]{&keyed[R]{keyOf: keyOf}, map[string][]R{}, order}
}

func seniority(a, b *Object) int {
	return cmp.Or(cmp.Compare(a.Custody().Rank, b.Custody().Rank), cmp.Compare(a.Created, b.Created))
}

func keyOrder[R Record](a, b R) int {
	return cmp.Or(seniority(a.Stored(), b.Stored()), cmp.Compare(a.Stored().ObjectName, b.Stored().ObjectName))
}

// idOrder knows that FOLIO's record came before a copy of its manifest, even in the same second.
func idOrder[R Record](a, b R) int {
	audited := func(r R) Auditing { return min(r.Stored().Auditing, UnsealedAudit) }
	return cmp.Or(seniority(a.Stored(), b.Stored()), cmp.Compare(audited(b), audited(a)), keyOrder(a, b))
}

// of returns the claimants of a value, in order, in a list of the caller's own.
func (c claimants[R]) of(value string) []R {
	if first, ok := c.first.get(value); ok {
		return append([]R{first}, c.later[value]...)
	}
	return nil
}

func (c claimants[R]) set(value string, all []R) {
	c.first.delete(value)
	delete(c.later, value)
	if len(all) > 0 {
		c.first.Add(value, all[0])
	}
	if len(all) > 1 {
		c.later[value] = all[1:]
	}
}

func (c claimants[R]) add(value string, r R) { c.set(value, insertSorted(c.of(value), r, c.order)) }

func (c claimants[R]) remove(value string, r R) {
	c.set(value, deleteSorted(c.of(value), r, c.order))
}

func (c *claims[R]) init(enter, leave func(R)) {
	keyOf := func(r R) string { key, _ := r.Claims(); return key }
	idOf := func(r R) string { _, id := r.Claims(); return id }
	*c = claims[R]{byKey: newClaimants(keyOf, keyOrder[R]), byID: newClaimants(idOf, idOrder[R]), enter: enter, leave: leave}
	c.objects.keyOf = func(r R) string { return r.Stored().ObjectName }
}

func (c *claims[R]) hasID(r R) bool {
	key, id := r.Claims()
	first, claimed := c.byID.first.get(id)
	if !claimed {
		return false
	}
	holder, _ := first.Claims()
	return holder == key
}

func (c *claims[R]) counts(r R) bool {
	key, _ := r.Claims()
	return c.withKey(key) == r
}

// withKey returns the record that counts for a key, if one does.
func (c *claims[R]) withKey(key string) (none R) {
	if first, ok := c.byKey.first.get(key); !ok || len(c.byID.later) == 0 || c.hasID(first) {
		return first
	}
	if at := slices.IndexFunc(c.byKey.later[key], c.hasID); at >= 0 {
		return c.byKey.later[key][at]
	}
	return none
}

// withID returns the record that counts for an id, if one does.
func (c *claims[R]) withID(id string) (none R) {
	first, ok := c.byID.first.get(id)
	if !ok || len(c.byKey.later) == 0 {
		return first
	}
	key, _ := first.Claims()
	if r := c.withKey(key); r != none {
		if _, has := r.Claims(); has == id {
			return r
		}
	}
	return none
}

// replace puts next, which may be nil, in place of an object. It returns the other records whose standing may have changed.
func (c *claims[R]) replace(objectName string, next R) []Ref {
	var none R
	previous, _ := c.objects.get(objectName)
	if previous == none && (next == none || c.addUnrivalled(objectName, next)) {
		return nil
	}
	counted := map[R]bool{}
	for _, r := range []R{previous, next} {
		if r != none {
			// Whoever gains or loses the id changes the standing of all who share its key.
			_, id := r.Claims()
			for _, sharer := range append(c.byID.of(id), r) {
				key, _ := sharer.Claims()
				for _, rival := range append(c.byKey.of(key), sharer) {
					counted[rival] = c.counts(rival)
				}
			}
		}
	}
	if previous != none {
		key, id := previous.Claims()
		c.byKey.remove(key, previous)
		c.byID.remove(id, previous)
		c.objects.Remove(objectName, previous)
	}
	if next != none {
		key, id := next.Claims()
		c.byKey.add(key, next)
		c.byID.add(id, next)
		c.objects.Add(objectName, next)
	}

	var rivals []Ref
	for r, before := range counted {
		if before && !c.counts(r) {
			c.leave(r)
		}
	}
	for r, before := range counted {
		if !before && c.counts(r) {
			c.enter(r)
		}
		if r != previous && r != next {
			rivals = append(rivals, RefOf(r))
		}
	}
	return rivals
}

// addUnrivalled adds a new record if it is the only claimant of its key and id, as nearly all are.
func (c *claims[R]) addUnrivalled(objectName string, r R) (added bool) {
	key, id := r.Claims()
	_, keyTaken := c.byKey.first.get(key)
	if _, idTaken := c.byID.first.get(id); keyTaken || idTaken {
		return false
	}
	c.objects.Add(objectName, r)
	c.byKey.first.Add(key, r)
	c.byID.first.Add(id, r)
	c.enter(r)
	return true
}

// table is what the graph asks of claims without knowing the kind.
type table interface {
	get(objectName string) Record
	all() iter.Seq[Record]
	count() int
	claiming(key, id string) []Record
	eclipser(Record) Record
	contested() []Record
}

func (c *claims[R]) get(objectName string) Record {
	if r, ok := c.objects.get(objectName); ok {
		return r
	}
	return nil
}

func (c *claims[R]) count() int { return c.objects.Len() }

func (c *claims[R]) all() iter.Seq[Record] {
	return func(yield func(Record) bool) {
		for r := range c.objects.All() {
			if !yield(r) {
				return
			}
		}
	}
}

func (c *claims[R]) claiming(key, id string) []Record {
	var records []Record
	for _, r := range c.byKey.of(key) {
		if c.hasID(r) {
			records = append(records, r)
		}
	}
	for _, r := range c.byID.of(id) {
		if !slices.Contains(records, Record(r)) {
			records = append(records, r)
		}
	}
	return records
}

func (c *claims[R]) eclipser(record Record) Record {
	var none R
	key, id := record.Claims()
	if holder, claimed := c.byID.first.get(id); claimed && !c.hasID(record.(R)) {
		return holder
	}
	if r := c.withKey(key); r != none && r != record.(R) {
		return r
	}
	return nil
}

func (c *claims[R]) contested() (records []Record) {
	for _, later := range []map[string][]R{c.byKey.later, c.byID.later} {
		for _, rivals := range later {
			for _, r := range rivals {
				records = append(records, r)
			}
		}
	}
	return records
}
