package graph

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// node returns the node of a name, making it if need be. Only changes to the graph call it.
func (g *Graph) node(name string) *Node {
	n := g.nodes[name]
	if n != nil {
		return n
	}
	n = &Node{Name: name, folded: usertext.Fold(name), slot: g.slots}
	if last := len(g.freeSlots) - 1; last >= 0 {
		n.slot, g.freeSlots = g.freeSlots[last], g.freeSlots[:last]
	} else {
		g.slots++
	}
	g.nodes[name] = n
	return n
}

func (g *Graph) define(p *Permission) {
	n := g.node(p.Name)
	n.def = p
	if p.ModuleName != "" {
		if g.owned[p.ModuleName] == nil {
			g.owned[p.ModuleName] = map[*Node]bool{}
		}
		g.owned[p.ModuleName][n] = true
	}
	for _, name := range namelist.Unique(p.SubPermissions) {
		member := g.node(name)
		n.members = append(n.members, member)
		member.parents = insertSorted(member.parents, n, byName)
		if p.FromModule() {
			member.moduleParents++
		}
		g.relisted(member)
	}
	for _, name := range namelist.Unique(p.ReplacedBy) {
		successor := g.node(name)
		n.successors = append(n.successors, successor)
		successor.predecessors = insertSorted(successor.predecessors, n, byName)
	}
	g.redefined(n)
}

func (g *Graph) undefine(p *Permission) {
	n := g.nodes[p.Name]
	if delete(g.owned[p.ModuleName], n); len(g.owned[p.ModuleName]) == 0 {
		delete(g.owned, p.ModuleName)
	}
	for _, member := range n.members {
		member.parents = deleteSorted(member.parents, n, byName)
		if p.FromModule() {
			member.moduleParents--
		}
		g.relisted(member)
	}
	for _, successor := range n.successors {
		successor.predecessors = deleteSorted(successor.predecessors, n, byName)
		g.refresh(successor)
	}
	n.def, n.members, n.successors = nil, nil, nil
	g.redefined(n)
}

func (g *Graph) refreshOwned(m *Module) {
	for n := range g.owned[m.Name] {
		g.refresh(n)
	}
}

func (g *Graph) relisted(n *Node) {
	g.effects.Relisted = append(g.effects.Relisted, n.Name)
	g.refresh(n)
}

func (g *Graph) redefined(n *Node) {
	g.effects.Redefined = append(g.effects.Redefined, n.Name)
	g.refresh(n)
}

// refresh derives a node's standing from its definition, module and parents, and drops a node that nothing needs.
func (g *Graph) refresh(n *Node) {
	def := n.Def()
	deprecated, implies := def.Deprecated, def.Implies()
	if def.ModuleName != "" {
		module := g.Module(def.ModuleName)
		deprecated = deprecated || module == nil
		implies = implies || !deprecated && module.Implies()
	}
	dummy := n.def == nil && n.moduleParents > 0
	exists := n.def != nil || dummy

	if exists != n.exists {
		g.nodeOrder = nil
	}
	if exists != n.exists || deprecated != n.deprecated || implies != n.implies {
		n.exists, n.deprecated, n.implies = exists, deprecated, implies
		g.effects.Redefined = append(g.effects.Redefined, n.Name)
	}
	switch {
	case dummy && !n.Dummy():
		n.dummyID = DerivedID(g.tenant, KindPermission, n.Name)
		g.dummies[n.dummyID] = n
	case !dummy && n.Dummy():
		delete(g.dummies, n.dummyID)
		n.dummyID = ""
	}
	g.publish(n)
	g.dropIfUnused(n)
}

func (g *Graph) dropIfUnused(n *Node) {
	if n.def == nil && len(n.parents)+len(n.holders)+len(n.dated)+len(n.predecessors) == 0 {
		delete(g.nodes, n.Name)
		g.freeSlots = append(g.freeSlots, n.slot)
	}
}

func insertSorted[T any](list []T, item T, compare func(a, b T) int) []T {
	at, _ := slices.BinarySearchFunc(list, item, compare)
	return slices.Insert(list, at, item)
}

func deleteSorted[T any](list []T, item T, compare func(a, b T) int) []T {
	at, _ := slices.BinarySearchFunc(list, item, compare)
	return slices.Delete(list, at, at+1)
}
