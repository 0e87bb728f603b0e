package ownership

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// contest settles a name, userId or id that several objects claim. The graph lets the first in rank count, and then
// the oldest. Here the losers are ranked, and a declared one takes the place of FOLIO's.
func contest(g *graph.Graph, record graph.Record) Duty {
	winner := g.Eclipser(record)
	switch {
	case winner == nil && holdsPlaceFor(g, record):
		return Duty{}
	case winner == nil && overtaken(g, record) != nil:
		return displace(g, overtaken(g, record), record)
	case winner == nil:
		return firstOf(borrow(g, record), yield(record, graph.Yield{}))
	case g.LacksID(record):
		return yieldTo(record, winner)
	case displacedBy(winner, record):
		return yield(record, graph.Yield{})
	case challenges(record, winner):
		return displace(g, winner, record)
	case overtaken(g, winner) == record:
		return displace(g, record, winner)
	default:
		return firstOf(borrow(g, record), yieldTo(record, winner))
	}
}

func firstOf(first, second Duty) Duty {
	if len(first.Changes) > 0 {
		return first
	}
	return second
}

func yield(record graph.Record, to graph.Yield) Duty {
	return remember(record, func(c *graph.Custody) { c.Yield = to })
}

func yieldTo(loser, winner graph.Record) Duty {
	if graph.Marker(winner) != nil { // it may be on its way out, or have to be displaced when its change is done
		return Duty{}
	}
	return yield(loser, lossTo(loser, winner))
}

func lossTo(loser, winner graph.Record) graph.Yield {
	loss := graph.Yield{Rank: cmp.Or(loser.Stored().Custody().Rank, graph.Duplicate), To: winner.Stored().ObjectName}
	if names := defined(loser); len(names) > 0 {
		loss.With = graph.DigestOfList(names)
	}
	return loss
}

func displacedBy(record, other graph.Record) bool {
	return record.Stored().Custody().Yield == graph.Yield{Rank: graph.Displaced, To: other.Stored().ObjectName}
}

// holdsPlaceFor reports whether a displaced record counts only because the one that displaced it still has to give up its rank.
func holdsPlaceFor(g *graph.Graph, record graph.Record) bool {
	key, _ := record.Claims()
	return slices.ContainsFunc(g.Claiming(record.Kind(), key, ""), func(other graph.Record) bool { return displacedBy(record, other) })
}

// challenges reports whether a record is to take the winner's place. One that has lost to it stays behind until its
// manifest changes, or a mark put on the one or taken off the other would change access. A module's permission is displaced by no set.
func challenges(record, winner graph.Record) bool {
	if p, ok := winner.(*graph.Permission); winner == nil || ok && p.FromModule() {
		return false
	}
	return Mark(record) != "" && Mark(winner) == "" && graph.Marker(winner) == nil && record.Stored().Custody().Yield != lossTo(record, winner)
}

// overtaken returns FOLIO's record if a declared one has come before it by age alone, as when its userId was edited.
func overtaken(g *graph.Graph, winner graph.Record) graph.Record {
	key, _ := winner.Claims()
	for _, other := range g.Claiming(winner.Kind(), key, "") {
		object := other.Stored()
		m, isModule := other.(*graph.Module)
		ofFOLIO := object.Auditing != graph.NoAudit || isModule && m.Accepted()
		if ofFOLIO && object.Custody().Rank == graph.Unyielding && challenges(winner, other) {
			return other
		}
	}
	return nil
}

// displace first has the declared record inherit from FOLIO's. One write then empties that and puts it behind.
func displace(g *graph.Graph, old, declared graph.Record) Duty {
	key, _ := old.Claims()
	for _, rival := range g.Claiming(old.Kind(), key, "") {
		switch {
		case rival == old:
		case rival != declared && challenges(rival, old): // it comes first, and so is the one that will count
			return displace(g, old, rival)
		case rival != declared && Mark(rival) == "" && rival.Stored().Custody().Rank == graph.Unyielding: // or it would count for a moment
			return yieldTo(rival, old)
		}
		if rival == declared {
			break
		}
	}
	if duty := inherit(old, declared); len(duty.Changes) > 0 {
		return duty
	}
	emptied := graph.WithCustody(graph.WithTemporary(graph.WithNames(old, nil, nil), nil), func(c *graph.Custody) {
		c.Yield = graph.Yield{Rank: graph.Displaced, To: declared.Stored().ObjectName}
	})
	if m, ok := emptied.(*graph.Module); ok {
		m.Entries, m.Applied = nil, graph.Applied{}
	}
	duty := replace(old, emptied)
	duty.Correction = correction(g, RecordDisplaced, old, declared, fmt.Sprintf(
		"Managed by %s. It takes the place of the %s %s, which is emptied", Mark(declared), old.Kind(), old.Stored().ObjectName))
	return duty
}

// inherit passes on the id that FOLIO knows or, of a module, which definition is in force.
func inherit(from, to graph.Record) Duty {
	if m, ok := to.(*graph.Module); ok {
		next := *m
		if next.Applied = from.(*graph.Module).Applied; reflect.DeepEqual(next.Applied, m.Applied) {
			return Duty{}
		}
		return replace(m, &next)
	}
	key, id := from.Claims()
	if _, own := to.Claims(); own == id {
		return Duty{}
	}
	next := graph.WithCustody(to, func(c *graph.Custody) { c.Loan = graph.Loan{Key: key, ID: id} })
	switch r := next.(type) {
	case *graph.User:
		r.ID = id
	case *graph.Permission:
		r.ID = id
	}
	return replace(to, next)
}

// borrow gives every declared claimant the displaced record's id, so that renaming a manifest's object does not change it.
func borrow(g *graph.Graph, record graph.Record) Duty {
	if Mark(record) == "" || record.Kind() == graph.KindModule {
		return Duty{}
	}
	if displaced := Displaced(g, record); len(displaced) > 0 {
		return inherit(displaced[0], record)
	}
	return Duty{}
}

// WhyEclipsed says why a record has no effect and what to do about it, or nothing if it counts.
func WhyEclipsed(g *graph.Graph, record graph.Record) string {
	other := g.Eclipser(record)
	if other == nil {
		return ""
	}
	key, id := record.Claims()
	name := other.Stored().ObjectName
	switch {
	case g.LacksID(record):
		return fmt.Sprintf("Its spec.id, %s, is taken by the %s %s, so this object has no effect: leave spec.id out to have one derived", id, other.Kind(), name)
	case IsDisplaced(record):
		return fmt.Sprintf("The %s %s counts in its place. This object is kept, empty, for when that one is pruned", other.Kind(), name)
	default:
		return fmt.Sprintf("The older %s %s claims %s too, so this object has no effect: delete one of the two", other.Kind(), name, usertext.Quote(key))
	}
}
