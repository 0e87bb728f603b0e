package access

import (
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// Tree is what a set contains or, with Up, what contains a permission. It lists each name once, the root first.
type Tree struct {
	Up    bool       `json:"up"`
	Nodes []TreeNode `json:"nodes"`
}

// TreeNode is one name in a Tree.
type TreeNode struct {
	PermissionName string `json:"permissionName"`
	Dummy          bool   `json:"dummy"`
	Deprecated     bool   `json:"deprecated"`
	// Missing is true for a listed name that grants nothing.
	Missing bool   `json:"missing"`
	Edges   []Edge `json:"edges"`
}

// Edge leads one step away from the root.
type Edge struct {
	To string `json:"to"`
	// Cycle is true if it leads back to a name on the way from the root.
	Cycle bool `json:"cycle"`
}

// TreeOf returns the tree of a permission.
func TreeOf(g *graph.Graph, name string, up bool) (Tree, error) {
	if _, err := findPermission(g, name); err != nil {
		return Tree{}, err
	}
	tree := Tree{Up: up}
	visited, onPath := namelist.Set{}, namelist.Set{}
	var visit func(name string)
	visit = func(name string) {
		visited[name], onPath[name] = true, true
		defer delete(onPath, name)
		node, next := TreeNode{PermissionName: name, Missing: true, Edges: []Edge{}}, []string(nil)
		if n := g.Lookup(name); n != nil {
			node.Missing, node.Dummy, node.Deprecated = false, n.Dummy(), n.Deprecated()
			if up {
				next = graph.Names(n.Containers())
			} else {
				next = namelist.Union(namelist.Unique(n.Def().SubPermissions), graph.Names(g.Members(n)))
			}
		}
		for _, to := range next {
			node.Edges = append(node.Edges, Edge{To: to, Cycle: onPath[to]})
		}
		tree.Nodes = append(tree.Nodes, node)
		for _, to := range next {
			if !visited[to] {
				visit(to)
			}
		}
	}
	visit(name)
	return tree, nil
}
