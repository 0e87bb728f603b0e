package service

import (
	"maps"
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// sighting is what a call first knew of the names it adds. A rename, delete or purge may sweep the holders between
// that moment and the write. Either the sweep sees the write, or the writer then sees the sweep's marker or
// its result, and does for its own record what it missed.
type sighting struct {
	// replacedBy has an entry for each added name that existed.
	replacedBy map[string][]string
	renames    graph.Edits
}

// note adds what a plan sees. What an earlier plan of the same call saw stays.
func (seen *sighting) note(g *graph.Graph, added []string) {
	seen.renames = append(seen.renames, renamesUnderWay(g)...)
	if seen.replacedBy == nil {
		seen.replacedBy = map[string][]string{}
	}
	for _, n := range g.LookupAll(added) {
		if _, known := seen.replacedBy[n.Name]; !known {
			seen.replacedBy[n.Name] = n.Def().ReplacedBy
		}
	}
}

// missed returns the edits that were made, or begun, since the sighting.
func (seen *sighting) missed(g *graph.Graph) graph.Edits {
	edits := append(renamesUnderWay(g), seen.renames...)
	for _, name := range slices.Sorted(maps.Keys(seen.replacedBy)) {
		n := grantable(g, name)
		if n == nil {
			edits = append(edits, graph.Edit{Name: name})
			continue
		}
		for _, successor := range namelist.Without(n.Def().ReplacedBy, seen.replacedBy[name]) {
			edits = append(edits, graph.Edit{Name: name, Add: successor})
		}
	}
	return edits
}

func renamesUnderWay(g *graph.Graph) graph.Edits {
	var renames graph.Edits
	for _, marked := range g.Marked() {
		if m, ok := marked.(*graph.Module); ok {
			renames = append(renames, m.Install.Renames...)
		}
	}
	return renames
}

// grantable returns the permission or dummy with a name, unless it is on its way out.
func grantable(g *graph.Graph, name string) *graph.Node {
	n := g.Lookup(name)
	if n == nil {
		return nil
	}
	if r := n.Def().Removal; r != nil && r.Scope == graph.ScopeSelf || n.Deprecated() && removal(g, graph.ScopeDeprecated) != nil && purgeable(g, n) {
		return nil
	}
	return n
}
