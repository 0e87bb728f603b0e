package graph

import (
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/budget"
)

// Holdings says who holds a permission, and through what.
type Holdings struct {
	// IDs are the holders' record ids, in order.
	IDs []string

	snapshot *Snapshot
	// nearness ranks the permission and the sets above it.
	nearness map[*Node]int
}

// Holdings returns everyone who holds n.
func (s *Snapshot) Holdings(b *budget.Budget, n *Node) (Holdings, error) {
	h := Holdings{snapshot: s, nearness: map[*Node]int{}}
	distinct := 0
	dropRepeats := func() {
		budget.Sort(b, h.IDs, strings.Compare)
		h.IDs = slices.Compact(h.IDs)
		distinct = len(h.IDs)
	}
	for rank, set := range s.catalogue.graph().above(n).Nodes {
		h.nearness[set] = rank
		for _, listed := range append([]*Node{set}, set.predecessors...) {
			for id := range s.GrantedTo(listed) {
				if !b.Spend(1 + len(listed.successors)) {
					return Holdings{}, b.Err()
				}
				if listed == set || slices.Contains(s.UserByID(id).implication().of(listed), set) {
					h.IDs = append(h.IDs, id)
				}
			}
		}
		if len(h.IDs) > 2*distinct { // a user may hold thousands of the sets
			dropRepeats()
		}
	}
	dropRepeats()
	return h, b.Err()
}

// Through returns a user's own grants that lead to the permission, nearest first.
func (h Holdings) Through(u *User) []string {
	grants := slices.DeleteFunc(h.snapshot.Granted(u).Nodes, func(n *Node) bool {
		_, leads := h.nearness[n]
		return !leads
	})
	slices.SortFunc(grants, func(a, b *Node) int { return h.nearness[a] - h.nearness[b] })
	return Names(grants)
}
