package ledger

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Edit creates (no Old), changes or deletes (no New) an entry.
type Edit struct{ Old, New *Entry }

// Subject returns the entry as it will be or, if it is deleted, as it was.
func (e Edit) Subject() *Entry { return cmp.Or(e.New, e.Old) }

// Added returns the names that the entry gains.
func (e Edit) Added() []string { return namelist.Without(namesOf(e.New), namesOf(e.Old)) }

// Removed returns the names that the entry loses.
func (e Edit) Removed() []string { return namelist.Without(namesOf(e.Old), namesOf(e.New)) }

func namesOf(e *Entry) []string { return cmp.Or(e, &Entry{}).Names }

// HoldsIn reports whether a ledger has, or lacks, the entry and the names as the edit left them.
func (e Edit) HoldsIn(l Ledger) bool {
	now := l[e.Subject().Key]
	return (now == nil) == (e.New == nil) && len(namelist.Without(e.Added(), namesOf(now))) == 0 &&
		len(namelist.Without(e.Removed(), namesOf(now))) == len(e.Removed())
}

// String says what becomes of the entry.
func (e Edit) String() string {
	var parts []string
	switch {
	case e.New == nil:
		return "deleted"
	case e.Old == nil:
		parts = append(parts, "created")
	case !e.Old.Texts.Equal(e.New.Texts):
		parts = append(parts, "described anew")
	}
	if names := e.Added(); len(names) > 0 {
		parts = append(parts, "given "+usertext.Sample(names))
	}
	if names := e.Removed(); len(names) > 0 {
		parts = append(parts, "deprived of "+usertext.Sample(names))
	}
	return strings.Join(parts, ", ")
}

// Conflict is an edit that is not made, because the other side has changed the entry too.
type Conflict struct {
	Edit
	Why string
}

// Merge returns the edits that make in into what has turned base into from. Whatever else into has become stays, name by
// name, and nothing is left to do once the edits are made. They are in an order in which each finds the names that it lists.
func Merge(base, from, into Ledger) (edits []Edit, conflicts []Conflict) {
	for _, key := range Keys(base, from) {
		change, target := Edit{base[key], from[key]}, into[key]
		switch {
		case change.Old.Equal(change.New):
		case change.New == nil && target == nil:
		case change.New == nil && len(Edit{change.Old, target}.Added()) > 0:
			conflicts = append(conflicts, Conflict{change, "it has been given more since"})
		case change.New == nil:
			edits = append(edits, Edit{Old: target})
		case target == nil && change.Old != nil:
			conflicts = append(conflicts, Conflict{change, "it has been deleted since"})
		case target == nil:
			edits = append(edits, change)
		default:
			next, clash := change.over(target)
			if clash {
				conflicts = append(conflicts, Conflict{change, "it has been described otherwise since, so only its members are merged"})
			}
			if !next.Equal(target) {
				edits = append(edits, Edit{target, next})
			}
		}
	}
	slices.SortStableFunc(edits, func(a, b Edit) int { return a.rank() - b.rank() })
	return edits, conflicts
}

func (e Edit) over(target *Entry) (_ *Entry, clash bool) {
	next, before := *target, cmp.Or(e.Old, &Entry{}).Texts
	next.Names = namelist.Union(namelist.Without(target.Names, e.Removed()), e.Added())
	switch {
	case before.Equal(e.New.Texts), target.Texts.Equal(e.New.Texts):
	case before.Equal(target.Texts):
		next.Texts = e.New.Texts
	default:
		clash = true
	}
	return &next, clash
}

// rank deletes users first, since a record's id may have moved to another userId, and sets last, when nothing lists them.
func (e Edit) rank() int {
	switch isUser := e.Subject().Kind == graph.KindUser; {
	case isUser && e.New == nil:
		return 0
	case !isUser && e.New != nil:
		return 1
	case isUser:
		return 2
	default:
		return 3
	}
}

// Apart returns the ledger with the entries that some edits are about as they are in another.
func (l Ledger) Apart(edits []Edit, other Ledger) Ledger {
	l = maps.Clone(l)
	for _, edit := range edits {
		key := edit.Subject().Key
		if l[key] = other[key]; other[key] == nil {
			delete(l, key)
		}
	}
	return l
}
