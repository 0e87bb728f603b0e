package graph

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"

	"github.com/blang/semver/v4"
)

// Module is what one FOLIO module defines, and how far that has been applied.
type Module struct {
	Object
	Definition
	Applied Applied
	// Install is set from the write that commits a definition until all of it is in force.
	Install *Install
	// AppliedAside is true if Git states the annotation that Applied would be stored in.
	AppliedAside bool
	// ForeignAnnotations is the room, in bytes, that others take of what Applied and Install are stored in.
	ForeignAnnotations int
}

// Kind implements Record.
func (*Module) Kind() Kind { return KindModule }

// Claims implements Record.
func (m *Module) Claims() (key, id string) { return m.Name, m.Name }

// Accepted reports whether the definition has passed its checks. One applied with kubectl has not, at first.
func (m *Module) Accepted() bool { return m.Applied.Fingerprint == m.Fingerprint() }

// InForce returns the entries that are in force, and the edits to their members. They are not known for a refused
// definition until Applied.Previous is.
func (m *Module) InForce() (entries []Entry, edits Edits, known bool) {
	switch previous := m.Applied.Previous; {
	case m.Accepted():
		return m.Effective(), m.Applied.Edits, true
	case previous != nil:
		return previous.Entries, m.Applied.Edits[min(max(previous.Edits, 0), len(m.Applied.Edits)):], true
	default:
		return nil, nil, false
	}
}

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

// LaterVersion returns the later of two versions of a module. Those that are not semantic versions are ordered as text.
func LaterVersion(a, b string) string {
	x, errA := semver.ParseTolerant(a)
	y, errB := semver.ParseTolerant(b)
	switch {
	case errA != nil || errB != nil:
		return max(a, b)
	case y.GT(x):
		return b
	default:
		return a
	}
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
