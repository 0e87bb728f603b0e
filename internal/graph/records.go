package graph

import (
	"errors"
	"slices"

	"github.com/google/uuid"

	"github.com/folioperms/folio-perms/internal/usertext"
)

// Kind is a kind of record.
type Kind string

// The kinds of record.
const (
	KindPermission Kind = "Permission"
	KindUser       Kind = "PermissionUser"
	KindModule     Kind = "PermissionModule"
	KindRule       Kind = "PermissionRule"
)

// Kinds lists the kinds that FOLIO writes, in the order in which a tenant is best restored: a module that arrives
// before its permissions would make them anew, with other ids.
var Kinds = []Kind{KindPermission, KindModule, KindUser}

// AllKinds adds the one that only people write.
var AllKinds = append(slices.Clip(Kinds), KindRule)

// Record is a *Permission, *User, *Module or *Rule. A record in a graph is never changed, only replaced.
type Record interface {
	Kind() Kind
	// Stored describes the object that holds the record.
	Stored() *Object
	// Claims returns what must be unique in a tenant: the name or userId, and the id.
	Claims() (key, id string)
}

// Object describes where a record is stored. It is empty in a record that is yet to be created.
type Object struct {
	ObjectName string
	UID        string
	Generation int64
	// Created is in Unix seconds.
	Created int64
	// DeclaredBy names the tool that manages the object, if any. Package ownership says what follows from that.
	DeclaredBy string
	Auditing   Auditing

	// custody is nil for most objects, of which there is one for every patron.
	custody *Custody
}

// Stored implements Record.
func (o *Object) Stored() *Object { return o }

// WithObject returns a copy of a record that is stored elsewhere.
func WithObject(record Record, object Object) Record {
	switch r := record.(type) {
	case *Permission:
		record = new(*r)
	case *User:
		record = new(*r)
	case *Module:
		record = new(*r)
	case *Rule:
		record = new(*r)
	}
	*record.Stored() = object
	return record
}

// Listed returns the names that a set lists, or a user for good.
func Listed(record Record) []string {
	switch r := record.(type) {
	case *User:
		return r.Permissions
	case *Permission:
		return r.SubPermissions
	default:
		return nil
	}
}

// Withheld returns the names that a user or set does without.
func Withheld(record Record) []string {
	switch r := record.(type) {
	case *User:
		return r.Withheld
	case *Permission:
		return r.Withheld
	default:
		return nil
	}
}

// WithNames returns a copy of a user or set that lists and withholds other names.
func WithNames(record Record, listed, withheld []string) Record {
	record = WithObject(record, *record.Stored())
	switch r := record.(type) {
	case *User:
		r.Permissions, r.Withheld = listed, withheld
	case *Permission:
		r.SubPermissions, r.Withheld = listed, withheld
	}
	return record
}

// Describe names a record for a message.
func Describe(r Record) string {
	key, _ := r.Claims()
	switch r.Kind() {
	case KindUser:
		return "user " + key
	case KindRule:
		return "rule " + usertext.Quote(key)
	case KindModule:
		return "module " + usertext.Quote(key)
	default:
		return "permission " + usertext.Quote(key)
	}
}

// Ref points at an object in a tenant.
type Ref struct {
	Kind       Kind
	ObjectName string
}

// RefOf returns where a record is stored.
func RefOf(r Record) Ref { return Ref{r.Kind(), r.Stored().ObjectName} }

// Change creates (no Old), replaces or deletes (no New) one record. It applies only while Old is current.
type Change struct{ Old, New Record }

// Subject returns the record that a change is about: the old one, or the new one of a creation.
func (c Change) Subject() Record {
	if c.Old != nil {
		return c.Old
	}
	return c.New
}

// ErrStale says that a Change was planned from a graph that has since moved on, and should be planned again.
var ErrStale = errors.New("the record has changed")

// Permission is a permission or a set.
type Permission struct {
	Object
	Name, ID                 string
	DisplayName, Description *string
	Tags, SubPermissions     []string
	Visible, Mutable         bool
	Deprecated, Adoptable    bool
	// ModuleName is empty for a set that people made.
	ModuleName, ModuleVersion string
	ReplacedBy                []string
	// Withheld are new names of renamed members that the set does without.
	Withheld []string
	Audit    *Audit
	// Removal is set while this object stands for an unfinished delete or purge.
	Removal *Removal
}

// Kind implements Record.
func (*Permission) Kind() Kind { return KindPermission }

// Claims implements Record.
func (p *Permission) Claims() (key, id string) { return p.Name, p.ID }

// Editable reports whether the permission is a mutable set. A module's permission never is.
func (p *Permission) Editable() bool { return p.Mutable && p.ModuleName == "" }

// FromModule reports whether a module defined the permission, even if old data has lost track of which.
func (p *Permission) FromModule() bool { return p.ModuleName != "" || p.Adoptable }

// Entry returns what a module would send to define the permission as it is.
func (p *Permission) Entry() Entry {
	return Entry{PermissionName: p.Name, DisplayName: p.DisplayName, Description: p.Description, SubPermissions: p.SubPermissions, Visible: p.Visible}
}

// User is the grants of one FOLIO user.
type User struct {
	Object
	ID, UserID string
	// Permissions are granted for good. Grants adds the temporary ones that are in force.
	Permissions []string
	// Withheld are new names of renamed grants that the user does without.
	Withheld []string
	Audit    KeptAudit

	dates *dates
}

// Kind implements Record.
func (*User) Kind() Kind { return KindUser }

// Claims implements Record.
func (u *User) Claims() (key, id string) { return u.UserID, u.ID }

// idSpace is the UUIDv5 namespace of derived ids. Stored data depends on it.
var idSpace = uuid.NewSHA1(uuid.NameSpaceDNS, []byte("perms.folio.org"))

// DerivedID is the id of a record that states none: key is a permission's name, or a user's object name.
func DerivedID(tenant string, kind Kind, key string) string {
	return uuid.NewSHA1(idSpace, []byte(tenant+"/"+string(kind)+"/"+key)).String()
}
