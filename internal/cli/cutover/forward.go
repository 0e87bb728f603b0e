package cutover

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/folioperms/folio-perms/internal/cli/migrate"
	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ledger"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// cacheTime is a little longer than mod-permissions goes on expanding a set as it was.
const cacheTime = 45 * time.Second

func (c *Cutover) goForward(ctx context.Context, baseline ledger.Ledger) error {
	c.sayf("Checking tenant %s", c.Target.ID)
	if err := c.checkNotBypassed(ctx, baseline); err != nil {
		return err
	}
	id, addresses, err := c.checkForward(ctx)
	if err != nil {
		return err
	}
	c.Prune = true
	d := c.direction(false)
	switch {
	case c.DryRun:
		if _, err = c.copyOnce(ctx); err == nil {
			c.Say("This was a dry run: nothing was changed.")
		}
		return err
	case c.move.Phase == tenant.Switching && baseline != nil:
		// Okapi may be enabling us at this moment, and an import would undo the first writes that we get.
		c.Say("Catching up with what changed since the last run")
		baseline, _, err = c.carry(ctx, d, baseline)
	default:
		baseline, err = c.importAll(ctx)
	}
	if err != nil || baseline == nil {
		return err
	}
	if err := c.register(ctx, id, addresses); err != nil {
		return err
	}
	return c.switchOver(ctx, d, id, baseline)
}

// importAll returns the baseline, or nil if the copy is not to be used.
func (c *Cutover) importAll(ctx context.Context) (ledger.Ledger, error) {
	if err := c.Patiently(ctx, func() error { return c.Target.Create(ctx) }); err != nil {
		return nil, err
	}
	if err := errors.Join(c.setBaseline(ctx, nil), c.mark(ctx, tenant.Importing)); err != nil {
		return nil, err
	}
	c.Say("Importing")
	copied, err := c.copyOnce(ctx)
	if err != nil {
		return nil, err
	}
	c.Say("Comparing everyone's access, and catching up with what changed meanwhile")
	copied, differences, err := c.compareCopy(ctx, copied)
	if err != nil {
		return nil, err
	}
	var lines []string
	for _, d := range differences {
		lines = append(lines, d.String())
	}
	for _, note := range copied.Report.Skipped {
		if note.Kind == graph.KindUser && usertext.IsUUID(note.Name) && copied.Cluster.UserByUserID(note.Name) == nil {
			lines = append(lines, fmt.Sprintf("user %s was skipped, and would hold nothing", note.Name))
		}
	}
	c.tell(fmt.Sprintf("%s, %d with other access", usertext.Count(copied.Cluster.Count(graph.KindUser), "user"), len(lines)))
	if c.stopsFor(lines) {
		return nil, nil
	}
	return ledger.Of(copied.Source.Graph), nil
}

func (c *Cutover) copyOnce(ctx context.Context) (migrate.Copied, error) {
	copied, err := c.Copy(ctx)
	if err != nil {
		return copied, err
	}
	c.tell(copied.Report.Lines(c.Verbose)...)
	format := "%s: %d in all, %d created, %d updated, %d deleted"
	if c.DryRun {
		format = "%s: %d in all, %d to create, %d to update, %d to delete"
	}
	for _, n := range copied.Report.Counts {
		c.tell(fmt.Sprintf(format, n.Kind, n.Imported, n.Created, n.Updated, n.Extra))
	}
	return copied, nil
}

// compareCopy ends with a copy. A difference counts only if the user did not change meanwhile, and it outlasts the source's cache.
func (c *Cutover) compareCopy(ctx context.Context, copied migrate.Copied) (_ migrate.Copied, differences []migrate.Difference, _ error) {
	suspects := slices.DeleteFunc(copied.Source.Graph.Users(), copied.Bare)
	err := permsclient.Repeat(ctx, func(start time.Time) (_ bool, err error) {
		last := time.Since(start) >= min(cacheTime, c.Patience)
		if differences, err = c.Compare(ctx, copied, suspects); err != nil {
			return false, err
		}
		before := copied.Source.Graph
		if copied, err = c.Copy(ctx); err != nil {
			return false, err
		}
		after := copied.Source.Graph
		differences = slices.DeleteFunc(differences, func(d migrate.Difference) bool {
			return after.UserByUserID(d.UserID) == nil || !namelist.Same(before.HeldNames(d.UserID), after.HeldNames(d.UserID))
		})
		suspects = nil
		for _, d := range differences {
			suspects = append(suspects, after.UserByUserID(d.UserID))
		}
		return len(suspects) > 0 && !last, nil
	})
	if err != nil {
		return copied, nil, err
	}
	c.tell(migrate.Notes{Skipped: copied.Report.Skipped}.Lines(true)...)
	for _, u := range copied.Cluster.Users() {
		if held := copied.Cluster.HeldNames(u.UserID); len(held) > 0 && copied.Source.Graph.UserByUserID(u.UserID) == nil {
			differences = append(differences, migrate.Difference{UserID: u.UserID, Gained: held})
		}
	}
	return copied, differences, nil
}

// register comes last, since from then on a routine upgrade of any tenant picks us.
func (c *Cutover) register(ctx context.Context, id string, addresses []string) error {
	c.sayf("Registering %s", id)
	descriptor, err := okapi.OwnDescriptor(id)
	if err != nil {
		return err
	}
	if err := c.gateway.Register(ctx, descriptor); err != nil {
		return err
	}
	if err := c.checkAlone(ctx, id); err != nil && !c.registered && ctx.Err() == nil {
		return errors.Join(err, c.gateway.Unregister(ctx, id))
	} else if err != nil {
		return err
	}
	for _, address := range addresses {
		if _, err := c.gateway.AddAddress(ctx, id, address); err != nil {
			return err
		}
	}
	return nil
}
