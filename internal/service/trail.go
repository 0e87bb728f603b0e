package service

import (
	"slices"
	"time"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// action names a kind of change in the trail.
type action string

const (
	actionCreateUser  action = "create-user"
	actionReplaceUser action = "replace-user"
	actionDeleteUser  action = "delete-user"
	actionGrant       action = "grant"
	actionRevoke      action = "revoke"
	actionCreateSet   action = "create-set"
	actionEditSet     action = "edit-set"
	actionDeleteSet   action = "delete-set"
	actionInstall     action = "install"
	actionRename      action = "rename"
	actionPurge       action = "purge"
	actionPurgeTenant action = "purge-tenant"
	actionEndPurge    action = "end-purge"
	actionAdopt       action = "adopt"
	actionDisplace    action = "displace"
	actionApply       action = "apply"
	actionDelete      action = "delete"
	actionApplyRule   action = "apply-rule"
	actionDeleteRule  action = "delete-rule"
	actionStart       action = "start"
	actionEnd         action = "end"
)

// trailLine is one change of who holds what.
type trailLine struct {
	action action
	// subject is the userId, set, module or rule that changed.
	subject        string
	added, removed []string
	// temporary are the grants for a time that were made, changed, begun or ended.
	temporary []graph.Temporary
	// movedFrom is the userId that a record had before.
	movedFrom string
	// edited are the sets of a module whose members changed; kept is what a purge left because Git names it.
	edited, kept []string
	// unconfirmed marks a write that failed in a way that leaves open whether it was stored.
	unconfirmed bool
}

func (s *Service) log(call Call, line trailLine) {
	log := s.trail.WithValues("tenant", string(call.Tenant), "actor", call.Actor, "requestId", call.RequestID,
		"action", string(line.action), "subject", line.subject,
		"added", append([]string{}, line.added...), "removed", append([]string{}, line.removed...))
	if line.movedFrom != "" {
		log = log.WithValues("movedFrom", line.movedFrom)
	}
	if len(line.temporary) > 0 {
		log = log.WithValues("temporary", line.temporary)
	}
	if len(line.edited) > 0 {
		log = log.WithValues("edited", line.edited)
	}
	if len(line.kept) > 0 {
		log = log.WithValues("kept", line.kept)
	}
	if line.unconfirmed {
		log = log.WithValues("unconfirmed", true)
	}
	log.Info("access changed")
}

// logChange logs a change to one user or set, unless it left everyone's access as it was.
func (s *Service) logChange(call Call, what action, change graph.Change, unconfirmed bool) {
	now := call.Moment()
	before, after := unended(change.Old, now), unended(change.New, now)
	line := trailLine{action: what, added: namelist.Without(after, before), removed: namelist.Without(before, after), unconfirmed: unconfirmed}
	line.added = namelist.Union(line.added, namelist.Without(graph.Listed(change.New), graph.Listed(change.Old))) // what was temporary is now for good
	// A name that is still granted has other dates, if what it has for good or for a time is not the same.
	for _, t := range graph.TemporaryOf(change.New) {
		lostSome := func(old graph.Temporary) bool {
			return old.Name == t.Name && old.Until.After(now) && !slices.Contains(graph.TemporaryOf(change.New), old)
		}
		forGood := slices.Contains(graph.Listed(change.Old), t.Name) && !slices.Contains(graph.Listed(change.New), t.Name)
		if t.Until.After(now) && (forGood || !slices.Contains(graph.TemporaryOf(change.Old), t) || slices.ContainsFunc(graph.TemporaryOf(change.Old), lostSome)) {
			line.temporary = append(line.temporary, t)
		}
	}
	line.subject, _ = change.Subject().Claims()
	if change.Old != nil && claimsAnew(change) {
		line.movedFrom, line.added, line.removed = line.subject, after, before
		line.subject, _ = change.New.Claims()
	}
	if len(line.added)+len(line.removed)+len(line.temporary) > 0 {
		s.log(call, line)
	}
}

// unended returns the names that a record, which may be nil, lists for good or for a time that has not ended.
func unended(record graph.Record, now time.Time) []string {
	names := graph.Listed(record)
	for _, t := range graph.TemporaryOf(record) {
		if t.Until.After(now) {
			names = namelist.Union(names, []string{t.Name})
		}
	}
	return names
}

// audit returns a record's metadata after this call. previous is nil for a new record.
func (call Call) audit(previous *graph.Audit) *graph.Audit {
	now, actor := graph.FormatDate(time.Now()), call.Actor
	if !usertext.IsUUID(actor) { // clients bind metadata to a schema that admits nothing else
		actor = ""
	}
	audit := graph.Audit{CreatedDate: now, CreatedByUserID: actor}
	if previous != nil {
		audit = *previous
	}
	audit.UpdatedDate, audit.UpdatedByUserID, audit.UpdatedByUsername = now, actor, ""
	return &audit
}
