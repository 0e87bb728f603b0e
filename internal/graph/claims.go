package graph

import (
	"cmp"
	"slices"
)

// claims settles which of the records of one kind count. A record counts when it is the oldest
// claimant of both its key and its id, so every replica agrees whatever order it saw them in.
type claims[R interface {
	comparable
	Record
}] struct {
	objects     map[string]R
	byKey, byID claimants[R]
	// enter and leave are called when a record starts and stops counting.
	enter, leave func(R)
}

// claimants holds the records that claim each value. Nearly every value has one, which then needs no list.
type claimants[R Record] struct {
	oldest  map[string]R
	younger map[string][]R
}

func newClaimants[R Record]() claimants[R] { return claimants[R]{map[string]R{}, map[string][]R{}} }

func olderFirst[R Record](a, b R) int {
	x, y := a.Stored(), b.Stored()
	return cmp.Or(cmp.Compare(x.Created, y.Created), cmp.Compare(x.ObjectName, y.ObjectName))
}

// of returns the claimants of a value, oldest first, in a list of the caller's own.
func (c claimants[R]) of(value string) []R {
	if oldest, ok := c.oldest[value]; ok {
		return append([]R{oldest}, c.younger[value]...)
	}
	return nil
}

func (c claimants[R]) set(value string, all []R) {
	delete(c.oldest, value)
	delete(c.younger, value)
	if len(all) > 0 {
		c.oldest[value] = all[0]
	}
	if len(all) > 1 {
		c.younger[value] = all[1:]
	}
}

func (c claimants[R]) add(value string, r R) { c.set(value, insertSorted(c.of(value), r, olderFirst)) }

func (c claimants[R]) remove(value string, r R) {
	c.set(value, deleteSorted(c.of(value), r, olderFirst))
}

func (c *claims[R]) init(enter, leave func(R)) {
	*c = claims[R]{objects: map[string]R{}, byKey: newClaimants[R](), byID: newClaimants[R](), enter: enter, leave: leave}
}

func (c *claims[R]) counts(r R) bool {
	key, id := r.Claims()
	return c.byKey.oldest[key] == r && c.byID.oldest[id] == r
}

// winner returns the record that counts for a key or id, if one does.
func (c *claims[R]) winner(by claimants[R], value string) (none R) {
	uncontested := len(c.byKey.younger)+len(c.byID.younger) == 0
	if r, ok := by.oldest[value]; ok && (uncontested || c.counts(r)) {
		return r
	}
	return none
}

// replace puts next, which may be nil, in place of an object. It returns the other records whose standing may have changed.
func (c *claims[R]) replace(objectName string, next R) []Ref {
	var none R
	previous := c.objects[objectName]
	counted := map[R]bool{}
	for _, r := range []R{previous, next} {
		if r != none {
			key, id := r.Claims()
			for _, rival := range slices.Concat(c.byKey.of(key), c.byID.of(id), []R{r}) {
				counted[rival] = c.counts(rival)
			}
		}
	}
	if previous != none {
		key, id := previous.Claims()
		c.byKey.remove(key, previous)
		c.byID.remove(id, previous)
		delete(c.objects, objectName)
	}
	if next != none {
		key, id := next.Claims()
		c.byKey.add(key, next)
		c.byID.add(id, next)
		c.objects[objectName] = next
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

// table is what the graph asks of claims without knowing the kind.
type table interface {
	get(objectName string) Record
	all() []Record
	count() int
	claiming(key, id string) []Record
}

func (c *claims[R]) get(objectName string) Record {
	if r, ok := c.objects[objectName]; ok {
		return r
	}
	return nil
}

func (c *claims[R]) count() int { return len(c.objects) }

func (c *claims[R]) all() []Record {
	records := make([]Record, 0, len(c.objects))
	for _, r := range c.objects {
		records = append(records, r)
	}
	return records
}

func (c *claims[R]) claiming(key, id string) []Record {
	var records []Record
	for _, r := range slices.Concat(c.byKey.of(key), c.byID.of(id)) {
		records = append(records, r)
	}
	slices.SortFunc(records, olderFirst)
	return slices.Compact(records)
}
