// Package grants grants and revokes through the REST API: all of it is checked first, and what is so already is left alone.
package grants

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/folioperms/folio-perms/internal/cli/ask"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Request is one user and one permission, in a person's words.
type Request struct {
	// At is where it stands in a file. It is empty on a command line.
	At               input.Position
	User, Permission string
	// Term has the dates and the reason. Without an end, the grant is for good.
	Term graph.Temporary
	// Fault is what was wrong with those as they were written.
	Fault error
	// onlyAdds is true for a copy of a colleague's grant, which must shorten none.
	onlyAdds bool
}

// Result says what became, or would become, of a request.
type Result string

// The results.
const (
	Granted   Result = "granted"
	Revoked   Result = "revoked"
	Unchanged Result = "unchanged"
)

// Change is a request that has passed its checks.
type Change struct {
	Line       int       `json:"line,omitempty"`
	UserID     string    `json:"userId"`
	Permission string    `json:"permissionName"`
	Result     Result    `json:"result"`
	From       time.Time `json:"from,omitzero"`
	Until      time.Time `json:"until,omitzero"`
	Reason     string    `json:"reason,omitempty"`
	// Replaces are the temporary grants that it takes away, or takes the place of.
	Replaces []graph.Temporary `json:"replaces,omitempty"`
	// CreatesRecord is true for the first grant to a user who has no record.
	CreatesRecord bool `json:"createsRecord,omitempty"`
	// HeldBefore is true if a name that is granted was held through a set already.
	HeldBefore bool `json:"heldBefore,omitempty"`
	// StillThrough are the grants through which a revoked name is held all the same.
	StillThrough []string `json:"stillThrough,omitempty"`
}

func (c Change) grant() graph.Temporary {
	return graph.Temporary{Name: c.Permission, From: c.From, Until: c.Until, Reason: c.Reason}
}

// Span says when a temporary grant counts, and nothing for any other.
func (c Change) Span() string {
	if c.Until.IsZero() {
		return ""
	}
	return c.grant().Span()
}

// dated reports whether FOLIO's own routes cannot make the change.
func (c Change) dated() bool {
	return c.Result != Unchanged && (!c.Until.IsZero() || len(c.Replaces) > 0)
}

// Plan is all changes of one command.
type Plan struct {
	DryRun  bool     `json:"dryRun"`
	Changes []Change `json:"changes"`
	ask.Names
}

// Planner checks requests against a tenant.
type Planner struct {
	*ask.Tenant
	Revoke bool
	// Progress is told how far a stage has come.
	Progress func(stage string, done, total int)

	faults []fault
	// asked are the service's answers, and users the records by userId as the changes leave them.
	asked map[question]service.Prospect
	users map[string]service.Prospect
	// above holds, for a name, the sets that contain it at any depth.
	above map[string]namelist.Set
}

type fault struct {
	at  input.Position
	err error
}

// question is a user, under the id that a row has, and the dates of a term.
type question struct {
	user        string
	from, until time.Time
}

func (r row) question() question { return question{r.user, r.Term.From, r.Term.Until} }

// row is a request whose words are understood, unless it is faulty.
type row struct {
	Request
	user, name string
	// unknown is why no permission has the name. A user may list it all the same.
	unknown error
}

// Like returns the requests that give a user a colleague's grants, with their dates. A term that has an end confines all of them to it.
func (p *Planner) Like(ctx context.Context, user, colleague string, term graph.Temporary) (requests []Request, _ error) {
	other, err := p.User(ctx, colleague)
	if err != nil {
		return nil, err
	}
	prospect, err := p.Client.Foresee(ctx, other, nil, graph.Temporary{})
	if err != nil {
		return nil, err
	}
	var names []string
	for _, name := range slices.Concat(prospect.Granted, prospect.Implied) {
		requests, names = append(requests, Request{User: user, Permission: name, Term: term, onlyAdds: true}), append(names, name)
	}
	for _, t := range prospect.Temporary {
		if t = confined(t, term); t.Until.After(t.From) {
			requests, names = append(requests, Request{User: user, Permission: t.Name, Term: t, onlyAdds: true}), append(names, t.Name)
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s is granted nothing, so there is nothing to copy", usertext.Quote(colleague))
	}
	if prospect, err = p.Client.Foresee(ctx, other, namelist.Unique(names), graph.Temporary{}); err != nil {
		return nil, err
	}
	for _, grant := range prospect.Grants {
		if !grant.Grantable {
			p.Say("warning", "left out: "+grant.Refusal)
			requests = slices.DeleteFunc(requests, func(r Request) bool { return r.Permission == grant.PermissionName })
		}
	}
	return requests, nil
}

func confined(t, term graph.Temporary) graph.Temporary {
	if term.From.After(t.From) {
		t.From = term.From
	}
	if !term.Until.IsZero() && term.Until.Before(t.Until) {
		t.Until = term.Until
	}
	t.Reason = cmp.Or(term.Reason, t.Reason)
	return t
}

// Plan checks all requests. Its error names every one that is faulty.
func (p *Planner) Plan(ctx context.Context, requests []Request) (plan Plan, _ error) {
	rows, err := p.understand(ctx, requests)
	if err == nil {
		err = p.foresee(ctx, rows)
	}
	if err != nil {
		return plan, err
	}
	plan.Changes = p.changes(rows)
	if err := p.report(); err != nil {
		return plan, err
	}
	if !p.Revoke && slices.ContainsFunc(plan.Changes, Change.dated) {
		if err := p.Client.CheckDated(ctx); err != nil {
			return plan, fmt.Errorf("nothing was changed: %w", err)
		}
	}
	var userIDs, names []string
	for i := range plan.Changes {
		change := &plan.Changes[i]
		if p.Revoke {
			if change.StillThrough, err = p.stillThrough(ctx, *change); err != nil {
				return plan, err
			}
		}
		userIDs, names = append(userIDs, change.UserID), append(append(names, change.Permission), change.StillThrough...)
	}
	plan.People = p.People.Shown(ctx, userIDs...)
	for _, change := range plan.Changes {
		if _, known := plan.People[change.UserID]; change.CreatesRecord && !known && p.People.Readable() {
			p.Say("warning", "mod-users knows nobody with the id "+change.UserID)
		}
	}
	plan.Titles, err = p.Titles(ctx, names)
	return plan, err
}

func (p *Planner) understand(ctx context.Context, requests []Request) (rows []row, _ error) {
	var words []string
	for _, r := range requests {
		words = append(words, r.User)
	}
	users, err := p.People.Resolve(ctx, namelist.Unique(words), p.Client.ObjectOwner)
	if err != nil {
		return nil, err
	}
	if _, err := p.Catalogue(ctx); err != nil {
		return nil, err
	}
	names := map[string]row{}
	for _, r := range requests {
		if r.Fault != nil {
			p.faults, r.Term = append(p.faults, fault{r.At, r.Fault}), graph.Temporary{}
		}
		if strings.TrimSpace(r.User) == "" || strings.TrimSpace(r.Permission) == "" {
			p.faults = append(p.faults, fault{r.At, errors.New("both a user and a permission are needed")})
			continue
		}
		named, seen := names[r.Permission]
		if !seen {
			if named.name, named.unknown = p.Permission(ctx, r.Permission); named.unknown != nil {
				named.name = r.Permission
			}
			names[r.Permission] = named
		}
		if err := users[r.User].Err; err != nil {
			p.faults = append(p.faults, fault{r.At, err}, fault{r.At, named.unknown})
		} else {
			rows = append(rows, row{r, users[r.User].User, named.name, named.unknown})
		}
	}
	return rows, nil
}

// foresee asks about each user and term.
func (p *Planner) foresee(ctx context.Context, rows []row) error {
	names := map[question][]string{}
	for _, r := range rows {
		names[r.question()] = append(names[r.question()], usertext.Cut(r.name, utf8.UTFMax*service.MaxName))
	}
	p.asked = map[question]service.Prospect{}
	for q, wanted := range names {
		prospect, err := p.Client.Foresee(ctx, q.user, namelist.Unique(wanted), graph.Temporary{From: q.from, Until: q.until})
		if err != nil {
			return err
		}
		p.asked[q] = prospect
		p.Progress("checking users", len(p.asked), len(names))
	}
	return nil
}
