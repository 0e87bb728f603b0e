// Package hashindex finds values by a text without keeping the text. With a million users, each Go map of them takes
// 52 bytes a user; this takes about 20.
package hashindex

import (
	"hash/maphash"
	"iter"
)

// Index holds pointers under keys, of which it keeps only a hash: its user must tell the candidates apart.
// The zero Index is empty.
type Index[V comparable] struct {
	// hashes are 0 in free places. A value lies at or after its hash's home, with no free place between.
	hashes []uint32
	values []V
	count  int
}

var seed = maphash.MakeSeed()

func hashOf(key string) uint32 { return uint32(maphash.String(seed, key)>>32) | 1 }

func (x *Index[V]) home(hash uint32) int { return int(uint64(hash) * uint64(len(x.hashes)) >> 32) }

func (x *Index[V]) after(at int) int {
	if at++; at == len(x.hashes) {
		return 0
	}
	return at
}

// Len returns the number of values.
func (x *Index[V]) Len() int { return x.count }

// Add adds a value, also if the key has it or others already.
func (x *Index[V]) Add(key string, value V) {
	if x.count++; x.count*4 > len(x.hashes)*3 {
		hashes, values, size := x.hashes, x.values, max(8, len(x.hashes)*3/2)
		x.hashes, x.values = make([]uint32, size), make([]V, size)
		for at, hash := range hashes {
			if hash != 0 {
				x.place(hash, values[at])
			}
		}
	}
	x.place(hashOf(key), value)
}

func (x *Index[V]) place(hash uint32, value V) {
	at := x.home(hash)
	for x.hashes[at] != 0 {
		at = x.after(at)
	}
	x.hashes[at], x.values[at] = hash, value
}

// find returns the place of the first candidate for a key that matches, or -1.
func (x *Index[V]) find(key string, matches func(V) bool) int {
	if x.count == 0 {
		return -1
	}
	hash := hashOf(key)
	for at := x.home(hash); x.hashes[at] != 0; at = x.after(at) {
		if x.hashes[at] == hash && matches(x.values[at]) {
			return at
		}
	}
	return -1
}

// Find returns the first candidate for a key that matches. The candidates are the key's values and, rarely, others.
func (x *Index[V]) Find(key string, matches func(V) bool) (none V, found bool) {
	if at := x.find(key, matches); at >= 0 {
		return x.values[at], true
	}
	return none, false
}

// Remove takes a value from a key once, if it has it.
func (x *Index[V]) Remove(key string, value V) {
	free := x.find(key, func(v V) bool { return v == value })
	if free < 0 {
		return
	}
	size := len(x.hashes)
	for at := x.after(free); x.hashes[at] != 0; at = x.after(at) {
		if (at-x.home(x.hashes[at])+size)%size >= (at-free+size)%size {
			x.hashes[free], x.values[free], free = x.hashes[at], x.values[at], at
		}
	}
	var none V
	x.hashes[free], x.values[free], x.count = 0, none, x.count-1
}

// All yields the values, in no order.
func (x *Index[V]) All() iter.Seq[V] {
	return func(yield func(V) bool) {
		// In strides: values that come in the order of their hashes would pile up in another index, or leave this one lopsided.
		const stride = 1021
		for start := range min(stride, len(x.hashes)) {
			for at := start; at < len(x.hashes); at += stride {
				if x.hashes[at] != 0 && !yield(x.values[at]) {
					return
				}
			}
		}
	}
}
