package graph

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
)

// Module is what one FOLIO module defines, and how far that has been applied.
type Module struct {
	Object
	Definition
	Applied Applied
	// Install is set from the write that commits a definition until all of it is in force.
	Install *Install
}

// Kind implements Record.
func (*Module) Kind() Kind { return KindModule }

// Claims implements Record.
func (m *Module) Claims() (key, id string) { return m.Name, m.Name }

// Accepted reports whether the definition has passed its checks. One applied with kubectl has not, at first.
func (m *Module) Accepted() bool { return m.Applied.Fingerprint == m.Fingerprint() }

// Definition is a module's permissions as it sent them. Its JSON form feeds stored fingerprints, so it must not change.
type Definition struct {
	Name     string   `json:"name"`
	Version  string   `json:"version,omitempty"`
	Replaces []string `json:"replaces,omitempty"`
	Entries  []Entry  `json:"entries,omitempty"`
}

// Entry is one permission in a Definition.
type Entry struct {
	PermissionName string   `json:"permissionName"`
	DisplayName    *string  `json:"displayName,omitempty"`
	Description    *string  `json:"description,omitempty"`
	SubPermissions []string `json:"subPermissions,omitempty"`
	Visible        bool     `json:"visible,omitempty"`
	Replaces       []string `json:"replaces,omitempty"`
}

// ID is the module's id in Okapi.
func (d Definition) ID() string {
	if d.Version == "" {
		return d.Name
	}
	return d.Name + "-" + d.Version
}

// Fingerprint differs between any two definitions that do.
func (d Definition) Fingerprint() string {
	hash := sha256.New()
	if err := json.NewEncoder(hash).Encode(d); err != nil {
		panic(err) // strings and booleans always encode, and a hash never refuses a write
	}
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// Effective returns the entries that count: of a name defined twice, the later.
func (d Definition) Effective() []Entry {
	last := make(map[string]int, len(d.Entries))
	for i, entry := range d.Entries {
		last[entry.PermissionName] = i
	}
	entries := make([]Entry, 0, len(last))
	for i, entry := range d.Entries {
		if last[entry.PermissionName] == i {
			entries = append(entries, entry)
		}
	}
	return entries
}

// Applied records which definition is in force and what has happened to it since. It is stored as JSON.
type Applied struct {
	Fingerprint string `json:"fingerprint"`
	// Edits are what renames, deletes and purges did to the members of the module's sets.
	Edits Edits `json:"edits,omitempty"`
	// Released are listed names that another module took.
	Released []string `json:"released,omitempty"`
}

// Edit changes every list of names that has Name: it gains Add, or loses Name if Add is empty.
type Edit struct {
	Name string `json:"name"`
	Add  string `json:"add,omitempty"`
}

// Edits apply in order.
type Edits []Edit

// Apply returns names as the edits leave them, and the edits that had an effect. It does not change its argument.
func (edits Edits) Apply(names []string) ([]string, Edits) {
	var effective Edits
	for _, edit := range edits {
		if !slices.Contains(names, edit.Name) || edit.Add != "" && slices.Contains(names, edit.Add) {
			continue
		}
		effective = append(effective, edit)
		if edit.Add == "" {
			names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == edit.Name })
		} else {
			names = append(slices.Clip(names), edit.Add)
		}
	}
	return names, effective
}
