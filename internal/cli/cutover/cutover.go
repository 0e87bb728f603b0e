// Package cutover moves a tenant between mod-permissions and this service while it is in use.
//
// Each step follows from what Okapi has enabled, the tenant.Move on the namespace, and the baseline: the users and sets
// that the side being left was known to have at the switch. What that side has beyond the baseline slipped in, and is
// carried over. Nothing else is ever taken from it again, which is why a run can be repeated at any time.
package cutover

import (
	"context"
	"fmt"
	"slices"

	"github.com/folioperms/folio-perms/internal/cli/gateway"
	"github.com/folioperms/folio-perms/internal/cli/migrate"
	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/ledger"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// Cutover is one run.
type Cutover struct {
	// Import has no Source yet.
	migrate.Import
	// Okapi calls it as a user of the tenant, and Admin, if set, as one of the supertenant.
	Okapi, Admin *permsclient.Client
	// OriginalURL, OriginalID and OwnURL are for what Okapi does not know, or not unambiguously.
	OriginalURL, OriginalID, OwnURL string
	// AcceptDifferences goes on although the copy gives some users other access.
	AcceptDifferences bool
	// DiscardCopy imports over a copy that was in use, and was left without going back.
	DiscardCopy bool
	Verbose     bool
	// Say is told each step and finding, as a line.
	Say func(line string)

	gateway gateway.Gateway
	// enabled are the tenant's modules, and serving is the one among them that answers /perms.
	enabled []string
	serving string
	move    tenant.Move
	// registered is true if Okapi had our descriptor before this run.
	registered bool
	// said keeps a finding from being told twice, and attend is set by one that needs a person.
	said   map[string]bool
	attend bool
	// carried are the edits that this run has carried over.
	carried []ledger.Edit
	// dummies are the original's, as it was last read.
	dummies namelist.Set
}

// Run moves the tenant to this service or, with back, to mod-permissions. It reports whether all is well.
func (c *Cutover) Run(ctx context.Context, back bool) (well bool, err error) {
	c.said = map[string]bool{}
	if err := c.survey(ctx); err != nil {
		return false, err
	}
	baseline, err := c.baseline(ctx)
	if err != nil {
		return false, err
	}
	arrived := c.direction(!okapi.IsOwn(c.serving))
	if baseline != nil && slices.Contains(arrived.unfinished, c.move.Phase) {
		if err := c.resume(ctx, arrived, baseline, arrived.back != back); err != nil || arrived.back == back {
			return !c.attend, err
		}
		baseline = nil
	}
	switch {
	case arrived.back == back:
		err = c.stay(ctx, arrived, baseline)
	case back:
		err = c.goBack(ctx)
	default:
		err = c.goForward(ctx, baseline)
	}
	return !c.attend, err
}

// direction is what differs between the two moves, once the copy is made.
type direction struct {
	back       bool
	from, into side
	// unfinished are the phases in which a baseline belongs to this move. The last is that of the switch.
	unfinished []tenant.Phase
	done       tenant.Phase
}

func (c *Cutover) direction(back bool) direction {
	if back {
		return direction{true, cluster{c}, original{c}, []tenant.Phase{tenant.Returning}, tenant.Returned}
	}
	return direction{false, original{c}, cluster{c}, []tenant.Phase{tenant.Importing, tenant.Switching}, tenant.Moved}
}

// resume finishes a move. One that is about to be undone is not proved, since a failed proof is a reason to undo it.
func (c *Cutover) resume(ctx context.Context, d direction, baseline ledger.Ledger, undoing bool) error {
	c.sayf("Tenant %s is on %s, but the last comparison of that move was cut short.", c.Target.ID, c.serving)
	if c.DryRun {
		c.Say("A run without --dry-run finishes it.")
		return nil
	}
	if err := c.findOriginal(ctx); err != nil {
		return err
	}
	if !undoing {
		return c.finish(ctx, d, baseline)
	}
	c.Say("Carrying over what was written during that switch")
	if _, _, err := c.carry(ctx, d, baseline); err != nil {
		return err
	}
	if err := c.mark(ctx, d.done); err != nil {
		return err
	}
	return c.setBaseline(ctx, nil)
}

// stay is for a tenant that is on the side that was asked for.
func (c *Cutover) stay(ctx context.Context, d direction, baseline ledger.Ledger) error {
	if d.back {
		if err := c.checkNotBypassed(ctx, baseline); err != nil {
			return err
		}
	}
	c.sayf("Tenant %s is on %s already.", c.Target.ID, c.serving)
	if _, auth, secured := releaseOf(okapi.AuthModule, c.enabled...); secured && c.serving == okapi.FirstID {
		c.sayf("That id is a pre-release, which Okapi may overlook: enable %s in its place, as docs/okapi.md says.", okapi.IDFor(auth))
	}
	switch {
	case baseline == nil || c.DryRun:
		return nil
	case c.move.Phase == tenant.Switching: // a move that is given up must not let an upgrade pass
		return c.mark(ctx, tenant.Importing)
	case c.move.Phase == d.done:
		return c.setBaseline(ctx, nil)
	default:
		return nil
	}
}

func (c *Cutover) sayf(format string, args ...any) { c.Say(fmt.Sprintf(format, args...)) }

// tell says the findings that have not been said.
func (c *Cutover) tell(lines ...string) {
	for _, line := range lines {
		if !c.said[line] {
			c.said[line] = true
			c.Say("  " + line)
		}
	}
}

// stopsFor tells what is wrong with a copy, and reports whether the move must stop before the switch.
func (c *Cutover) stopsFor(findings []string) bool {
	if c.tell(findings...); len(findings) == 0 || c.AcceptDifferences {
		return false
	}
	c.attend = true
	c.sayf("Tenant %s stays on %s. Mend what is listed above, or go on with --accept-differences.", c.Target.ID, c.serving)
	return true
}
