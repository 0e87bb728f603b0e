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

// claimants lists the records that claim each value, oldest first.
type claimants[R Record] map[string][]R

func olderFirst[R Record](a, b R) int {
	x, y := a.Stored(), b.Stored()
	return cmp.Or(cmp.Compare(x.Created, y.Created), cmp.Compare(x.ObjectName, y.ObjectName))
}

func (c claimants[R]) add(value string, r R) {
	at, _ := slices.BinarySearchFunc(c[value], r, olderFirst)
	c[value] = slices.Insert(c[value], at, r)
}

func (c claimants[R]) remove(value string, r R) {
	at, _ := slices.BinarySearchFunc(c[value], r, olderFirst)
	if c[value] = slices.Delete(c[value], at, at+1); len(c[value]) == 0 {
		delete(c, value)
	}
}

func (c *claims[R]) init(enter, leave func(R)) {
	*c = claims[R]{objects: map[string]R{}, byKey: claimants[R]{}, byID: claimants[R]{}, enter: enter, leave: leave}
}

func (c *claims[R]) counts(r R) bool {
	key, id := r.Claims()
	return c.objects[r.Stored().ObjectName] == r && c.byKey[key][0] == r && c.byID[id][0] == r
}

func (c *claims[R]) winner(claimants []R) (none R) {
	if len(claimants) > 0 && c.counts(claimants[0]) {
		return claimants[0]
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
			for _, rival := range slices.Concat(c.byKey[key], c.byID[id], []R{r}) {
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
	for _, r := range slices.Concat(c.byKey[key], c.byID[id]) {
		records = append(records, r)
	}
	slices.SortFunc(records, olderFirst)
	return slices.Compact(records)
}
