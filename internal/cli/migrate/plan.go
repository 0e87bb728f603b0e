package migrate

import (
	"reflect"
	"slices"

	"k8s.io/apimachinery/pkg/conversion"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/internal/ownership"
)

// The steps of a plan. Permissions come before their module, whose controller would make them with other ids,
// and change after it, or the controller would change them back.
const (
	createPermissions = iota
	writeModules
	changePermissions
	writeUsers
	deleteModules
	deleteOthers
	stepCount
)

const keptID = "it was in the cluster already, and keeps its id there, %s"

// sameRecord takes an empty list for none.
var sameRecord = conversion.EqualitiesOrDie(
	func(a, b graph.Object) bool { return a == b },
	func(a, b graph.KeptAudit) bool { return reflect.DeepEqual(a.Get(), b.Get()) },
)

// Plan is the way from a tenant in the cluster to the imported one.
type Plan struct {
	Notes
	// Steps are taken in order, and the changes of each in any.
	Steps [stepCount][]graph.Change
	// Extra are the records that only the cluster has, and that Git neither manages nor reaches.
	Extra []graph.Record
}

// Plan compares the tenant with the one in the cluster. With prune, it deletes the Extra records.
func (t *Tenant) Plan(current *graph.Graph, prune bool) Plan {
	var p Plan
	taken := map[graph.Ref]bool{}
	for _, kind := range graph.Kinds {
		for _, wanted := range t.Graph.Records(kind) {
			p.planRecord(current, wanted, taken)
		}
		for _, stored := range current.Records(kind) {
			if !taken[graph.RefOf(stored)] && ownership.Of(current, stored) == "" {
				p.Extra = append(p.Extra, stored)
			}
		}
	}
	p.spare(current, taken, prune)
	if prune {
		for _, extra := range p.Extra {
			p.add(graph.Change{Old: extra})
		}
	}
	return p
}

// spare takes out of the Extra records what Git's objects will reach once the plan is carried out, and what waits behind a record that stays.
func (p *Plan) spare(current *graph.Graph, taken map[graph.Ref]bool, prune bool) {
	if len(p.Extra) == 0 || len(current.InCustody()) == 0 {
		return
	}
	after := current.Clone()
	p.pretend(after)
	spared := ownership.Spared(after)
	p.Extra = slices.DeleteFunc(p.Extra, func(extra graph.Record) bool {
		if winner := after.Eclipser(extra); winner != nil && ownership.IsDisplaced(extra) {
			return spared(extra) || taken[graph.RefOf(winner)]
		}
		if spared(extra) && prune {
			p.Remarks = append(p.Remarks, NoteOn(extra, "the source lacks it, but it is kept because objects that Git manages reach it"))
		}
		return spared(extra)
	})
}

// pretend carries the plan out on a graph.
func (p *Plan) pretend(g *graph.Graph) {
	for _, change := range slices.Concat(p.Steps[:]...) {
		if change.New == nil {
			g.Delete(graph.RefOf(change.Old))
		} else {
			g.Put(change.New)
		}
	}
}

func (p *Plan) planRecord(current *graph.Graph, wanted graph.Record, taken map[graph.Ref]bool) {
	kind := wanted.Kind()
	key, id := wanted.Claims()
	// A user record may have been moved to another userId since an earlier import.
	claimants := current.Claiming(kind, key, "")
	if len(claimants) == 0 {
		if claimants = current.Claiming(kind, "", id); len(claimants) > 0 && (kind != graph.KindUser || taken[graph.RefOf(claimants[0])]) {
			p.Skipped = append(p.Skipped, NoteOn(wanted, "the cluster has its id on %s", graph.Describe(claimants[0])))
			return
		}
	}
	if len(claimants) == 0 {
		ref := graph.Ref{Kind: kind}
		ref.ObjectName = objectname.Free(key, func(name string) bool {
			ref.ObjectName = name
			return taken[ref] || current.Record(ref) != nil
		})
		taken[ref] = true
		p.add(graph.Change{New: graph.WithObject(wanted, graph.Object{ObjectName: ref.ObjectName})})
		return
	}

	old := claimants[0]
	taken[graph.RefOf(old)] = true
	next := inPlaceOf(old, wanted)
	if _, kept := old.Claims(); kept != id {
		p.Remarks = append(p.Remarks, NoteOn(wanted, keptID, kept))
	}
	switch owner := ownership.Of(current, old); {
	case sameRecord.DeepEqual(old, next):
	case owner != "":
		p.Skipped = append(p.Skipped, NoteOn(wanted, "it differs in the cluster, where it is managed by %s", owner))
	default:
		p.add(graph.Change{Old: old, New: next})
	}
}

// inPlaceOf returns wanted with what the source cannot change in a stored record, or knows nothing of.
func inPlaceOf(old, wanted graph.Record) graph.Record {
	next := graph.WithObject(wanted, *old.Stored())
	switch n := next.(type) {
	case *graph.Permission:
		o := old.(*graph.Permission)
		n.ID, n.ReplacedBy, n.Withheld, n.Audit = o.ID, o.ReplacedBy, o.Withheld, auditOver(o.Audit, n.Audit)
	case *graph.User:
		o := old.(*graph.User)
		n.ID, n.Withheld, n.Audit = o.ID, o.Withheld, graph.Keep(auditOver(o.Audit.Get(), n.Audit.Get()))
	case *graph.Module:
		o := old.(*graph.Module)
		n.AppliedAside, n.ForeignAnnotations = o.AppliedAside, o.ForeignAnnotations
	}
	return next
}

func auditOver(old, next *graph.Audit) *graph.Audit {
	switch {
	case next == nil:
		return old
	case next.CreatedDate == "" && old != nil:
		dated := *next
		dated.CreatedDate = old.CreatedDate
		return &dated
	default:
		return next
	}
}

func (p *Plan) add(change graph.Change) {
	step := writeUsers
	switch kind := change.Subject().Kind(); {
	case change.New == nil && kind == graph.KindModule:
		step = deleteModules
	case change.New == nil:
		step = deleteOthers
	case kind == graph.KindModule:
		step = writeModules
	case kind == graph.KindPermission && change.Old == nil:
		step = createPermissions
	case kind == graph.KindPermission:
		step = changePermissions
	}
	p.Steps[step] = append(p.Steps[step], change)
}
