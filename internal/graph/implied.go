package graph

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/namelist"
)

// A rename cannot rewrite a list that Git keeps, so such a list holds the new names by implication.

// implication says whether a list implies the successors of its names, and which of them it does without.
type implication struct {
	on       bool
	withheld []string
}

func (u *User) implication() implication { return implication{u.Implies(), u.Withheld} }

func (n *Node) implication() implication { return implication{n.implies, n.Def().Withheld} }

// of returns the names that listing n implies. What replaces a withheld name is withheld with it, unless it replaces an implied one too.
func (i implication) of(n *Node) []*Node {
	switch {
	case !i.on:
		return nil
	case len(i.withheld) == 0 || len(n.successors) == 0:
		return n.successors
	}
	withheld, barred := map[*Node]bool{}, map[*Node]bool{}
	for _, successor := range n.successors {
		if withheld[successor] = slices.Contains(i.withheld, successor.Name); withheld[successor] {
			for _, later := range successor.successors {
				barred[later] = true
			}
		}
	}
	merged := map[*Node]bool{}
	for _, successor := range n.successors {
		if !withheld[successor] && !barred[successor] {
			for _, later := range successor.successors {
				merged[later] = true
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(n.successors), func(s *Node) bool { return withheld[s] || barred[s] && !merged[s] })
}

// Implied returns, for each name that a user or set holds by implication alone, the first listed name that implies it.
func (g *Graph) Implied(record Record) (pairs Edits) {
	var rule implication
	known := namelist.SetOf(Listed(record))
	switch r := record.(type) {
	case *User:
		rule = r.implication()
	case *Permission:
		if n := g.nodes[r.Name]; n != nil && n.def == r {
			rule, known[r.Name] = n.implication(), true
		}
	}
	for _, n := range g.LookupAll(Listed(record)) {
		for _, successor := range rule.of(n) {
			if successor.exists && !known[successor.Name] {
				known[successor.Name], pairs = true, append(pairs, Edit{Name: n.Name, Add: successor.Name})
			}
		}
	}
	return pairs
}
