package migrate

import (
	"k8s.io/apimachinery/pkg/api/equality"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/internal/service"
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

// Plan is the way from a tenant in the cluster to the imported one.
type Plan struct {
	Notes
	// Steps are taken in order, and the changes of each in any.
	Steps [stepCount][]graph.Change
	// Extra are the records that only the cluster has, and that Git does not manage.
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
			if !taken[graph.RefOf(stored)] && ownerOf(current, stored) == "" {
				p.Extra = append(p.Extra, stored)
			}
		}
	}
	if prune {
		for _, extra := range p.Extra {
			p.add(graph.Change{Old: extra})
		}
	}
	return p
}

// ownerOf returns the tool that manages a record or its module, if any.
func ownerOf(g *graph.Graph, record graph.Record) string {
	if p, ok := record.(*graph.Permission); ok && g.Permission(p.Name) == p {
		return g.Lookup(p.Name).DeclaredBy()
	}
	return record.Stored().DeclaredBy
}

func (p *Plan) planRecord(current *graph.Graph, wanted graph.Record, taken map[graph.Ref]bool) {
	kind := wanted.Kind()
	key, id := wanted.Claims()
	// A user record may have been moved to another userId since an earlier import.
	claimants := current.Claiming(kind, key, "")
	if len(claimants) == 0 {
		if claimants = current.Claiming(kind, "", id); len(claimants) > 0 && (kind != graph.KindUser || taken[graph.RefOf(claimants[0])]) {
			p.Skipped = append(p.Skipped, NoteOn(wanted, "the cluster has its id on %s", service.Describe(claimants[0])))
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
		p.Remarks = append(p.Remarks, NoteOn(wanted, "it was in the cluster already, and keeps its id there, %s", kept))
	}
	switch owner := ownerOf(current, old); {
	case equality.Semantic.DeepEqual(old, next):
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
		n.ID, n.ReplacedBy, n.Audit = o.ID, o.ReplacedBy, auditOver(o.Audit, n.Audit)
	case *graph.User:
		o := old.(*graph.User)
		n.ID, n.Audit = o.ID, auditOver(o.Audit, n.Audit)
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
