package ownership

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// Withholding returns a user or set that Git does not manage as it is to be stored: with the new names of renamed ones
// that it lacks withheld, so that a mark would not imply them. It returns the record itself if that is so already.
func Withholding(g *graph.Graph, record graph.Record) graph.Record {
	var successors []string
	for _, name := range graph.Listed(record) {
		if p := g.Permission(name); p != nil {
			successors = append(successors, p.ReplacedBy...)
		}
	}
	successors = append(successors, unmatched(g, record)...)
	var withheld []string
	if len(successors) > 0 {
		due, _ := g.RenamesUnderWay(record).Apply(graph.Listed(record))
		key, _ := record.Claims()
		withheld = namelist.Without(successors, append(slices.Clip(due), key))
		slices.Sort(withheld)
	}
	if slices.Equal(withheld, graph.Withheld(record)) {
		return record
	}
	return graph.WithNames(record, graph.Listed(record), withheld)
}

// unmatched returns the new names of a user's temporary grants that the user does not have, or is not about to, for as long.
func unmatched(g *graph.Graph, record graph.Record) (names []string) {
	list := graph.TemporaryOf(record)
	for _, t := range list {
		if p := g.Permission(t.Name); p != nil && len(p.ReplacedBy) > 0 {
			due := g.RenamesUnderWay(record).ApplyTemporary(list, nil)
			for _, t.Name = range p.ReplacedBy {
				if !t.Within(due) {
					names = append(names, t.Name)
				}
			}
		}
	}
	return names
}

// Edited returns what is to be stored when FOLIO changes a record.
func Edited(g *graph.Graph, next graph.Record) graph.Record {
	key, id := next.Claims()
	if loan := next.Stored().Custody().Loan; loan.ID == id && loan.Key != key {
		next = graph.WithCustody(next, func(c *graph.Custody) { c.Loan.Key = key })
	}
	return Withholding(g, next)
}

// WrittenOut returns a user or set that lists what it held by implication.
func WrittenOut(g *graph.Graph, record graph.Record) graph.Record {
	names := slices.Clip(graph.Listed(record))
	for _, implied := range g.Implied(record) {
		names = append(names, implied.Add)
	}
	list := graph.TemporaryOf(record)
	for _, t := range list {
		for _, implied := range g.Implied(graph.WithNames(record, []string{t.Name}, graph.Withheld(record))) {
			if t.Name = implied.Add; !slices.Contains(names, t.Name) && !t.Within(list) {
				list = append(slices.Clip(list), t)
			}
		}
	}
	return Withholding(g, graph.WithTemporary(graph.WithNames(record, names, graph.Withheld(record)), list))
}

// Exported returns a record whose manifest gives the same access whether or not it is marked, if its object is not.
func Exported(g *graph.Graph, record graph.Record) graph.Record {
	if Of(g, record) != "" || orphaned(g, record) {
		return record
	}
	return WrittenOut(g, record)
}

// orphaned reports whether a permission's module is absent. It may be about to be restored, with its mark.
func orphaned(g *graph.Graph, record graph.Record) bool {
	p, ok := record.(*graph.Permission)
	return ok && p.ModuleName != "" && !p.Deprecated && g.Module(p.ModuleName) == nil
}

func withhold(g *graph.Graph, record graph.Record) Duty {
	if !Rewritable(g, record) || orphaned(g, record) || g.Eclipser(record) != nil {
		return Duty{}
	}
	return replace(record, Withholding(g, record))
}
