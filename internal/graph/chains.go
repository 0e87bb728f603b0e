package graph

import (
	"slices"
	"sort"

	"github.com/folioperms/folio-perms/internal/budget"
)

// Chains returns up to limit ways in which a user holds n, shortest first, and whether there are more.
// Each runs from one of the user's own grants down to n, and repeats no name.
//
// There may be exponentially many, so they are not enumerated: each chain found splits the remaining ones
// by where they first leave it, and one search finds the shortest of each part (Lawler's method).
func (s *Snapshot) Chains(b *budget.Budget, u *User, n *Node, limit int) (chains [][]string, more bool, err error) {
	g := s.catalogue.graph()
	leading := g.above(n)
	steps := map[*Node][]*Node{}
	next := func(from *Node) []*Node {
		if _, known := steps[from]; !known {
			var all []*Node
			if from == nil {
				all = g.Granted(u).Nodes
			} else {
				all = g.Members(from)
			}
			b.Spend(len(all))
			steps[from] = slices.DeleteFunc(all, func(step *Node) bool { return !leading.Has(step) })
		}
		return steps[from]
	}

	// part is the shortest of the chains that start with path[:fixed] and do not go on to one of barred.
	type part struct {
		path, barred []*Node
		fixed        int
	}
	// parts are the shortest that may yet be needed, in order.
	var parts []part
	explore := func(start, barred []*Node) {
		if path := shortestPath(b, start, barred, n, next); path != nil {
			at := sort.Search(len(parts), func(i int) bool { return len(parts[i].path) > len(path) })
			parts = slices.Insert(parts, at, part{path, barred, len(start)})
			parts = parts[:min(len(parts), limit+1)]
		}
	}
	for explore(nil, nil); len(parts) > 0 && len(chains) < limit && b.Err() == nil; {
		best := parts[0]
		parts, chains = parts[1:], append(chains, Names(best.path))
		explore(best.path[:best.fixed], append(slices.Clip(best.barred), best.path[best.fixed]))
		for at := best.fixed + 1; at < len(best.path); at++ {
			explore(best.path[:at], best.path[at:at+1])
		}
	}
	return chains, len(parts) > 0, b.Err()
}

// shortestPath extends start to goal without revisiting it, and without going first to one of barred.
// next(nil) gives the first steps of an empty start.
func shortestPath(b *budget.Budget, start, barred []*Node, goal *Node, next func(*Node) []*Node) []*Node {
	if !b.Spend(len(start)) {
		return nil
	}
	var from *Node
	reachedBy := map[*Node]*Node{}
	for _, from = range start {
		reachedBy[from] = nil
	}
	for queue := []*Node{from}; len(queue) > 0; queue = queue[1:] {
		for _, step := range next(queue[0]) {
			if !b.Spend(1) {
				return nil
			}
			if _, seen := reachedBy[step]; seen || queue[0] == from && slices.Contains(barred, step) {
				continue
			}
			reachedBy[step], queue = queue[0], append(queue, step)
			if step == goal {
				var tail []*Node
				for ; step != from; step = reachedBy[step] {
					tail = append(tail, step)
				}
				slices.Reverse(tail)
				return slices.Concat(start, tail)
			}
		}
	}
	return nil
}

// Cycle returns the shortest way from a set down to itself, with the set at both ends; or nil.
func (g *Graph) Cycle(n *Node) []string {
	if below := g.Below(n); !below.Has(n) {
		return nil
	}
	return append([]string{n.Name}, Names(shortestPath(budget.Unlimited(), nil, nil, n, func(from *Node) []*Node {
		if from == nil {
			from = n
		}
		return g.Members(from)
	}))...)
}
