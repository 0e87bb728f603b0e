package ownership

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
)

// release hands an unmarked record back to FOLIO, with what it held by implication written into its spec.
func release(g *graph.Graph, record graph.Record) Duty {
	if !Unmarking(record) {
		return Duty{}
	}
	next := record
	switch m, isModule := record.(*graph.Module); {
	case !isModule && Keeper(g, record) == record:
		next = WrittenOut(g, record)
	case !isModule || g.Eclipser(m) != nil:
	case m.Install != nil:
		return Duty{}
	default:
		if duty := writeOutSets(g, m); len(duty.Changes) > 0 {
			return duty
		}
	}
	return replace(record, graph.WithCustody(next, func(c *graph.Custody) { c.Adopted, c.Synced, c.Applier = false, false, "" }))
}

// writeOutSets notes the implied names in the module's history before it lists them, or a repair would take them out again.
func writeOutSets(g *graph.Graph, m *graph.Module) Duty {
	var unnoted graph.Edits
	var sets Duty
	for _, n := range g.Owned(m.Name) {
		if Keeper(g, n.Def()) != graph.Record(m) {
			continue
		}
		implied := g.Implied(n.Def())
		for _, edit := range implied {
			if edit.In = n.Name; !slices.Contains(m.Applied.Edits, edit) {
				unnoted = append(unnoted, edit)
			}
		}
		if len(implied) > 0 {
			sets.Changes = append(sets.Changes, graph.Change{Old: n.Def(), New: WrittenOut(g, n.Def())})
		}
	}
	if len(unnoted) == 0 {
		return sets
	}
	next := *m
	next.Applied.Edits = slices.Concat(m.Applied.Edits, unnoted)
	return replace(m, &next)
}
