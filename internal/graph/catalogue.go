package graph

import (
	"slices"
	"sync"
)

// catalogue is a copy of a graph's names and the edges between them, which snapshots share until a meaning changes.
// It is made from the nodes' versions when a reader first needs it, by which time the graph may have moved on.
type catalogue struct {
	// nodes are by slot.
	nodes []Node
	// graph has nodes and nothing else, which is all that walks use.
	graph func() *Graph
	byID  func() map[string]*Node
}

func newCatalogue(versions []*version, slots int) *catalogue {
	c := &catalogue{}
	c.graph = sync.OnceValue(func() *Graph { return c.link(versions, slots) })
	c.byID = sync.OnceValue(c.indexIDs)
	return c
}

// link copies the nodes and points their edges at the copies.
func (c *catalogue) link(versions []*version, slots int) *Graph {
	c.nodes = make([]Node, slots)
	g := &Graph{nodes: make(map[string]*Node, slots), slots: slots}
	var sources []*Node
	for slot, v := range versions {
		if v == nil || !v.node.exists {
			continue
		}
		n := &c.nodes[slot]
		*n, g.nodes[v.node.Name] = v.node, n
		if len(n.members)+len(n.successors) > 0 {
			sources = append(sources, n)
		}
	}
	slices.SortFunc(sources, byName)
	for _, n := range sources {
		n.members, n.successors = c.copiesOf(n.members), c.copiesOf(n.successors)
		for _, member := range n.members {
			member.parents = append(member.parents, n)
		}
		for _, successor := range n.successors {
			successor.predecessors = append(successor.predecessors, n)
		}
	}
	return g
}

// copiesOf takes the graph's own nodes, and so reads only their names and slots, which never change.
func (c *catalogue) copiesOf(nodes []*Node) []*Node {
	copies := make([]*Node, len(nodes))
	for i, n := range nodes {
		if copies[i] = &c.nodes[n.slot]; !copies[i].exists {
			copies[i].Name, copies[i].slot = n.Name, n.slot
		}
	}
	return copies
}

func (c *catalogue) indexIDs() map[string]*Node {
	nodes := c.graph().nodes
	byID := make(map[string]*Node, len(nodes))
	for _, n := range nodes {
		if byID[n.ID()] == nil || !n.Dummy() { // a stored permission may state the id that a dummy derives
			byID[n.ID()] = n
		}
	}
	return byID
}

// Place stands for a node in all snapshots with the same Revision.Meanings. Unlike the node, it keeps none of them in memory.
type Place int32

// Place returns the node's place.
func (n *Node) Place() Place { return Place(n.slot) }

// Places returns the places of nodes.
func Places(nodes []*Node) []Place {
	places := make([]Place, len(nodes))
	for i, n := range nodes {
		places[i] = n.Place()
	}
	return places
}

// At returns the node in a place.
func (s *Snapshot) At(place Place) *Node {
	s.catalogue.graph() // makes the nodes
	return &s.catalogue.nodes[place]
}
