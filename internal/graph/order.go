package graph

import (
	"cmp"
	"slices"
	"sort"
	"strings"
)

// ListOrder is the order of Nodes: by name without case and accents, then by exact name.
func ListOrder(a, b *Node) int { return cmp.Or(strings.Compare(a.folded, b.folded), byName(a, b)) }

// Nodes returns all permissions and dummies in ListOrder. The caller must not change the result.
func (g *Graph) Nodes() []*Node {
	g.orderMu.Lock()
	defer g.orderMu.Unlock()
	if g.nodeOrder == nil {
		g.nodeOrder = make([]*Node, 0, len(g.nodes))
		for _, n := range g.nodes {
			if n.exists {
				g.nodeOrder = append(g.nodeOrder, n)
			}
		}
		slices.SortFunc(g.nodeOrder, ListOrder)
	}
	return g.nodeOrder
}

// NodesFolded returns the part of Nodes whose folded name is folded or, unless whole is set, starts with it.
func (s *Snapshot) NodesFolded(folded string, whole bool) []*Node {
	nodes := s.Nodes()
	nodes = nodes[sort.Search(len(nodes), func(i int) bool { return nodes[i].folded >= folded }):]
	end := sort.Search(len(nodes), func(i int) bool {
		return nodes[i].folded != folded && (whole || !strings.HasPrefix(nodes[i].folded, folded))
	})
	return nodes[:end:end]
}

// Users returns the users that count, by record id. The result is the caller's, and outlives changes to the graph.
func (g *Graph) Users() []*User { return slices.Collect(g.shared.users.from(&User{})) }
