package graph

import (
	"iter"
	"slices"
	"sync"
	"sync/atomic"
)

// Snapshot is a graph as it was at one moment. It never changes, so it is read without a lock, for as long as need be.
// Its nodes are its own, and have no holders: ask the snapshot for those.
type Snapshot struct {
	revision  Revision
	catalogue *catalogue
	users     sorted[*User]
	grants    sorted[grant]
	versions  []*version
	dated     []*User
	rules     []*Rule
}

// shared is what a graph keeps in a form that snapshots can share, so that taking one copies no user and no grant.
type shared struct {
	users  sorted[*User]
	grants sorted[grant]
	// versions are by slot.
	versions []*version

	// current is nil from a change until a reader asks. latest is the last one taken, whose parts may still do.
	current atomic.Pointer[Snapshot]
	taking  sync.Mutex
	latest  *Snapshot
}

func (s *shared) init() { s.users.compare, s.grants.compare = byID, byNameAndHolder }

// Snapshot returns the graph as it is now. Like any read, it must not overlap a change.
// At worst it copies a pointer for each name, and for each chunk of users and grants.
func (g *Graph) Snapshot() *Snapshot {
	if s := g.shared.current.Load(); s != nil {
		return s
	}
	g.shared.taking.Lock()
	defer g.shared.taking.Unlock()
	if s := g.shared.current.Load(); s != nil {
		return s
	}
	s, latest := &Snapshot{revision: g.revision, users: g.shared.users.freeze(), dated: g.sharedDated(), rules: g.ruleOrder}, g.shared.latest
	if latest != nil && latest.revision == s.revision {
		s.grants, s.versions = latest.grants, latest.versions
	} else {
		s.grants, s.versions = g.shared.grants.freeze(), slices.Clone(g.shared.versions)
	}
	if latest != nil && latest.revision.Meanings == s.revision.Meanings {
		s.catalogue = latest.catalogue
	} else {
		s.catalogue = newCatalogue(s.versions, g.slots)
	}
	g.shared.latest = s
	g.shared.current.Store(s)
	return s
}

// Revision returns the graph's counts at that moment.
func (s *Snapshot) Revision() Revision { return s.revision }

// Lookup is Graph.Lookup.
func (s *Snapshot) Lookup(name string) *Node { return s.catalogue.graph().Lookup(name) }

// LookupAll is Graph.LookupAll.
func (s *Snapshot) LookupAll(names []string) []*Node { return s.catalogue.graph().LookupAll(names) }

// LookupID is Graph.LookupID.
func (s *Snapshot) LookupID(id string) *Node { return s.catalogue.byID()[id] }

// Nodes is Graph.Nodes.
func (s *Snapshot) Nodes() []*Node { return s.catalogue.graph().Nodes() }

// Granted is Graph.Granted.
func (s *Snapshot) Granted(u *User) NodeSet { return s.catalogue.graph().Granted(u) }

// Held is Graph.Held.
func (s *Snapshot) Held(u *User) NodeSet { return s.catalogue.graph().Held(u) }

// Members is Graph.Members.
func (s *Snapshot) Members(n *Node) []*Node { return s.catalogue.graph().Members(n) }

// Below is Graph.Below.
func (s *Snapshot) Below(n *Node) NodeSet { return s.catalogue.graph().Below(n) }

// HolderTest is Graph.HolderTest.
func (s *Snapshot) HolderTest(n *Node) func(*User) bool { return s.catalogue.graph().HolderTest(n) }

// Holds is Graph.Holds.
func (s *Snapshot) Holds(u *User, n *Node) bool { return s.catalogue.graph().Holds(u, n) }

// Users yields the users that count, by record id.
func (s *Snapshot) Users() iter.Seq[*User] { return s.users.from(&User{}) }

// UsersFrom returns a page of the users from the first whose record id passes a test, which all later ones must pass too,
// and how many those are.
func (s *Snapshot) UsersFrom(passes func(id string) bool, offset, limit int) (page []*User, total int) {
	return s.users.tail(func(u *User) bool { return passes(u.ID) }, offset, limit)
}

// UserByID is Graph.UserByID.
func (s *Snapshot) UserByID(id string) *User {
	for u := range s.users.from(&User{ID: id}) {
		if u.ID == id {
			return u
		}
		break
	}
	return nil
}

// GrantedTo yields the record ids of the users who list a name, in order.
func (s *Snapshot) GrantedTo(n *Node) iter.Seq[string] {
	return func(yield func(string) bool) {
		for grant := range s.grants.from(grant{name: n.Name}) {
			if grant.name != n.Name || !yield(grant.holderID) {
				return
			}
		}
	}
}
