// Package ledger holds what people have made of a tenant, its users and sets, apart from where it is stored.
// Two ledgers give a change, which can then be made in a third.
package ledger

import (
	"cmp"
	"maps"
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/ownership"
)

// Entry is a user or a set.
type Entry struct {
	Key
	ID string `json:"id"`
	// Names are a user's grants, or a set's members.
	Names []string `json:"names,omitempty"`
	Texts Texts    `json:"texts,omitzero"`
}

// Key is a userId, or a set's name.
type Key struct {
	Kind graph.Kind `json:"kind"`
	Name string     `json:"name"`
}

// Texts are the fields of a set that grant nothing.
type Texts struct {
	DisplayName *string  `json:"displayName,omitempty"`
	Description *string  `json:"description,omitempty"`
	Tags        []string `json:"tags,omitempty"`
	Visible     bool     `json:"visible,omitempty"`
}

// Equal takes no tags for an empty list of them.
func (t Texts) Equal(other Texts) bool {
	same := func(a, b *string) bool { return a == b || a != nil && b != nil && *a == *b }
	return same(t.DisplayName, other.DisplayName) && same(t.Description, other.Description) && slices.Equal(t.Tags, other.Tags) && t.Visible == other.Visible
}

// Equal disregards the id, and the order of the names. An absent entry equals only another.
func (e *Entry) Equal(other *Entry) bool {
	if e == nil || other == nil {
		return e == other
	}
	return e.Texts.Equal(other.Texts) && namelist.Same(e.Names, other.Names)
}

// Over returns a record with the entry's names and texts. It is a new one if record is nil.
func (e *Entry) Over(record graph.Record) graph.Record {
	switch {
	case record != nil:
	case e.Kind == graph.KindUser:
		record = &graph.User{ID: e.ID, UserID: e.Name}
	default:
		record = &graph.Permission{ID: e.ID, Name: e.Name, Mutable: true}
	}
	record = graph.WithNames(record, e.Names, graph.Withheld(record))
	if p, ok := record.(*graph.Permission); ok {
		p.DisplayName, p.Description, p.Tags, p.Visible = e.Texts.DisplayName, e.Texts.Description, e.Texts.Tags, e.Texts.Visible
	}
	return record
}

// Ledger is a tenant's users and sets. Its entries are shared, and never changed.
type Ledger map[Key]*Entry

// Of returns the ledger of a tenant, in which names that are held by implication are listed.
func Of(g *graph.Graph) Ledger {
	l := Ledger{}
	add := func(record graph.Record, texts Texts) {
		name, id := record.Claims()
		key := Key{record.Kind(), name}
		l[key] = &Entry{key, id, graph.Listed(ownership.WrittenOut(g, record)), texts}
	}
	for _, u := range g.Users() {
		add(u, Texts{})
	}
	for _, n := range g.Nodes() {
		if p := g.Permission(n.Name); p != nil && !p.FromModule() {
			add(p, Texts{p.DisplayName, p.Description, p.Tags, p.Visible})
		}
	}
	return l
}

// Record returns what a tenant stores under the key, or nil.
func (k Key) Record(g *graph.Graph) graph.Record {
	if u := g.UserByUserID(k.Name); k.Kind == graph.KindUser && u != nil {
		return u
	}
	if p := g.Permission(k.Name); k.Kind == graph.KindPermission && p != nil {
		return p
	}
	return nil
}

// Keys returns the keys that any of the ledgers has, in order.
func Keys(ledgers ...Ledger) []Key {
	var keys []Key
	for _, l := range ledgers {
		keys = slices.AppendSeq(keys, maps.Keys(l))
	}
	slices.SortFunc(keys, func(a, b Key) int { return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Name, b.Name)) })
	return slices.Compact(keys)
}
