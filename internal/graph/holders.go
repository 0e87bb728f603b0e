package graph

// grant is one entry of a name's grantedTo.
type grant struct{ name, holderID string }

func (g *Graph) addHolder(u *User) {
	for _, name := range u.Permissions {
		n := g.node(name)
		if n.holders == nil {
			n.holders = map[*User]bool{}
		}
		n.holders[u] = true
		g.regranted[grant{name, u.ID}]++
	}
	if g.userOrder != nil {
		g.userOrder = insertSorted(g.userOrder, u, byID)
	}
}

func (g *Graph) removeHolder(u *User) {
	for _, name := range u.Permissions {
		delete(g.nodes[name].holders, u)
		g.regranted[grant{name, u.ID}]--
	}
	if g.userOrder != nil {
		g.userOrder = deleteSorted(g.userOrder, u, byID)
	}
}

// replaceUser relists only the names whose holders differ afterwards: one more grant to the admin
// touches one name, and not the hundreds that were held already.
func (g *Graph) replaceUser(objectName string, next *User) (rivals []Ref) {
	g.regranted = map[grant]int{}
	rivals = g.users.replace(objectName, next)
	for grant, balance := range g.regranted {
		if n := g.nodes[grant.name]; n != nil && balance != 0 {
			g.relisted(n)
		}
	}
	return rivals
}
