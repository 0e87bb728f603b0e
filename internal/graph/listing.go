package graph

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/namelist"
)

// Concerns are the names in a list that deserve a warning, each sorted.
type Concerns struct {
	Missing, Deprecated []string
	// Renamed are names that a rename replaced, where the list lacks one of the new names.
	Renamed []string
}

// Review looks through the names that a user or set lists.
func (g *Graph) Review(names []string) Concerns {
	var c Concerns
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		n := g.Lookup(name)
		if n == nil {
			c.Missing = append(c.Missing, name)
			continue
		}
		if n.deprecated {
			c.Deprecated = append(c.Deprecated, name)
		}
		if replacedBy := n.Def().ReplacedBy; len(replacedBy) > 0 && len(namelist.Without(replacedBy, names)) > 0 {
			c.Renamed = append(c.Renamed, name)
		}
	}
	return c
}

// DeclaredLister returns a user or set that Git manages and that lists n, with the tool that manages it; or nil.
func (n *Node) DeclaredLister() (Record, string) {
	for _, parent := range n.parents {
		if parent.declaredBy != "" {
			return parent.def, parent.declaredBy
		}
	}
	var first *User
	for u := range n.holders {
		if u.DeclaredBy != "" && (first == nil || u.ID < first.ID) {
			first = u
		}
	}
	if first == nil {
		return nil, ""
	}
	return first, first.DeclaredBy
}

// Listed reports whether any user or set lists a name, defined or not.
func (g *Graph) Listed(name string) bool {
	n := g.nodes[name]
	return n != nil && len(n.parents)+len(n.holders) > 0
}
