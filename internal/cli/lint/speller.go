package lint

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// maxSlips is how many letters may differ in a long name that is taken for another.
const maxSlips = 2

// speller finds the defined name that an undefined one may be a slip for.
type speller struct {
	names  []string
	folded [][]rune
	known  map[string][]string
}

func newSpeller(g *graph.Graph) speller {
	s := speller{known: map[string][]string{}}
	for _, n := range g.Nodes() {
		if !n.Dummy() && !n.Deprecated() {
			s.names, s.folded = append(s.names, n.Name), append(s.folded, []rune(usertext.Fold(n.Name)))
		}
	}
	return s
}

// nearest returns one name or none.
func (s speller) nearest(name string) []string {
	found, asked := s.known[name]
	if asked {
		return found
	}
	typed := []rune(usertext.Fold(name))
	allowed := min(maxSlips, len(typed)/3)
	for i := 0; i < len(s.names) && allowed >= 0; i++ {
		for allowed >= 0 && within(typed, s.folded[i], allowed) {
			found, allowed = s.names[i:i+1], allowed-1
		}
	}
	s.known[name] = found
	return found
}

// within reports whether so many letters added, dropped, changed or swapped turn a into b.
func within(a, b []rune, slips int) bool {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	if len(a) == 0 || len(b) == 0 || slips == 0 {
		return len(a)+len(b) <= slips
	}
	swapped := len(a) > 1 && len(b) > 1 && slices.Equal(a[:2], []rune{b[1], b[0]})
	return within(a[1:], b[1:], slips-1) || within(a[1:], b, slips-1) || within(a, b[1:], slips-1) || swapped && within(a[2:], b[2:], slips-1)
}
