package pack

import (
	"errors"
	"maps"
	"math"
	"slices"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
)

const (
	// capacity is small, since etcd keeps every version of a pack until it compacts, and lets a million users fit in 7,200 objects.
	capacity = 140
	// A pack is sealed at sealBytes. Its entries may then grow to maxBytes, which leaves room for escapes within an object's limit.
	sealBytes = 32 << 10
	maxBytes  = 512 << 10
)

// ErrNoRoom refuses an edit that would make its pack too large.
var ErrNoRoom = errors.New("the pack has no room")

// Edit adds (no Old), replaces or removes (no New) the line of a name. It applies only while Old is that line.
type Edit struct {
	Name     string
	Old, New Line
	// At, if set, is the version that the pack must still have.
	At string
	// Vacant says that no object may have the name.
	Vacant bool
}

// Write is the next state of one pack. That of a pack to be created has no version.
type Write struct {
	Pack *v1alpha1.PermissionPack
	// Edits are the places of those that it makes, in the list that was planned.
	Edits []int
	bytes int
}

// Round is the writes that can be made at once. Edits that are neither in one of them nor refused are left for the next.
type Round struct {
	Writes  []*Write
	Refused map[int]error
}

func (r *Round) writeTo(p *shelved) *Write {
	for _, w := range r.Writes {
		if w.Pack.Name == p.Name {
			return w
		}
	}
	w := &Write{Pack: &v1alpha1.PermissionPack{ObjectMeta: *p.ObjectMeta.DeepCopy(), Spec: p.Spec}}
	w.Pack.Spec.Entries = slices.Clone(p.Spec.Entries)
	for _, line := range p.Spec.Entries {
		w.bytes += len(line)
	}
	r.Writes = append(r.Writes, w)
	return w
}

// Plan returns the next round towards edits. hasObject reports whether an object has a name.
func (s *Shelf) Plan(edits []Edit, hasObject func(name string) bool) Round {
	r, touched := Round{Refused: map[int]error{}}, namelist.Set{}
	var tail *Write
	var sought bool
	for i, edit := range edits {
		if edit.Old == "" && !sought {
			tail, sought = s.tail(&r), true
		}
		if touched[edit.Name] || edit.Old == "" && (tail == nil || tail.Pack.Spec.Sealed) {
			continue
		}
		if err := s.planEdit(&r, tail, i, edit, hasObject); err != nil {
			r.Refused[i] = err
		} else {
			touched[edit.Name] = true
		}
	}
	if tail != nil && tail.Pack.Spec.Sealed && len(touched)+len(r.Refused) < len(edits) {
		r.Writes = append(r.Writes, s.nextPack())
	}
	r.Writes = slices.DeleteFunc(r.Writes, func(w *Write) bool {
		w.Pack.Spec.Count = int32(min(len(w.Pack.Spec.Entries), math.MaxInt32))
		before := s.packs[w.Pack.Name]
		return before != nil && len(w.Edits) == 0 && before.Spec.Sealed == w.Pack.Spec.Sealed && slices.Equal(before.Spec.Entries, w.Pack.Spec.Entries)
	})
	return r
}

func (s *Shelf) planEdit(r *Round, tail *Write, i int, edit Edit, hasObject func(name string) bool) error {
	var home place
	places := s.places(edit.Name)
	if len(places) > 0 {
		home = places[len(places)-1]
	}
	switch {
	case home.line != edit.Old, edit.At != "" && home.ResourceVersion != edit.At, edit.Vacant && hasObject(edit.Name):
		return graph.ErrStale
	case len(places) > 1: // the spares go first, or a delete would bring one of them back
		for _, spare := range places[:len(places)-1] {
			r.writeTo(spare.shelved).remove(spare.line)
		}
	case home.shelved == nil:
		tail.add(i, edit.New)
	case !r.writeTo(home.shelved).replace(i, edit):
		return ErrNoRoom
	}
	return nil
}

// tail returns the write to the pack that takes new lines. Without one, it plans what will give the next round one.
//
// Lines are added only by someone who sees just one pack that is open, and sealing is final. So of two writers who add
// the same name, the later has seen the earlier's line, or its write fails. A pack is created empty for that reason.
func (s *Shelf) tail(r *Round) *Write {
	names := slices.Sorted(maps.Keys(s.open))
	switch len(names) {
	case 0:
		r.Writes = append(r.Writes, s.nextPack())
	case 1:
		return r.writeTo(s.open[names[0]])
	default:
		for _, name := range names[:len(names)-1] {
			r.writeTo(s.open[name]).Pack.Spec.Sealed = true
		}
	}
	return nil
}

func (s *Shelf) nextPack() *Write {
	return &Write{Pack: &v1alpha1.PermissionPack{ObjectMeta: metav1.ObjectMeta{Name: nameOf(s.Kind, s.highest+1)}}}
}

// remove returns where the line was.
func (w *Write) remove(line Line) int {
	at := slices.Index(w.Pack.Spec.Entries, string(line))
	w.Pack.Spec.Entries = slices.DeleteFunc(w.Pack.Spec.Entries, func(text string) bool { return Line(text) == line })
	return at
}

func (w *Write) add(i int, line Line) {
	spec := &w.Pack.Spec
	w.Edits, spec.Entries, w.bytes = append(w.Edits, i), append(spec.Entries, string(line)), w.bytes+len(line)
	spec.Sealed = len(spec.Entries) >= capacity || w.bytes >= sealBytes
}

func (w *Write) replace(i int, edit Edit) (fits bool) {
	// The marks of a move always fit, so that a full pack can be left.
	const markRoom = 1024
	growth := len(edit.New) - len(edit.Old)
	if growth > markRoom && w.bytes+growth > maxBytes {
		return false
	}
	if at := w.remove(edit.Old); edit.New != "" {
		w.Pack.Spec.Entries = slices.Insert(w.Pack.Spec.Entries, at, string(edit.New))
	}
	w.Edits, w.bytes = append(w.Edits, i), w.bytes+growth
	return true
}
