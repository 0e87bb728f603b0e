package cutover

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ledger"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// switchOver has Okapi route to the other side.
func (c *Cutover) switchOver(ctx context.Context, d direction, id string, baseline ledger.Ledger) error {
	if err := c.setBaseline(ctx, baseline); err != nil {
		return err
	}
	if err := c.mark(ctx, d.unfinished[len(d.unfinished)-1]); err != nil {
		return err
	}
	c.sayf("Enabling %s", id)
	// This service takes a tenant with no users for one that was never imported.
	empty := !d.back && !slices.ContainsFunc(ledger.Keys(baseline), func(key ledger.Key) bool { return key.Kind == graph.KindUser })
	if err := c.gateway.Enable(ctx, id, empty); err != nil {
		return c.notEnabled(ctx, d, err)
	}
	c.enabled[slices.Index(c.enabled, c.serving)], c.serving = id, id
	return c.finish(ctx, d, baseline)
}

// notEnabled takes the mark back if Okapi has certainly not switched, so that no routine upgrade can complete the move later.
func (c *Cutover) notEnabled(ctx context.Context, d direction, cause error) error {
	if !permsclient.IsRefusal(cause) || permsclient.MayPass(cause) {
		return fmt.Errorf("%w; Okapi may have switched all the same, so run the command again", cause)
	}
	enabled, err := c.gateway.Enabled(ctx)
	if err != nil || !slices.Contains(enabled, c.serving) {
		return errors.Join(fmt.Errorf("%w; run the command again to finish the move", cause), err)
	}
	before := tenant.Importing
	if d.back {
		before = tenant.Moved
	}
	return errors.Join(fmt.Errorf("%w; the tenant is still on %s", cause, c.serving), c.mark(ctx, before))
}

// maxCarries ends the wait for a side that someone keeps writing to past Okapi.
const maxCarries = 5

func (c *Cutover) finish(ctx context.Context, d direction, baseline ledger.Ledger) (err error) {
	c.Say("Carrying over what was written during the switch")
	if d.back {
		if err := c.awaitModules(ctx, d); err != nil {
			return err
		}
	}
	if baseline, _, err = c.carry(ctx, d, baseline); err != nil {
		return err
	}
	c.Say("Proving it through Okapi")
	if err := c.prove(ctx, d); err != nil {
		return fmt.Errorf("tenant %s is on %s, but %w; mend that and run the command again, or move it in the other direction", c.Target.ID, c.serving, err)
	}
	c.Say("Comparing both sides once more")
	for round, slipped := 0, true; slipped; round++ {
		if round == maxCarries {
			return errors.New("something keeps writing to the side that the tenant has left: stop it, and run the command again")
		}
		if baseline, slipped, err = c.carry(ctx, d, baseline); err != nil {
			return err
		}
	}
	if err := c.compareSides(ctx, d); err != nil {
		return err
	}
	if err := c.mark(ctx, d.done); err != nil {
		return err
	}
	if c.attend {
		c.sayf("Tenant %s is on %s. Look into what is listed above as differing or not carried over.", c.Target.ID, c.serving)
	} else {
		c.sayf("Tenant %s is on %s.", c.Target.ID, c.serving)
	}
	return c.setBaseline(ctx, nil)
}
