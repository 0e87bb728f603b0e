package access

import (
	"iter"
	"slices"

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

// TreeNodes walks the tree of a permission only as far as its nodes are taken.
func TreeNodes(s *graph.Snapshot, root string, up bool) (iter.Seq[TreeNode], error) {
	if _, err := findPermission(s, root); err != nil {
		return nil, err
	}
	return func(yield func(TreeNode) bool) {
		visited, onPath := namelist.Set{}, namelist.Set{}
		var visit func(name string) bool
		visit = func(name string) bool {
			visited[name], onPath[name] = true, true
			defer delete(onPath, name)
			node, next := describe(s, name, up)
			for _, to := range next {
				node.Edges = append(node.Edges, Edge{To: to, Cycle: onPath[to]})
			}
			return yield(node) && !slices.ContainsFunc(next, func(to string) bool { return !visited[to] && !visit(to) })
		}
		visit(root)
	}, nil
}

// describe returns a name's node without its edges, and the names that those lead to.
func describe(s *graph.Snapshot, name string, up bool) (TreeNode, []string) {
	n := s.Lookup(name)
	if n == nil {
		return TreeNode{PermissionName: name, Missing: true, Edges: []Edge{}}, nil
	}
	node := TreeNode{PermissionName: name, Dummy: n.Dummy(), Deprecated: n.Deprecated(), Edges: []Edge{}}
	if up {
		return node, graph.Names(n.Containers())
	}
	return node, namelist.Union(namelist.Unique(n.Def().SubPermissions), graph.Names(s.Members(n)))
}

// Defined returns the names in the tree that are not missing, the root first.
func (t Tree) Defined() (names []string) {
	for _, n := range t.Nodes {
		if !n.Missing {
			names = append(names, n.PermissionName)
		}
	}
	return names
}
