package service

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// sealedWithin is how old the audit in one of our own writes can be when the watch delivers that.
const sealedWithin = 10 * time.Second

// Witness puts a change to a user or set in the trail, unless the service made it, and so has done that already.
// writer is the last field manager other than ours, if one is known.
func (s *Service) Witness(id tenant.ID, change graph.Change, writer string) {
	if change.New == nil {
		s.witnessDeletion(id, change.Old)
	} else if !ownWrite(change, writer) {
		s.logChange(Call{Tenant: id, Actor: writer}, actionApply, change, false)
	}
}

// WitnessRule puts a change to a rule in the trail, since one can switch a guard off.
func (s *Service) WitnessRule(id tenant.ID, change graph.Change, writer string) {
	what := actionApplyRule
	if change.New == nil {
		what, writer = actionDeleteRule, ""
	}
	s.log(Call{Tenant: id, Actor: writer}, trailLine{action: what, subject: cmp.Or(change.New, change.Old).Stored().ObjectName})
}

// witnessDeletion says of a permission that it is gone, whoever lists it.
func (s *Service) witnessDeletion(id tenant.ID, old graph.Record) {
	if p, ok := old.(*graph.Permission); ok {
		s.log(Call{Tenant: id}, trailLine{action: actionDelete, subject: p.Name, removed: []string{p.Name}})
	} else {
		s.logChange(Call{Tenant: id}, actionDelete, graph.Change{Old: old}, false)
	}
}

// ownWrite goes by the audit, which only our writes seal anew.
func ownWrite(change graph.Change, writer string) bool {
	pastAudit := func(record graph.Record) bool {
		c := record.Stored().Custody()
		return c.Edited != graph.Edited{} || c.Pending != nil && c.Pending.Seal != ""
	}
	switch audit := graph.AuditOf(change.New); {
	case change.Old == nil:
		return writer == ""
	case len(cmp.Or(change.Old.Stored().Custody().Pending, &graph.Pending{}).Leftovers) > 0: // an adoption has a line of its own
		return true
	case audit == nil: // a module's permission
		return writer == ""
	case change.New.Stored().Auditing != graph.SealedAudit || pastAudit(change.New):
		return false
	default: // undoing a hand edit makes the old seal fit again
		return !pastAudit(change.Old) || audit.UpdatedDate > graph.FormatDate(time.Now().Add(-sealedWithin))
	}
}

// WitnessClock puts the temporary grants that have started or ended between two moments of a user in the trail, and announces them.
func (s *Service) WitnessClock(id tenant.ID, before, after *graph.User) {
	report := func(what action, reason string, line trailLine, concerns func(graph.Temporary) bool) {
		line.action, line.subject = what, after.UserID
		if line.temporary = slices.DeleteFunc(slices.Clone(after.Temporary()), func(t graph.Temporary) bool { return !concerns(t) }); len(line.temporary) == 0 {
			return
		}
		s.log(Call{Tenant: id, Actor: "clock"}, line)
		var grants []string
		for _, t := range line.temporary {
			grants = append(grants, usertext.Quote(t.Name)+" "+t.Span())
		}
		s.store.Announce(id, after, graph.Event{Reason: reason, Message: strings.Join(grants, "; ")})
	}
	passed := func(t time.Time) bool { return !t.Before(before.NextChange()) && t.Before(after.NextChange()) }
	report(actionStart, "GrantStarted", trailLine{added: namelist.Without(after.Grants(), before.Grants())}, func(t graph.Temporary) bool { return passed(t.From) })
	report(actionEnd, "GrantEnded", trailLine{removed: namelist.Without(before.Grants(), after.Grants())}, func(t graph.Temporary) bool { return passed(t.Until) })
}
