package grants

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func (p *Planner) changes(rows []row) []Change {
	changes, after := []Change{}, map[string]service.Prospect{}
	for _, r := range rows {
		asked := p.asked[r.question()]
		user, begun := after[asked.UserID]
		if !begun {
			user = asked
			user.Granted, user.Temporary = slices.Clone(user.Granted), slices.Clone(user.Temporary)
		}
		if trimmed := strings.TrimSpace(r.name); r.unknown != nil && !slices.Contains(namesOf(asked), r.name) && slices.Contains(namesOf(asked), trimmed) {
			r.name = trimmed
		}
		change, err := p.change(r, asked, &user)
		if p.faults = append(p.faults, fault{r.At, err}); err == nil {
			changes = append(changes, change)
		}
		after[user.UserID] = user
	}
	p.users = after
	return changes
}

// namesOf returns those that a user is granted, for good or for a time that has not ended.
func namesOf(user service.Prospect) []string {
	names := slices.Concat(user.Granted, user.Implied)
	for _, t := range user.Temporary {
		names = namelist.Union(names, []string{t.Name})
	}
	return names
}

// change decides one row. asked is the service's answer for it, and user the record as earlier rows leave it.
func (p *Planner) change(r row, asked service.Prospect, user *service.Prospect) (Change, error) {
	change := Change{Line: r.At.Line, UserID: user.UserID, Permission: r.name, Result: Unchanged}
	var outcome service.GrantOutcome
	if at := slices.IndexFunc(asked.Grants, func(o service.GrantOutcome) bool { return o.PermissionName == r.name }); at >= 0 {
		outcome = asked.Grants[at]
	}
	forGood := slices.Contains(user.Granted, r.name) || slices.Contains(user.Implied, r.name)
	grant, err := r.grantOver(user.Temporary)
	if err != nil {
		return change, err
	}
	if !forGood {
		change.From, change.Until, change.Reason = grant.From, grant.Until, grant.Reason
	} else if !grant.Until.IsZero() && !r.onlyAdds {
		p.Say("warning", fmt.Sprintf("%s has %s for good, and keeps it: to give it an end, revoke it first", usertext.Quote(r.User), usertext.Quote(r.Permission)))
	}
	switch {
	case r.unknown != nil && !outcome.Grantable && !outcome.Held && !slices.Contains(namesOf(asked), r.name):
		return change, r.unknown
	case p.Revoke && !slices.Contains(namesOf(*user), r.name), !p.Revoke && (forGood || slices.Contains(user.Temporary, grant)):
		return change, nil
	case user.Refusal != "":
		return change, errors.New(user.Refusal)
	case !p.Revoke && outcome.Refusal != "":
		return change, errors.New(outcome.Refusal)
	}
	return p.complete(change, grant, user, outcome.Held), nil
}

// complete fills in a change that has passed its checks, and leaves user as it will be afterwards.
func (p *Planner) complete(change Change, grant graph.Temporary, user *service.Prospect, held bool) Change {
	goes := func(old graph.Temporary) bool {
		return old.Name == grant.Name && (p.Revoke || service.Replaces(grant, old, time.Now()))
	}
	change.Replaces = slices.DeleteFunc(slices.Clone(user.Temporary), func(old graph.Temporary) bool { return !goes(old) })
	user.Temporary = slices.DeleteFunc(user.Temporary, goes)
	if p.Revoke {
		change.Result, user.Granted = Revoked, slices.DeleteFunc(user.Granted, func(name string) bool { return name == grant.Name })
		return change
	}
	change.Result, change.CreatesRecord, change.HeldBefore = Granted, !user.HasRecord, held && len(change.Replaces) == 0
	if user.HasRecord = true; grant.Until.IsZero() {
		user.Granted = append(user.Granted, grant.Name)
	} else {
		user.Temporary = append(user.Temporary, grant)
	}
	return change
}

// grantOver returns what a row grants to a user with some temporary grants. It keeps the reason of one whose dates it moves.
func (r row) grantOver(existing []graph.Temporary) (graph.Temporary, error) {
	grant, now := r.Term, time.Now()
	grant.Name = r.name
	for _, old := range existing {
		switch {
		case grant.Until.IsZero() || !service.Replaces(grant, old, now):
			continue
		case r.onlyAdds && old.Until.After(grant.Until) && (old.InForce(now) || !old.From.After(grant.From)):
			return old, nil
		case r.onlyAdds:
			grant.From, grant.Until = slices.MinFunc([]time.Time{grant.From, old.From}, time.Time.Compare), slices.MaxFunc([]time.Time{grant.Until, old.Until}, time.Time.Compare)
		case grant.From.IsZero() && old.From.After(now):
			return grant, fmt.Errorf("%s has %s %s: give a start, or this would begin it now", usertext.Quote(r.User), usertext.Quote(r.Permission), old.Span())
		}
		grant.Reason = cmp.Or(grant.Reason, old.Reason)
	}
	return grant, nil
}

// maxFaults keeps a file that is wrong throughout from scrolling its first faults away.
const maxFaults = 100

func (p *Planner) report() error {
	faults := slices.DeleteFunc(p.faults, func(f fault) bool { return f.err == nil })
	slices.SortStableFunc(faults, func(a, b fault) int { return a.at.Line - b.at.Line })
	var lines []string
	for _, f := range faults {
		lines = append(lines, strings.TrimPrefix(fmt.Sprintf("%s: %s", f.at, f.err), ": "))
	}
	switch lines = namelist.Unique(lines); {
	case len(lines) == 0:
		return nil
	case len(lines) > maxFaults:
		lines = append(lines[:maxFaults], fmt.Sprintf("and %d more", len(lines)-maxFaults))
	case len(lines) == 1:
		return errors.New("nothing was changed: " + lines[0])
	}
	return errors.New("nothing was changed:\n" + strings.Join(lines, "\n"))
}

func (p *Planner) stillThrough(ctx context.Context, change Change) ([]string, error) {
	if p.above == nil {
		p.above = map[string]namelist.Set{}
	}
	if _, known := p.above[change.Permission]; !known {
		tree, err := p.Client.Tree(ctx, change.Permission, true)
		if permsclient.IsForbidden(err) {
			p.Say("warning", fmt.Sprintf("%s may still be held through a set: %s", usertext.Quote(change.Permission), err))
		} else if err != nil && !permsclient.IsNotFound(err) {
			return nil, err
		}
		p.above[change.Permission] = namelist.SetOf(tree.Defined())
	}
	user := p.users[change.UserID]
	return slices.DeleteFunc(namesOf(user), func(name string) bool { return !p.above[change.Permission][name] }), nil
}
