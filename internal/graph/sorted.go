package graph

import (
	"iter"
	"slices"
	"sort"
)

const maxChunk = 256

// sorted is an ordered set in chunks. A frozen copy shares them, and a later change copies only the one it touches.
type sorted[T any] struct {
	compare func(a, b T) int
	// chunks are never empty.
	chunks []*chunk[T]
	// freezes counts the frozen copies. A chunk that was made before the last of them must not change.
	freezes int
}

type chunk[T any] struct {
	items   []T
	freezes int
}

// freeze returns a copy that can be read while s changes.
func (s *sorted[T]) freeze() sorted[T] {
	s.freezes++
	return sorted[T]{compare: s.compare, chunks: slices.Clone(s.chunks)}
}

// fork returns a copy of a frozen set that can be changed, and then shares only the chunks that are not.
func (s *sorted[T]) fork() sorted[T] {
	return sorted[T]{compare: s.compare, chunks: slices.Clone(s.chunks), freezes: -1}
}

// chunkOf returns where an item belongs. There must be a chunk.
func (s *sorted[T]) chunkOf(item T) int {
	return sort.Search(len(s.chunks)-1, func(i int) bool { return s.compare(s.chunks[i+1].items[0], item) > 0 })
}

func (s *sorted[T]) newChunk(items ...T) *chunk[T] { return &chunk[T]{slices.Clone(items), s.freezes} }

func (s *sorted[T]) changeable(at int) *chunk[T] {
	if s.chunks[at].freezes != s.freezes {
		s.chunks[at] = s.newChunk(s.chunks[at].items...)
	}
	return s.chunks[at]
}

// put adds an item, unless it is there.
func (s *sorted[T]) put(item T) {
	if len(s.chunks) == 0 {
		s.chunks = append(s.chunks, s.newChunk(item))
		return
	}
	at := s.chunkOf(item)
	i, found := slices.BinarySearchFunc(s.chunks[at].items, item, s.compare)
	if found {
		return
	}
	c := s.changeable(at)
	if c.items = slices.Insert(c.items, i, item); len(c.items) == maxChunk {
		s.chunks = slices.Replace(s.chunks, at, at+1, s.newChunk(c.items[:maxChunk/2]...), s.newChunk(c.items[maxChunk/2:]...))
	}
}

// remove takes out an item, if it is there.
func (s *sorted[T]) remove(item T) {
	if len(s.chunks) == 0 {
		return
	}
	at := s.chunkOf(item)
	i, found := slices.BinarySearchFunc(s.chunks[at].items, item, s.compare)
	if !found {
		return
	}
	c := s.changeable(at)
	if c.items = slices.Delete(c.items, i, i+1); len(c.items) == 0 {
		s.chunks = slices.Delete(s.chunks, at, at+1)
	}
}

// from yields the items that are not less than first, in order.
func (s *sorted[T]) from(first T) iter.Seq[T] {
	return func(yield func(T) bool) {
		if len(s.chunks) == 0 {
			return
		}
		at := s.chunkOf(first)
		skip, _ := slices.BinarySearchFunc(s.chunks[at].items, first, s.compare)
		for _, c := range s.chunks[at:] {
			for _, item := range c.items[skip:] {
				if !yield(item) {
					return
				}
			}
			skip = 0
		}
	}
}

// tail returns up to limit items after skipping some, of those from the first that passes a test, and how many those are.
// All items after one that passes must pass too. It looks at each chunk, but not at each item.
func (s *sorted[T]) tail(passes func(T) bool, skip, limit int) (page []T, total int) {
	first := sort.Search(len(s.chunks), func(i int) bool { return passes(s.chunks[i].items[len(s.chunks[i].items)-1]) })
	for i, c := range s.chunks[first:] {
		items := c.items
		if i == 0 {
			items = items[sort.Search(len(items), func(j int) bool { return passes(items[j]) }):]
		}
		wanted := items[min(max(skip-total, 0), len(items)):]
		page, total = append(page, wanted[:min(limit-len(page), len(wanted))]...), total+len(items)
	}
	return page, total
}
