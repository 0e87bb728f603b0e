package pack

import (
	"cmp"
	"strings"

	"k8s.io/apimachinery/pkg/util/resourceversion"

	corev1 "k8s.io/api/core/v1"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// Slot is all that is stored under one name: an object, an entry, or both while a record moves.
type Slot struct {
	Kind graph.Kind
	// Object is nil if there is none.
	Object manifest.Object
	Packed
	// Followed is true if the entry is leaving, and Object is known from after its heir was made.
	Followed bool
}

// Ref returns the name with its kind.
func (s Slot) Ref() graph.Ref { return graph.Ref{Kind: s.Kind, ObjectName: s.Name} }

func (s Slot) annotation(key string) string {
	if s.Object == nil {
		return ""
	}
	return s.Object.GetAnnotations()[key]
}

// Placeholder reports whether the object only holds the name, and does not count.
func (s Slot) Placeholder() bool { return s.annotation(v1alpha1.UnpackingAnnotation) != "" }

// Plain reports whether there is an entry that is not moving.
func (s Slot) Plain() bool { return s.Line != "" && !s.Arriving && s.Leaving == nil }

// Follow sets Followed, given the resource version from which Object is known.
func (s *Slot) Follow(known string) {
	s.Followed = s.Leaving != nil && (s.restored() || Reached(known, s.Leaving.Version))
}

// Reached reports whether what was read at one resource version includes the write with another.
func Reached(read, written string) bool {
	order, err := resourceversion.CompareResourceVersion(read, written)
	return err == nil && order >= 0
}

// restored reports whether a leaving entry has come from a backup, where its heir had another UID and version.
func (s Slot) restored() bool {
	return s.Leaving.Pack != "" && s.Leaving.Pack != s.Pack.UID || !Reached(s.Pack.ResourceVersion, s.Leaving.Version)
}

// HasHeir reports whether the object is the one that the entry is leaving for.
func (s Slot) HasHeir() bool {
	return s.Leaving != nil && s.Object != nil && (s.Object.GetUID() == s.Leaving.UID || s.restored() && s.MarkedPack() == s.Pack.Name)
}

// InPack reports whether the entry is what counts.
func (s Slot) InPack() bool {
	if s.Entry.Record == nil || s.Arriving || s.Object != nil && !s.Placeholder() {
		return false
	}
	return s.Leaving == nil || !s.Followed || s.HasHeir()
}

// Record returns what counts, or nil. That is nil too for an object that only a finalizer keeps: access ends when its
// deletion is asked for. An error names an annotation that could not be read, and comes with a record.
func (s Slot) Record(id tenant.ID) (graph.Record, error) {
	switch {
	case s.InPack():
		return s.Entry.Record, nil
	case s.Object == nil || s.Placeholder() || s.Object.GetDeletionTimestamp() != nil:
		return nil, nil
	}
	object, inheritErr := s.Inherited()
	record, err := manifest.Record(id, object)
	return record, cmp.Or(err, inheritErr)
}

// Inherited returns the object with what it keeps of an entry beneath it. Had the record been an object,
// the manifest that was applied under its name would have changed that, and left it its id.
func (s Slot) Inherited() (manifest.Object, error) {
	if p, ok := s.Object.(*v1alpha1.Permission); !s.Plain() || ok && cmp.Or(p.Spec.PermissionName, p.Name) != s.Entry.Record.(*graph.Permission).Name {
		return s.Object, nil
	}
	return manifest.Heir(s.Object, s.Entry.Record)
}

// NewName is the mark of a placeholder for a record that is not packed.
const NewName = "new"

// Mark returns the mark of a placeholder for the entry as it is.
func (s Slot) Mark() string { return s.Pack.Name + "/" + s.Line.Digest() }

// MarkedPack returns the name of the pack that the object's marks point at, if any.
func (s Slot) MarkedPack() string {
	name, _, found := strings.Cut(cmp.Or(s.annotation(v1alpha1.UnpackingAnnotation), s.annotation(v1alpha1.PackingAnnotation)), "/")
	if _, number := ParseName(name); !found || number == 0 {
		return ""
	}
	return name
}

// Chore is what brings a slot nearer to holding just one copy, in the place that a setting asks for.
type Chore int

// The chores.
const (
	None Chore = iota
	// MoveIn packs an object.
	MoveIn
	// MoveOut gives an entry an object.
	MoveOut
	// Uncover takes away the entry beneath an object that counts, or that the object's mark says there may be.
	Uncover
	// Clear deletes a placeholder that no entry waits for.
	Clear
	// Drop removes an entry that will never count.
	Drop
	// Single removes the lines that repeat a name.
	Single
)

// Repair returns the chore that an interrupted or unfinished move has left, whatever the setting.
func (s Slot) Repair() Chore {
	switch {
	case s.Repeated:
		return Single
	case s.Placeholder() && (s.HasHeir() && s.Entry.Record != nil || s.Plain() && s.annotation(v1alpha1.UnpackingAnnotation) == s.Mark()):
		return MoveOut
	case s.Placeholder():
		return Clear
	case s.annotation(v1alpha1.PackingAnnotation) != "" || s.Object != nil && s.Plain():
		return Uncover
	case s.Arriving || s.Followed:
		return Drop
	default:
		return None
	}
}

// Unsettled reports whether a move has left anything in the slot.
func (s Slot) Unsettled() bool { return s.Leaving != nil || s.Repair() != None }

// Loose reports whether the slot has only an object, which could be packed without losing anything. record is what that says.
func (s Slot) Loose(record graph.Record) bool {
	if s.Line != "" || record == nil || !Packable(s.Name, record) {
		return false
	}
	annotations := len(s.Object.GetAnnotations())
	if s.annotation(corev1.LastAppliedConfigAnnotation) != "" {
		annotations--
	}
	return annotations+len(s.Object.GetLabels())+len(s.Object.GetFinalizers())+len(s.Object.GetOwnerReferences()) == 0
}

// Direct reports whether a change to the slot's record is one write to its object, and no more.
func (s Slot) Direct(change graph.Change) bool {
	return s.Object != nil && !s.Placeholder() && (change.New != nil || !s.Plain() && s.annotation(v1alpha1.PackingAnnotation) == "")
}
