package service

import (
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/text"
)

// sighting is what a write knew of the names it adds. A rename, delete or purge may sweep the holders between
// that moment and the write. Either the sweep sees the write, or the writer then sees the sweep's marker or
// its result, and does for its own record what it missed.
type sighting struct {
	names   []sighted
	renames graph.Edits
}

type sighted struct {
	name       string
	replacedBy []string
}

func sight(g *graph.Graph, added []string) sighting {
	seen := sighting{renames: renamesUnderWay(g)}
	for _, name := range added {
		if n := g.Lookup(name); n != nil {
			seen.names = append(seen.names, sighted{name, n.Def().ReplacedBy})
		}
	}
	return seen
}

// missed returns the edits that were made, or begun, since the sighting.
func (seen sighting) missed(g *graph.Graph) graph.Edits {
	edits := append(renamesUnderWay(g), seen.renames...)
	for _, was := range seen.names {
		n := grantable(g, was.name)
		if n == nil {
			edits = append(edits, graph.Edit{Name: was.name})
			continue
		}
		for _, successor := range text.Without(n.Def().ReplacedBy, was.replacedBy) {
			edits = append(edits, graph.Edit{Name: was.name, Add: successor})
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
