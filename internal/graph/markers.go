package graph

import (
	"slices"
	"sort"
	"strings"
	"time"
)

// Origin says when a change to many objects was committed.
type Origin struct {
	Since time.Time `json:"since"`
}

// Install is the marker of an unfinished module install. It is stored as JSON.
type Install struct {
	Origin
	// Renames are fixed at the commit, because a half-done install no longer shows which names were new.
	Renames Edits `json:"renames,omitempty"`
	// Revoked are new names that were taken from a user or set meanwhile, and that the renames must not hand back.
	Revoked []Revocation `json:"revoked,omitempty"`
}

// Revocation is a name that was taken from the record in an object.
type Revocation struct {
	UID  string `json:"uid"`
	Name string `json:"name"`
}

// RenamesFor returns the renames that are meant for a record.
func (i *Install) RenamesFor(record Record) Edits {
	if len(i.Revoked) == 0 {
		return i.Renames
	}
	return slices.DeleteFunc(slices.Clone(i.Renames), func(e Edit) bool {
		return slices.Contains(i.Revoked, Revocation{record.Stored().UID, e.Add})
	})
}

// RenamesUnderWay returns the renames of all unfinished installs that are meant for a record.
func (g *Graph) RenamesUnderWay(record Record) (renames Edits) {
	for _, marked := range g.Marked() {
		if m, ok := marked.(*Module); ok {
			renames = append(renames, m.Install.RenamesFor(record)...)
		}
	}
	return renames
}

// Scope says what a Removal removes.
type Scope string

// The scopes of a Removal.
const (
	ScopeSelf       Scope = "self"
	ScopeDeprecated Scope = "deprecated"
	ScopeTenant     Scope = "tenant"
)

// Removal is the marker of an unfinished delete or purge. It is stored as JSON.
type Removal struct {
	Origin
	Scope Scope `json:"scope"`
	// Only keeps a purge that is held up from taking what is deprecated later. Without it, there is no such bound.
	Only NameDigests `json:"only,omitempty"`
}

// NameDigests stands for a set of names in a few bytes each, however long they are.
type NameDigests string

// DigestsOf returns the digests of names.
func DigestsOf(names []string) NameDigests {
	digests := make([]string, len(names))
	for i, name := range names {
		digests[i] = digest([]byte(name))
	}
	slices.Sort(digests)
	return NameDigests(strings.Join(digests, ""))
}

// Covers reports whether a name is within the removal's bound.
func (r *Removal) Covers(name string) bool {
	wanted := digest([]byte(name))
	_, found := sort.Find(len(r.Only)/digestLength, func(i int) int {
		return strings.Compare(wanted, string(r.Only[i*digestLength:][:digestLength]))
	})
	return found || r.Only == ""
}

// Marker returns the origin of the unfinished change that a record stands for, or nil.
func Marker(r Record) *Origin {
	switch r := r.(type) {
	case *Permission:
		if r.Removal != nil {
			return &r.Removal.Origin
		}
	case *Module:
		if r.Install != nil {
			return &r.Install.Origin
		}
	}
	return nil
}
