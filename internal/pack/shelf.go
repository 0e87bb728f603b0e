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
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Shelf is a tenant's packs of one kind of record, with an index of the names in them. It is not safe for concurrent use.
type Shelf struct {
	Kind  graph.Kind
	packs map[string]*shelved
	// homes has the pack of each name. Of several, it has the last, and spares has the others.
	homes  map[string]*shelved
	spares map[string][]*shelved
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
		Kind: kind, packs: map[string]*shelved{}, homes: map[string]*shelved{}, spares: map[string][]*shelved{},
		open: map[string]*shelved{}, damaged: map[string]*shelved{},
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

// Size returns the number of packs, and of the names in them.
func (s *Shelf) Size() (packs, names int) { return len(s.packs), len(s.homes) }

// Put replaces the pack with a name, or removes it if next is nil. It returns what is now packed for each name that this concerns.
func (s *Shelf) Put(name string, next *v1alpha1.PermissionPack) []Packed {
	p := cmp.Or(s.packs[name], &shelved{PermissionPack: &v1alpha1.PermissionPack{}})
	gone, added := difference(p.Spec.Entries, next)
	delete(s.open, name)
	delete(s.damaged, name)
	if delete(s.packs, name); next != nil {
		p.PermissionPack, s.packs[name] = next, p
	}
	var changed []Packed
	var left []string
	for _, line := range gone {
		if p.faults[line] == nil {
			s.leave(line.Name(), p)
			left = append(left, line.Name())
		}
	}
	for _, line := range gone {
		delete(p.faults, line)
	}
	_, number := ParseName(name)
	for _, line := range added {
		if packed, sole := s.enter(line, p, number); sole {
			changed = append(changed, packed)
		} else if packed.Line != "" {
			left = append(left, line.Name())
		}
	}
	for _, name := range left {
		if !slices.ContainsFunc(changed, func(other Packed) bool { return other.Name == name && len(s.spares[name]) == 0 }) {
			changed = append(changed, s.Find(name))
		}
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

// enter indexes a line, and reports whether it is the only one of its name. It returns nothing for one that is damaged.
func (s *Shelf) enter(line Line, p *shelved, number int) (_ Packed, sole bool) {
	entry, err := line.Entry(s.Kind)
	if number == 0 {
		err = errors.New("the operator gives no pack such a name")
	}
	if err != nil {
		if p.faults == nil {
			p.faults = map[Line]error{}
		}
		p.faults[line] = err
		return Packed{}, false
	}
	name, home := line.Name(), p
	if other := s.homes[name]; other != nil {
		all := append(s.spares[name], other, p)
		slices.SortFunc(all, func(a, b *shelved) int { return strings.Compare(a.Name, b.Name) })
		s.spares[name], home = all[:len(all)-1], all[len(all)-1]
	}
	s.homes[name] = home
	return Packed{Name: name, Pack: p.PermissionPack, Line: line, Entry: entry}, len(s.spares[name]) == 0
}

func (s *Shelf) leave(name string, p *shelved) {
	all := append(s.spares[name], s.homes[name])
	at := slices.Index(all, p)
	all = slices.Delete(all, at, at+1)
	delete(s.spares, name)
	if delete(s.homes, name); len(all) > 0 {
		s.homes[name] = all[len(all)-1]
	}
	if len(all) > 1 {
		s.spares[name] = all[:len(all)-1]
	}
}

// Packed is what a shelf has under a name: nothing, if Line is empty.
type Packed struct {
	Name string
	Pack *v1alpha1.PermissionPack
	Line Line
	Entry
	// Repeated is true if there are other lines of that name, as after a pack was restored by hand.
	Repeated bool
}

// line returns the line that counts for a name, and its pack.
func (s *Shelf) line(name string) (*shelved, Line) {
	if p := s.homes[name]; p != nil {
		for _, text := range slices.Backward(p.Spec.Entries) {
			if line := Line(text); line.isOf(name) && p.faults[line] == nil {
				return p, line
			}
		}
	}
	return nil, ""
}

// Find returns what is packed under a name.
func (s *Shelf) Find(name string) Packed {
	p, line := s.line(name)
	if p == nil {
		return Packed{Name: name}
	}
	entry, _ := line.Entry(s.Kind) // it was read once when it was indexed
	return Packed{Name: line.Name(), Pack: p.PermissionPack, Line: line, Entry: entry, Repeated: len(s.spares[name]) > 0}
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
		return "the operator gives no pack such a name"
	}
	return fmt.Sprintf("it has %s, and the operator wrote %d", usertext.Count(len(p.Spec.Entries), "line"), p.Spec.Count)
}

// Damaged returns the names of the packs that have a fault.
func (s *Shelf) Damaged() []string { return slices.Sorted(maps.Keys(s.damaged)) }
