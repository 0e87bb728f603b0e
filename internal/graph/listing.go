package graph

import (
	"maps"
	"slices"
)

// Concerns are the names in a list that deserve a warning, each sorted.
type Concerns struct {
	Missing, Deprecated []string
	// Renamed are names through which it holds others by implication.
	Renamed []string
}

// Review looks through the names that a user or set lists.
func (g *Graph) Review(record Record) Concerns {
	var c Concerns
	for _, name := range slices.Compact(slices.Sorted(slices.Values(Named(record)))) {
		if n := g.Lookup(name); n == nil {
			c.Missing = append(c.Missing, name)
		} else if n.deprecated {
			c.Deprecated = append(c.Deprecated, name)
		}
	}
	for _, implied := range g.Implied(Timeless(record)) {
		c.Renamed = append(c.Renamed, implied.Name)
	}
	slices.Sort(c.Renamed)
	c.Renamed = slices.Compact(c.Renamed)
	return c
}

// Listed reports whether any user or set lists a name, defined or not.
func (g *Graph) Listed(name string) bool {
	n := g.nodes[name]
	return n != nil && len(n.parents)+len(n.holders)+len(n.dated) > 0
}

// Listers returns the sets and then the users that list n, for good or for any time.
func (n *Node) Listers() []Record {
	listers := make([]Record, 0, len(n.parents)+len(n.holders))
	for _, parent := range n.parents {
		listers = append(listers, parent.def)
	}
	for _, user := range n.Holders() {
		listers = append(listers, user)
	}
	for _, user := range slices.SortedFunc(maps.Keys(n.dated), byID) {
		if !n.holders[user] {
			listers = append(listers, user)
		}
	}
	return listers
}
