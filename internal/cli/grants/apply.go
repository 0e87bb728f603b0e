package grants

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Apply makes a plan's changes one after another, and returns how many of its entries are done. It stops at the first failure.
func (p *Planner) Apply(ctx context.Context, plan Plan) (done int, _ error) {
	for _, change := range plan.Changes {
		if err := p.apply(ctx, change); err != nil {
			where := ""
			if change.Line > 0 {
				where = fmt.Sprintf("line %d, ", change.Line)
			}
			return done, fmt.Errorf("stopped at %s%s for %s: %w; run the command again to go on", where,
				usertext.Quote(plan.Titles.Of(change.Permission)), usertext.Printable(plan.People.Label(change.UserID)), err)
		}
		done++
		p.Progress("writing", done, len(plan.Changes))
	}
	return done, nil
}

func (p *Planner) apply(ctx context.Context, change Change) error {
	if change.CreatesRecord {
		if err := p.Client.CreateUser(ctx, change.UserID); err != nil {
			return err
		}
	}
	switch {
	case change.Result == Unchanged:
		return nil
	case change.dated() && !p.Revoke:
		return p.Client.GrantDated(ctx, change.UserID, change.grant())
	case !p.Revoke:
		return p.Client.Grant(ctx, change.UserID, change.Permission)
	// FOLIO's own route, which every module id has, takes what is in force.
	case slices.ContainsFunc(change.Replaces, func(t graph.Temporary) bool { return !t.InForce(time.Now()) }):
		return p.Client.RevokeDated(ctx, change.UserID, change.Permission)
	default:
		return p.Client.Revoke(ctx, change.UserID, change.Permission)
	}
}
