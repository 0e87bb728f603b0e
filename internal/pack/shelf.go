package pack

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/hashindex"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Shelf is a tenant's packs of one kind of record, with an index of the names in them. It is not safe for concurrent use.
type Shelf struct {
	Kind  graph.Kind
	packs map[string]*shelved
	// homes has, under each name, a pack for each sound line of that name.
	homes hashindex.Index[*shelved]
	// open are the packs that are not sealed, and damaged those with a fault.
	open, damaged map[string]*shelved
	highest       int
}

type shelved struct {
	*v1alpha1.PermissionPack
	// faults say why lines count for nothing.
	faults map[Line]error
}

// NewShelf returns a shelf with no packs.
func NewShelf(kind graph.Kind) *Shelf {
	return &Shelf{
		Kind: kind, packs: map[string]*shelved{}, open: map[string]*shelved{}, damaged: map[string]*shelved{},
	}
}

func nameOf(kind graph.Kind, number int) string { return fmt.Sprintf("%s-%06d", WordFor(kind), number) }

// ParseName returns the kind of record in the pack of a name, and its number. That is 0 for a name that we would not give.
func ParseName(name string) (graph.Kind, int) {
	for _, kind := range Kinds {
		if number, err := strconv.Atoi(strings.TrimPrefix(name, WordFor(kind)+"-")); err == nil && number > 0 && name == nameOf(kind, number) {
			return kind, number
		}
	}
	return graph.KindUser, 0
}

// Pack returns the pack with a name, which the caller must not change, or nil.
func (s *Shelf) Pack(name string) *v1alpha1.PermissionPack {
	if p := s.packs[name]; p != nil {
		return p.PermissionPack
	}
	return nil
}

// Packs yields all packs.
func (s *Shelf) Packs() iter.Seq[*v1alpha1.PermissionPack] {
	return func(yield func(*v1alpha1.PermissionPack) bool) {
		for _, p := range s.packs {
			if !yield(p.PermissionPack) {
				return
			}
		}
	}
}

// Size returns the number of packs, and of the sound lines in them.
func (s *Shelf) Size() (packs, names int) { return len(s.packs), s.homes.Len() }

// Put replaces the pack with a name, or removes it if next is nil. It returns what is now packed for each name that this concerns.
func (s *Shelf) Put(name string, next *v1alpha1.PermissionPack) []Packed {
	p := cmp.Or(s.packs[name], &shelved{PermissionPack: &v1alpha1.PermissionPack{}})
	gone, added := difference(p.Spec.Entries, next)
	delete(s.open, name)
	delete(s.damaged, name)
	if delete(s.packs, name); next != nil {
		p.PermissionPack, s.packs[name] = next, p
	}
	_, number := ParseName(name)
	changed, left := make([]Packed, 0, len(added)), namelist.Set{}
	for _, line := range gone {
		if p.faults[line] == nil {
			s.homes.Remove(line.Name(), p)
			left[line.Name()] = true
		}
		delete(p.faults, line)
	}
	for _, line := range added {
		if entry, sound := p.read(line, s.Kind, number); sound {
			_, shared := s.homes.Find(line.Name(), func(*shelved) bool { return true })
			if s.homes.Add(line.Name(), p); shared {
				left[line.Name()] = true
			} else {
				delete(left, line.Name())
				changed = append(changed, Packed{Name: line.Name(), Pack: next, Line: line, Entry: entry})
			}
		}
	}
	changed = slices.DeleteFunc(changed, func(packed Packed) bool { return left[packed.Name] })
	for name := range left {
		changed = append(changed, s.Find(name))
	}
	if next != nil {
		if s.highest = max(s.highest, number); !next.Spec.Sealed && number > 0 {
			s.open[name] = p
		}
		if len(p.faults) > 0 || int(next.Spec.Count) != len(next.Spec.Entries) || number == 0 {
			s.damaged[name] = p
		}
	}
	return changed
}

// difference returns the lines that a pack loses and gains, each once.
func difference(before []string, next *v1alpha1.PermissionPack) (gone, added []Line) {
	var after []string
	if next != nil {
		after = next.Spec.Entries
	}
	only := func(these, those []string) (lines []Line) {
		known := make(map[string]bool, len(these)+len(those))
		for _, line := range those {
			known[line] = true
		}
		for _, line := range these {
			if !known[line] {
				known[line], lines = true, append(lines, Line(line))
			}
		}
		return lines
	}
	if len(after) >= len(before) && slices.Equal(before, after[:len(before)]) {
		return nil, only(after[len(before):], before)
	}
	return only(before, after), only(after, before)
}

// read decodes a line, or notes its fault.
func (p *shelved) read(line Line, kind graph.Kind, number int) (_ Entry, sound bool) {
	entry, err := line.Entry(kind)
	if number == 0 {
		err = errForeignName
	}
	if err != nil {
		if p.faults == nil {
			p.faults = map[Line]error{}
		}
		p.faults[line] = err
	}
	return entry, err == nil
}

var errForeignName = errors.New("the operator gives no pack such a name")

// Packed is what a shelf has under a name: nothing, if Line is empty.
type Packed struct {
	Name string
	Pack *v1alpha1.PermissionPack
	Line Line
	Entry
	// Repeated is true if there are other lines of that name, as after a pack was restored by hand.
	Repeated bool
}

// place is a line and its pack.
type place struct {
	*shelved
	line Line
}

// places returns the sound lines of a name. The last is the one that counts.
func (s *Shelf) places(name string) (found []place) {
	s.homes.Find(name, func(p *shelved) bool {
		for _, text := range p.Spec.Entries {
			if at := (place{p, Line(text)}); at.line.isOf(name) && p.faults[at.line] == nil && !slices.Contains(found, at) {
				found = append(found, at)
			}
		}
		return false
	})
	slices.SortStableFunc(found, func(a, b place) int { return strings.Compare(a.Name, b.Name) })
	return found
}

// Home returns the pack that has a name, or nil.
func (s *Shelf) Home(name string) *v1alpha1.PermissionPack {
	for _, at := range slices.Backward(s.places(name)) {
		return at.PermissionPack
	}
	return nil
}

// Find returns what is packed under a name.
func (s *Shelf) Find(name string) Packed {
	places := s.places(name)
	if len(places) == 0 {
		return Packed{Name: name}
	}
	last := places[len(places)-1]
	entry, _ := last.line.Entry(s.Kind) // it was read once when it was indexed
	return Packed{Name: last.line.Name(), Pack: last.PermissionPack, Line: last.line, Entry: entry, Repeated: len(places) > 1}
}

// Damage says what is wrong with the pack of a name, if anything.
func (s *Shelf) Damage(name string) string {
	p := s.damaged[name]
	if p == nil {
		return ""
	}
	for at, text := range p.Spec.Entries {
		if fault := p.faults[Line(text)]; fault != nil {
			return fmt.Sprintf("%d of its lines count for nothing, such as line %d (%s): %s",
				len(p.faults), at+1, usertext.Quote(usertext.Cut(Line(text).Name(), 80)), fault)
		}
	}
	if _, number := ParseName(name); number == 0 {
		return errForeignName.Error()
	}
	return fmt.Sprintf("it has %s, and the operator wrote %d", usertext.Count(len(p.Spec.Entries), "line"), p.Spec.Count)
}

// Damaged returns the names of the packs that have a fault.
func (s *Shelf) Damaged() []string { return slices.Sorted(maps.Keys(s.damaged)) }
