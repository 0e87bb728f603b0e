package ownership

import (
	"time"

	"github.com/folioperms/folio-perms/internal/graph"
)

// Duty is the next writes that the laws ask for.
type Duty struct {
	Changes []graph.Change
	// Correction is set if they put a manifest in force over what others wrote.
	Correction *Correction
}

// Correction is a change of access that no call asked for, and that people are therefore told of.
type Correction struct {
	Cause Cause
	// Record is the declared one.
	Record graph.Record
	// Added and Removed are the names that it lists or implies from now on, and no longer.
	Added, Removed []string
	Message        string
}

// Cause is what a manifest prevails over.
type Cause string

// The causes, as events name them.
const (
	// LeftoversDropped is a manifest that lacks fields which earlier writers of its object set.
	LeftoversDropped Cause = "Adopted"
	// RecordDisplaced is a manifest for a name or userId that FOLIO has another object for.
	RecordDisplaced Cause = "Displaced"
)

// Due returns what is to be done next about a record. Each duty follows from the graph alone, so that whoever
// asks again after a crash carries on.
func Due(g *graph.Graph, record graph.Record, now time.Time) Duty {
	if duty := adopt(g, record, now); len(duty.Changes) > 0 {
		return duty
	}
	for _, rule := range []func(*graph.Graph, graph.Record) Duty{contest, release, withhold} {
		if duty := rule(g, record); len(duty.Changes) > 0 {
			return duty
		}
	}
	return Duty{}
}

// Unsettled reports whether a record's spec is not what it will be, or it is about to take another's place.
func Unsettled(g *graph.Graph, record graph.Record) bool {
	switch winner := g.Eclipser(record); {
	case awaitsAdoption(record) || Unmarking(record):
		return true
	case winner == nil:
		return Mark(record) != "" && overtaken(g, record) != nil
	default:
		return challenges(record, winner) && !g.LacksID(record)
	}
}

// Watched returns some records that include all for which something is due.
func Watched(g *graph.Graph) []graph.Record {
	var records []graph.Record
	seen := map[graph.Record]bool{}
	watch := func(record graph.Record) {
		if !seen[record] {
			seen[record], records = true, append(records, record)
		}
	}
	for _, record := range append(g.InCustody(), g.Contested()...) {
		watch(record)
	}
	for _, n := range g.Nodes() {
		if len(n.Def().ReplacedBy) == 0 {
			continue
		}
		for _, record := range n.Listers() {
			watch(record)
		}
	}
	return records
}

// IsBare reports whether nothing can be due about a record that has no rival, as for a patron's.
func IsBare(record graph.Record) bool {
	return Mark(record) == "" && record.Stored().Custody() == graph.Custody{} && len(graph.Named(record))+len(graph.Withheld(record)) == 0
}

func replace(old, next graph.Record) Duty {
	if next == old {
		return Duty{}
	}
	return Duty{Changes: []graph.Change{{Old: old, New: next}}}
}

func remember(record graph.Record, change func(*graph.Custody)) Duty {
	next := graph.WithCustody(record, change)
	if next.Stored().Custody() == record.Stored().Custody() {
		return Duty{}
	}
	return replace(record, next)
}
