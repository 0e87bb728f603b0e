package graph

import "sync"

// version is a node as a change left it, with its rendering once a reader has made that.
type version struct {
	rendered  sync.Once
	rendering Rendering
	// node lacks the inverse edges and the holders, which the graph changes in place. Members and successors it only replaces.
	node Node
}

// publish gives later snapshots the node as it is now. It must follow each change to the node or to its record.
func (g *Graph) publish(n *Node) {
	v := &version{node: *n}
	v.node.parents, v.node.predecessors, v.node.holders, v.node.dated = nil, nil, nil, nil
	for len(g.shared.versions) <= n.slot {
		g.shared.versions = append(g.shared.versions, nil)
	}
	g.shared.versions[n.slot] = v
}
