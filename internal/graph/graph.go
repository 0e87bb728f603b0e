// Package graph holds one tenant's permissions, users and modules, and answers who holds what.
// It is pure data. Any number of goroutines may read a Graph while none changes it.
package graph

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"
)

// Graph is one tenant. Records may arrive in any order: the result depends only on which are present.
type Graph struct {
	tenant            string
	permissions       claims[*Permission]
	users             claims[*User]
	modules           claims[*Module]
	rules             claims[*Rule]
	ruleOrder         []*Rule
	marked, inCustody map[Ref]Record
	calendar          calendar

	nodes   map[string]*Node
	dummies map[string]*Node // by id
	owned   map[string]map[*Node]bool
	// slots is the size of a NodeSet; freed slots are used again.
	slots     int
	freeSlots []int

	// The order is made when a reader first asks, so that loading does not pay for it.
	orderMu   sync.Mutex
	nodeOrder []*Node

	shared shared

	// regranted sums the grants that the change under way makes (+1) and ends (-1).
	regranted map[grant]int
	// undated are the names of the temporary grants that it has taken out.
	undated  []string
	effects  Effects
	revision Revision
}

// Revision counts changes, so that what was derived from the graph can be kept until it may be wrong.
type Revision struct {
	// Meanings moves when what a name contains, or whether it exists, may have changed.
	Meanings uint64
	// Records moves when anything in the record of a permission may have changed, its holders included.
	Records uint64
}

// Revision returns the current counts.
func (g *Graph) Revision() Revision { return g.revision }

// Effects say what else a change may have changed.
type Effects struct {
	// Rivals claim the same name or id as the changed record.
	Rivals []Ref
	// Relisted are names that gained or lost a parent or a holder.
	Relisted []string
	// Redefined are names whose meaning changed.
	Redefined []string
}

// New returns the empty graph of a tenant.
func New(tenant string) *Graph {
	g := &Graph{
		tenant: tenant, marked: map[Ref]Record{}, inCustody: map[Ref]Record{},
		nodes: map[string]*Node{}, dummies: map[string]*Node{}, owned: map[string]map[*Node]bool{},
	}
	g.calendar = calendar{now: time.Now().Round(0), next: Forever, dated: map[string]*User{}}
	g.shared.init()
	g.rules.init(g.addRule, g.removeRule)
	g.permissions.init(g.define, g.undefine)
	g.users.init(g.addHolder, g.removeHolder)
	g.modules.init(g.refreshOwned, g.refreshOwned)
	return g
}

// Clone returns a graph of the same records, which changes apart from g.
func (g *Graph) Clone() *Graph {
	clone := New(g.tenant)
	clone.MoveTo(g.calendar.now)
	for _, kind := range AllKinds {
		for record := range g.All(kind) {
			clone.Put(record)
		}
	}
	return clone
}

// Tenant returns the tenant's id.
func (g *Graph) Tenant() string { return g.tenant }

// Put adds a record, or replaces the one in the same object.
func (g *Graph) Put(r Record) Effects { return g.replace(RefOf(r), r) }

// Delete removes the record in an object, if there is one.
func (g *Graph) Delete(ref Ref) Effects { return g.replace(ref, nil) }

func (g *Graph) replace(ref Ref, next Record) Effects {
	g.effects = Effects{}
	g.shared.current.Store(nil)
	switch ref.Kind {
	case KindPermission:
		p, _ := next.(*Permission)
		g.effects.Rivals = g.permissions.replace(ref.ObjectName, p)
	case KindUser:
		u, _ := next.(*User)
		if u = g.calendar.place(ref.ObjectName, u); u != nil {
			next = u
		}
		g.effects.Rivals = g.replaceUser(ref.ObjectName, u)
	case KindRule: // nothing is ever due about one
		r, _ := next.(*Rule)
		g.rules.replace(ref.ObjectName, r)
		return Effects{}
	case KindModule:
		m, _ := next.(*Module)
		g.effects.Rivals = g.modules.replace(ref.ObjectName, m)
	}
	if len(g.effects.Redefined) > 0 {
		g.revision.Meanings++
	}
	if len(g.effects.Redefined)+len(g.effects.Relisted) > 0 {
		g.revision.Records++
	}
	delete(g.marked, ref)
	if Marker(next) != nil {
		g.marked[ref] = next
	}
	delete(g.inCustody, ref)
	if next != nil && (next.Stored().DeclaredBy != "" || next.Stored().custody != nil || len(Withheld(next)) > 0) {
		g.inCustody[ref] = next
	}
	return g.effects
}

func (g *Graph) table(kind Kind) table {
	switch kind {
	case KindPermission:
		return &g.permissions
	case KindUser:
		return &g.users
	case KindRule:
		return &g.rules
	default:
		return &g.modules
	}
}

// Record returns the record in an object, whether or not it counts, or nil.
func (g *Graph) Record(ref Ref) Record { return g.table(ref.Kind).get(ref.ObjectName) }

// Records returns all records of a kind, duplicates included, by object name.
func (g *Graph) Records(kind Kind) []Record {
	records := slices.AppendSeq(make([]Record, 0, g.Count(kind)), g.All(kind))
	slices.SortFunc(records, byObjectName)
	return records
}

// All yields the records of a kind, duplicates included, in no order.
func (g *Graph) All(kind Kind) iter.Seq[Record] { return g.table(kind).all() }

func byObjectName(a, b Record) int {
	return cmp.Or(strings.Compare(a.Stored().ObjectName, b.Stored().ObjectName), cmp.Compare(a.Kind(), b.Kind()))
}

// Count returns the number of objects of a kind.
func (g *Graph) Count(kind Kind) int { return g.table(kind).count() }

// Claiming returns the records that claim a key, the one that counts first, and then those that claim an id.
// A record whose id is another's claims no key.
func (g *Graph) Claiming(kind Kind, key, id string) []Record { return g.table(kind).claiming(key, id) }

// Current returns the graph's version of a stored record, or nil if that is gone. A record gets another UID when the store moves it,
// as it does with one that has a rival, and is then known by its claims and the moment of its creation.
func (g *Graph) Current(stored Record) Record {
	r := g.Record(RefOf(stored))
	if r == nil || r.Stored().UID == stored.Stored().UID {
		return r
	}
	key, id := r.Claims()
	oldKey, oldID := stored.Claims()
	if audit, old := AuditOf(r), AuditOf(stored); key == oldKey && id == oldID && audit != nil && old != nil && audit.CreatedDate == old.CreatedDate {
		return r
	}
	return nil
}

// Eclipser returns the record that keeps r from counting, or nil. It has another key if it is r's id that it holds.
func (g *Graph) Eclipser(r Record) Record { return g.table(r.Kind()).eclipser(r) }

// Contested returns the records that are not the first to claim their key or id, perhaps with repeats.
func (g *Graph) Contested() []Record {
	return slices.Concat(g.permissions.contested(), g.users.contested(), g.modules.contested())
}

// LacksID reports whether r's id belongs to another name or userId.
func (g *Graph) LacksID(r Record) bool {
	other := g.Eclipser(r)
	if other == nil {
		return false
	}
	key, _ := r.Claims()
	otherKey, _ := other.Claims()
	return key != otherKey
}

// Marked returns the records that stand for unfinished changes, oldest change first.
func (g *Graph) Marked() []Record {
	return slices.SortedFunc(maps.Values(g.marked), func(a, b Record) int {
		return cmp.Or(Marker(a).Since.Compare(Marker(b).Since), byObjectName(a, b))
	})
}

// Lookup returns the permission or dummy with a name, or nil.
func (g *Graph) Lookup(name string) *Node {
	if n := g.nodes[name]; n != nil && n.exists {
		return n
	}
	return nil
}

// LookupAll returns the permissions and dummies among names, in their order.
func (g *Graph) LookupAll(names []string) []*Node {
	nodes := make([]*Node, 0, len(names))
	for _, name := range names {
		if n := g.Lookup(name); n != nil {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// LookupID returns the permission or dummy with a lower-case id, or nil.
func (g *Graph) LookupID(id string) *Node {
	if p := g.permissions.withID(id); p != nil {
		return g.nodes[p.Name]
	}
	return g.dummies[id]
}

// Permission returns the stored permission with a name, or nil.
func (g *Graph) Permission(name string) *Permission {
	if n := g.nodes[name]; n != nil {
		return n.def
	}
	return nil
}

// UserByID returns the user with a lower-case record id, or nil.
func (g *Graph) UserByID(id string) *User { return g.users.withID(id) }

// UserByUserID returns the user with a lower-case userId, or nil.
func (g *Graph) UserByUserID(userID string) *User { return g.users.withKey(userID) }

// FindUser returns the user with a userId or, failing that, a record id, in any case; or nil.
func (g *Graph) FindUser(either string) *User {
	either = strings.ToLower(either)
	return cmp.Or(g.UserByUserID(either), g.UserByID(either))
}

// Module returns the module with a name, or nil.
func (g *Graph) Module(name string) *Module { return g.modules.withKey(name) }

// Modules returns the modules that count, by name.
func (g *Graph) Modules() []*Module {
	modules := make([]*Module, 0, g.modules.byKey.first.Len())
	for first := range g.modules.byKey.first.All() {
		modules = append(modules, g.Module(first.Name))
	}
	slices.SortFunc(modules, func(a, b *Module) int { return strings.Compare(a.Name, b.Name) })
	return modules
}

// Owned returns the permissions that a module owns, deprecated ones included, by name.
func (g *Graph) Owned(module string) []*Node {
	return slices.SortedFunc(maps.Keys(g.owned[module]), byName)
}
