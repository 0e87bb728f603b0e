package graph

import (
	"slices"
	"sync"
)

// NodeSet is a set of nodes that remembers the order they were added in. It is valid until the graph changes.
type NodeSet struct {
	Nodes []*Node
	bits  []uint64
}

func (g *Graph) newSet() NodeSet {
	return NodeSet{bits: make([]uint64, g.slots/64+1)}
}

// Has reports whether n, which may be nil, is in the set.
func (s *NodeSet) Has(n *Node) bool {
	return n != nil && s.bits[n.slot>>6]&(1<<(n.slot&63)) != 0
}

func (s *NodeSet) add(n *Node) {
	if word, bit := &s.bits[n.slot>>6], uint64(1)<<(n.slot&63); *word&bit == 0 && n.exists {
		*word |= bit
		s.Nodes = append(s.Nodes, n)
	}
}

// addListed adds a node that a user or set lists, and what that implies.
func (s *NodeSet) addListed(n *Node, rule implication) {
	s.add(n)
	if rule.on {
		for _, successor := range rule.of(n) {
			s.add(successor)
		}
	}
}

func (s *NodeSet) addMembers(set *Node) {
	rule := set.implication()
	for _, member := range set.members {
		s.addListed(member, rule)
	}
}

func (s *NodeSet) descend() {
	for i := 0; i < len(s.Nodes); i++ { //nolint:intrange // the list grows
		s.addMembers(s.Nodes[i])
	}
}

// Granted returns what a user holds without going through a set.
func (g *Graph) Granted(u *User) NodeSet {
	set := g.newSet()
	for _, name := range u.Grants() {
		if n := g.nodes[name]; n != nil {
			set.addListed(n, u.implication())
		}
	}
	return set
}

// Held returns all that a user holds, nearest first.
func (g *Graph) Held(u *User) NodeSet {
	set := g.Granted(u)
	set.descend()
	return set
}

// HeldNames returns the names that the user with a userId holds. One without a record holds none.
func (g *Graph) HeldNames(userID string) []string {
	if u := g.UserByUserID(userID); u != nil && len(u.Grants()) > 0 {
		return Names(g.Held(u).Nodes)
	}
	return nil
}

// Members returns what a set contains directly.
func (g *Graph) Members(n *Node) []*Node {
	set := g.newSet()
	set.addMembers(n)
	return set.Nodes
}

// Below returns what a set contains at any depth, nearest first. The set itself is among them only through a cycle.
func (g *Graph) Below(n *Node) NodeSet {
	set := g.newSet()
	set.addMembers(n)
	set.descend()
	return set
}

// Containers returns the sets that contain n directly: the inverse of Members.
func (n *Node) Containers() []*Node {
	containers := slices.Clip(n.parents)
	if len(n.predecessors) == 0 {
		return containers
	}
	known := map[*Node]bool{}
	for _, parent := range containers {
		known[parent] = true
	}
	for _, old := range n.predecessors {
		for _, parent := range old.parents {
			if !known[parent] && slices.Contains(parent.implication().of(old), n) {
				known[parent], containers = true, append(containers, parent)
			}
		}
	}
	return containers
}

// above returns the nodes and the sets that contain them at any depth, nearest first.
func (g *Graph) above(nodes ...*Node) NodeSet {
	set := g.newSet()
	for _, n := range nodes {
		set.add(n)
	}
	set.ascend()
	return set
}

func (s *NodeSet) ascend() {
	for i := 0; i < len(s.Nodes); i++ { //nolint:intrange // the list grows
		for _, container := range s.Nodes[i].Containers() {
			s.add(container)
		}
	}
}

// HolderTest returns a test of whether a user holds n. It walks up from n once, and suits many users and one name.
func (g *Graph) HolderTest(n *Node) func(*User) bool {
	leading := g.above(n)
	return func(u *User) bool { return g.grantedAny(u, &leading) }
}

func (g *Graph) grantedAny(u *User, among *NodeSet) bool {
	return slices.ContainsFunc(u.Grants(), func(name string) bool {
		granted := g.nodes[name]
		return among.Has(granted) || granted != nil && slices.ContainsFunc(u.implication().of(granted), among.Has)
	})
}

// fewSets is how many names are found in a user's list sooner than each of that is looked up.
const fewSets = 16

var spareSets = sync.Pool{New: func() any { return new(NodeSet) }}

// Holds is HolderTest for one user. It leaves no garbage, which costs more than the walk when the heap is large.
func (g *Graph) Holds(u *User, n *Node) bool {
	leading := spareSets.Get().(*NodeSet)
	defer func() {
		clear(leading.bits)
		clear(leading.Nodes)
		leading.Nodes = leading.Nodes[:0]
		spareSets.Put(leading)
	}()
	if len(leading.bits) <= g.slots/64 {
		leading.bits = g.newSet().bits
	}
	leading.add(n)
	if leading.ascend(); len(leading.Nodes) <= fewSets && !u.implication().on {
		grants := u.Grants()
		return slices.ContainsFunc(leading.Nodes, func(set *Node) bool { return slices.Contains(grants, set.Name) })
	}
	return g.grantedAny(u, leading)
}

// grantees calls visit for each user for whom n is Granted, perhaps more than once.
func (n *Node) grantees(visit func(*User)) {
	for u := range n.holders {
		visit(u)
	}
	for _, old := range n.predecessors {
		for u := range old.holders {
			if slices.Contains(u.implication().of(old), n) {
				visit(u)
			}
		}
	}
}

// Dependents returns the objects whose standing depends on what the names mean: sets that list them, and users who hold them.
func (g *Graph) Dependents(names []string) map[Ref]bool {
	refs := map[Ref]bool{}
	addUser := func(u *User) { refs[RefOf(u)] = true }
	var starts []*Node
	for _, name := range names {
		if n := g.nodes[name]; n != nil {
			// A name that just went missing is skipped by walks, so start from what lists it as well.
			n.grantees(addUser)
			for u := range n.dated {
				addUser(u)
			}
			starts = append(starts, n)
			for _, container := range n.Containers() {
				starts = append(starts, container)
				refs[RefOf(container.def)] = true
			}
		}
	}
	for _, set := range g.above(starts...).Nodes {
		set.grantees(addUser)
	}
	return refs
}
