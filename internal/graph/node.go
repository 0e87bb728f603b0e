package graph

import (
	"maps"
	"slices"
	"strings"
)

// Node is a name that something defines or lists. It is a permission, a dummy (undefined, but listed
// by a module's set) or missing (undefined otherwise, and granting nothing).
type Node struct {
	Name string

	slot   int
	folded string
	def    *Permission
	// members and successors follow def's SubPermissions and ReplacedBy.
	members, successors []*Node
	// parents and predecessors are their inverses, by name.
	parents, predecessors []*Node
	// holders are granted the name now, and dated have a temporary grant of it, whenever that counts.
	holders, dated map[*User]bool
	moduleParents  int

	exists, deprecated, implies bool
	dummyID                     string
}

var undefined Permission

// Def returns the stored permission. For a dummy it is empty.
func (n *Node) Def() *Permission {
	if n.def == nil {
		return &undefined
	}
	return n.def
}

// ID returns the id of a permission or dummy.
func (n *Node) ID() string {
	if n.def == nil {
		return n.dummyID
	}
	return n.def.ID
}

// Dummy reports whether only modules' sets speak for the name.
func (n *Node) Dummy() bool { return n.dummyID != "" }

// Deprecated reports whether the permission is marked so, or its module is gone.
func (n *Node) Deprecated() bool { return n.deprecated }

// Implies reports whether the permission's object does, or that of the module that lists it.
func (n *Node) Implies() bool { return n.implies }

// DisplayName returns the title that people see, if there is one.
func (n *Node) DisplayName() (string, bool) {
	title := n.Def().DisplayName
	switch {
	case title == nil:
		return "", false
	case n.deprecated && !strings.HasPrefix(*title, DeprecatedPrefix):
		return DeprecatedPrefix + *title, true
	default:
		return *title, true
	}
}

// DeprecatedPrefix starts the display name of a deprecated permission. It is shown, not stored.
const DeprecatedPrefix = "(deprecated) "

// Parents returns the sets that list the name, by name. The caller must not change the result.
func (n *Node) Parents() []*Node { return n.parents }

// Predecessors returns the permissions that were renamed to this one. The caller must not change the result.
func (n *Node) Predecessors() []*Node { return n.predecessors }

// Holders returns the users who list the name, by record id.
func (n *Node) Holders() []*User { return slices.SortedFunc(maps.Keys(n.holders), byID) }

// HolderCount returns the number of Holders.
func (n *Node) HolderCount() int { return len(n.holders) }

// Names returns the names of nodes.
func Names(nodes []*Node) []string {
	names := make([]string, len(nodes))
	for i, n := range nodes {
		names[i] = n.Name
	}
	return names
}

func byName(a, b *Node) int { return strings.Compare(a.Name, b.Name) }

func byID(a, b *User) int { return strings.Compare(a.ID, b.ID) }
