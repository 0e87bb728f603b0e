package graph

import (
	"maps"
	"slices"
)

// Custody is what the operator remembers of an object beside its spec. It is stored as JSON; package ownership keeps it.
type Custody struct {
	// Adopted is set once a mark has been seen, and stays until its removal has been dealt with.
	Adopted bool `json:"adopted,omitempty"`
	// Applier is the field manager whose next manifest the spec will follow. Synced is true once it has followed one.
	Applier string `json:"applier,omitempty"`
	Synced  bool   `json:"synced,omitempty"`
	Yield
	// Loan is the id of a displaced record, under which FOLIO goes on knowing this one.
	Loan Loan `json:"loan,omitzero"`
	// ID and Audit outlast a manifest that leaves them out.
	ID    string `json:"id,omitempty"`
	Audit Audit  `json:"audit,omitzero"`
	// Edited is the last change that the audit does not know of.
	Edited Edited `json:"edited,omitzero"`

	// Pending is what the object shows and the operator has yet to act on, if anything.
	Pending *Pending `json:"-"`
}

// Yield records that an object lost to another with the same name or id, so that the outcome depends on neither's age nor mark.
type Yield struct {
	Rank Rank `json:"rank,omitempty"`
	// To is the name of the other object, and With a digest of the names that this one had then.
	To   string `json:"yieldsTo,omitempty"`
	With string `json:"yieldsWith,omitempty"`
}

// Rank orders the claimants of a name or id before their age does.
type Rank string

// The ranks, from first to last, which is also the order of their text.
const (
	Unyielding Rank = ""
	// Displaced is a record that FOLIO made and that Git's has taken the place of. It is kept, empty, for when that is pruned.
	Displaced Rank = "displaced"
	Duplicate Rank = "duplicate"
)

// Loan is an id that holds for as long as the record has this name or userId.
type Loan struct {
	Key string `json:"key"`
	ID  string `json:"id"`
}

// Edited says when the content with this seal was first seen.
type Edited struct {
	Date string `json:"date"`
	Seal Seal   `json:"seal"`
}

// Pending is work on an object that follows from how it was last written.
type Pending struct {
	// Applier is to be given the fields of the spec. Synced is true if it has only just brought its manifest.
	Applier string
	Synced  bool
	// Leftovers are the fields that earlier writers set and that manifest lacks. HandEdits were set after it was applied.
	Leftovers, HandEdits []Field
	// Seal is that of content which the audit does not describe.
	Seal Seal
}

// Field is the JSON name of a field of a spec.
type Field string

// Custody returns what the operator remembers of the object.
func (o *Object) Custody() Custody {
	if o.custody == nil {
		return Custody{}
	}
	return *o.custody
}

// SetCustody is for a record that is not in a graph yet.
func (o *Object) SetCustody(custody Custody) {
	if o.custody = nil; custody != (Custody{}) {
		o.custody = new(custody)
	}
}

// WithCustody returns a copy of a record whose custody has been changed.
func WithCustody(record Record, change func(*Custody)) Record {
	object := *record.Stored()
	custody := object.Custody()
	change(&custody)
	object.SetCustody(custody)
	return WithObject(record, object)
}

// Implies reports whether the object's lists hold the new names of renamed ones without listing them.
// That outlasts the mark until the names have been written out, so that nobody loses them for a moment.
func (o *Object) Implies() bool { return o.DeclaredBy != "" || o.custody != nil && o.custody.Adopted }

// InCustody returns the records that are declared, have a Custody or withhold names, by object name.
func (g *Graph) InCustody() []Record {
	return slices.SortedFunc(maps.Values(g.inCustody), byObjectName)
}
