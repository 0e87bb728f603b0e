package ownership

import (
	"cmp"
	"maps"
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// Reached returns the names that Git's objects define, name, or reach through sets. A purge spares them.
//
// A deprecated name in the middle of a chain of renames is not among them: it is only implied, as is what replaced it.
// Nor is the new name of a rename that was rolled back.
func Reached(g *graph.Graph) namelist.Set {
	reached := namelist.Set{}
	var queue []*graph.Node
	reach := func(n *graph.Node) {
		if !reached[n.Name] {
			reached[n.Name], queue = true, append(queue, n)
		}
	}
	// A withheld name stays because what replaces it is withheld with it.
	withheld := namelist.Set{}
	follow := func(record graph.Record) {
		for _, n := range g.LookupAll(graph.Listed(record)) {
			reach(n)
		}
		for _, implied := range g.Implied(record) {
			n := g.Lookup(implied.Add)
			// Beside a withheld name, the middle of a chain shows that its end is held all the same.
			needed := len(n.Def().ReplacedBy) == 0 || len(graph.Withheld(record)) > 0
			if !n.Deprecated() || needed && g.Lookup(implied.Name).Deprecated() {
				reach(n)
			}
		}
		if !Rewritable(g, record) {
			maps.Copy(withheld, namelist.SetOf(graph.Withheld(record)))
		}
	}
	for _, record := range g.InCustody() {
		if !record.Stored().Implies() || g.Eclipser(record) != nil {
			continue
		}
		switch r := record.(type) {
		case *graph.User:
			follow(graph.Timeless(r))
		case *graph.Permission:
			reach(g.Lookup(r.Name))
		case *graph.Module:
			for _, n := range g.Owned(r.Name) {
				if n.Implies() {
					reach(n)
				}
			}
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		follow(queue[0].Def())
	}
	for _, n := range g.LookupAll(slices.Collect(maps.Keys(withheld))) {
		if len(n.Def().ReplacedBy) > 0 {
			reached[n.Name] = true
		}
	}
	return reached
}

// Spared returns the test of whether a record must outlast the purge of its tenant, or an import that prunes.
func Spared(g *graph.Graph) func(graph.Record) bool {
	reached := Reached(g)
	return func(record graph.Record) bool {
		if IsDisplaced(record) && !g.LacksID(record) {
			record = cmp.Or(g.Eclipser(record), record)
		}
		p, ok := record.(*graph.Permission)
		return Mark(record) != "" || ok && g.Permission(p.Name) == p && reached[p.Name]
	}
}
