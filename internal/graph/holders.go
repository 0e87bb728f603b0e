package graph

import "strings"

// grant is one entry of a name's grantedTo.
type grant struct{ name, holderID string }

func byNameAndHolder(a, b grant) int {
	if order := strings.Compare(a.name, b.name); order != 0 {
		return order
	}
	return strings.Compare(a.holderID, b.holderID)
}

func (g *Graph) addHolder(u *User) {
	for _, name := range u.Grants() {
		n := g.node(name)
		if n.holders == nil {
			n.holders = map[*User]bool{}
		}
		n.holders[u] = true
		g.regranted[grant{name, u.ID}]++
	}
	for _, t := range u.Temporary() {
		n := g.node(t.Name)
		if n.dated == nil {
			n.dated = map[*User]bool{}
		}
		n.dated[u] = true
	}
	g.shared.users.put(u)
}

func (g *Graph) removeHolder(u *User) {
	for _, name := range u.Grants() {
		delete(g.nodes[name].holders, u)
		g.regranted[grant{name, u.ID}]--
	}
	for _, t := range u.Temporary() {
		delete(g.nodes[t.Name].dated, u)
		g.undated = append(g.undated, t.Name)
	}
	g.shared.users.remove(u)
}

// replaceUser relists only the names whose holders differ afterwards: one more grant to the admin
// touches one name, and not the hundreds that were held already.
func (g *Graph) replaceUser(objectName string, next *User) (rivals []Ref) {
	if g.regranted == nil || len(g.regranted) > 0 {
		g.regranted = map[grant]int{}
	}
	rivals = g.users.replace(objectName, next)
	for grant, balance := range g.regranted {
		if balance == 0 {
			continue
		}
		n := g.nodes[grant.name]
		// A list may repeat a name, so the balance alone does not say whether the grant stands.
		if n != nil && n.holders[g.UserByID(grant.holderID)] {
			g.shared.grants.put(grant)
		} else {
			g.shared.grants.remove(grant)
		}
		if n != nil {
			g.relisted(n)
		}
	}
	for _, name := range g.undated {
		if n := g.nodes[name]; n != nil {
			g.dropIfUnused(n)
		}
	}
	g.undated = nil
	return rivals
}
