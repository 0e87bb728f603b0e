// Package hashindex finds values by a text without keeping the text. With a million users, each Go map of them takes
// 52 bytes a user; this takes about 22.
package hashindex

import (
	"hash/maphash"
	"iter"
)

// Index holds pointers other than nil under keys, of which it keeps only a hash: its user must tell the candidates apart.
// The zero Index is empty.
type Index[V comparable] struct {
	// A cell lies at or after its hash's home, with no free one between.
	cells []cell
	// values are in order of arrival, and so of memory. In the order of their hashes, each would cost the garbage collector a cache miss.
	values []V
	// vacant are the places in values that have been given up.
	vacant []uint32
}

// cell is free if its hash is 0.
type cell struct{ hash, place uint32 }

var seed = maphash.MakeSeed()

func hashOf(key string) uint32 { return uint32(maphash.String(seed, key)>>32) | 1 }

func (x *Index[V]) home(hash uint32) int { return int(uint64(hash) * uint64(len(x.cells)) >> 32) }

func (x *Index[V]) after(at int) int {
	if at++; at == len(x.cells) {
		return 0
	}
	return at
}

// Len returns the number of values.
func (x *Index[V]) Len() int { return len(x.values) - len(x.vacant) }

// Add adds a value, also if the key has it or others already.
func (x *Index[V]) Add(key string, value V) {
	place := x.keep(value)
	if x.Len()*4 > len(x.cells)*3 {
		old := x.cells
		x.cells = make([]cell, max(8, len(old)*3/2))
		for _, c := range old {
			if c.hash != 0 {
				x.put(c)
			}
		}
	}
	x.put(cell{hashOf(key), place})
}

func (x *Index[V]) keep(value V) (place uint32) {
	if last := len(x.vacant) - 1; last >= 0 {
		place, x.vacant = x.vacant[last], x.vacant[:last]
		x.values[place] = value
		return place
	}
	x.values = append(x.values, value)
	return uint32(len(x.values) - 1) //nolint:gosec // no memory holds that many records
}

func (x *Index[V]) put(c cell) {
	at := x.home(c.hash)
	for x.cells[at].hash != 0 {
		at = x.after(at)
	}
	x.cells[at] = c
}

// find returns the cell of the first candidate for a key that matches, or -1.
func (x *Index[V]) find(key string, matches func(V) bool) int {
	if x.Len() == 0 {
		return -1
	}
	hash := hashOf(key)
	for at := x.home(hash); x.cells[at].hash != 0; at = x.after(at) {
		if c := x.cells[at]; c.hash == hash && matches(x.values[c.place]) {
			return at
		}
	}
	return -1
}

// Find returns the first candidate for a key that matches. The candidates are the key's values and, rarely, others.
func (x *Index[V]) Find(key string, matches func(V) bool) (none V, found bool) {
	if at := x.find(key, matches); at >= 0 {
		return x.values[x.cells[at].place], true
	}
	return none, false
}

// Remove takes a value from a key once, if it has it.
func (x *Index[V]) Remove(key string, value V) {
	free := x.find(key, func(v V) bool { return v == value })
	if free < 0 {
		return
	}
	var none V
	place, size := x.cells[free].place, len(x.cells)
	x.values[place], x.vacant = none, append(x.vacant, place)
	for at := x.after(free); x.cells[at].hash != 0; at = x.after(at) {
		if (at-x.home(x.cells[at].hash)+size)%size >= (at-free+size)%size {
			x.cells[free], free = x.cells[at], at
		}
	}
	x.cells[free] = cell{}
}

// All yields the values, in no order that a caller may rely on.
func (x *Index[V]) All() iter.Seq[V] {
	return func(yield func(V) bool) {
		var none V
		for _, value := range x.values {
			if value != none && !yield(value) {
				return
			}
		}
	}
}
