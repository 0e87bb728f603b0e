// Package grants grants and revokes through the REST API: all of it is checked first, and what is so already is left alone.
package grants

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/folioperms/folio-perms/internal/cli/ask"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Request is one user and one permission, in a person's words.
type Request struct {
	// At is where it stands in a file. It is empty on a command line.
	At               input.Position
	User, Permission string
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
	Line       int    `json:"line,omitempty"`
	UserID     string `json:"userId"`
	Permission string `json:"permissionName"`
	Result     Result `json:"result"`
	// CreatesRecord is true for the first grant to a user who has no record.
	CreatesRecord bool `json:"createsRecord,omitempty"`
	// HeldBefore is true if a name that is granted was held through a set already.
	HeldBefore bool `json:"heldBefore,omitempty"`
	// StillThrough are the grants through which a revoked name is held all the same.
	StillThrough []string `json:"stillThrough,omitempty"`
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

	faults    []fault
	prospects map[string]service.Prospect
	// above holds, for a name, the sets that contain it at any depth.
	above map[string]namelist.Set
}

type fault struct {
	at  input.Position
	err error
}

// row is a request whose words are understood, unless it is faulty.
type row struct {
	Request
	user, name string
	// unknown is why no permission has the name. A user may list it all the same.
	unknown error
}

// Like returns the requests that give a user a colleague's grants.
func (p *Planner) Like(ctx context.Context, user, colleague string) (requests []Request, _ error) {
	other, err := p.User(ctx, colleague)
	if err != nil {
		return nil, err
	}
	prospect, err := p.Client.Foresee(ctx, other, nil)
	if err != nil {
		return nil, err
	}
	names := slices.Concat(prospect.Granted, prospect.Implied)
	if len(names) == 0 {
		return nil, fmt.Errorf("%s is granted nothing, so there is nothing to copy", usertext.Quote(colleague))
	}
	if prospect, err = p.Client.Foresee(ctx, other, names); err != nil {
		return nil, err
	}
	for _, grant := range prospect.Grants {
		if grant.Grantable {
			requests = append(requests, Request{User: user, Permission: grant.PermissionName})
		} else {
			p.Say("warning", "left out: "+grant.Refusal)
		}
	}
	return requests, nil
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

// foresee asks about each user, under the id that the rows have.
func (p *Planner) foresee(ctx context.Context, rows []row) error {
	names := map[string][]string{}
	for _, r := range rows {
		names[r.user] = append(names[r.user], usertext.Cut(r.name, utf8.UTFMax*service.MaxName))
	}
	p.prospects = map[string]service.Prospect{}
	for user, wanted := range names {
		prospect, err := p.Client.Foresee(ctx, user, namelist.Unique(wanted))
		if err != nil {
			return err
		}
		p.prospects[user] = prospect
		p.Progress("checking users", len(p.prospects), len(names))
	}
	return nil
}
