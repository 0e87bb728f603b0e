package graph

import "time"

// Origin says when a change to many objects was committed.
type Origin struct {
	Since time.Time `json:"since"`
}

// Install is the marker of an unfinished module install. It is stored as JSON.
type Install struct {
	Origin
	// Renames are fixed at the commit, because a half-done install no longer shows which names were new.
	Renames Edits `json:"renames,omitempty"`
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
