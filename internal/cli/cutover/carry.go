package cutover

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ledger"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// lastWriteTimeout is for noting what has been carried over, which an interruption must not prevent.
const lastWriteTimeout = time.Minute

// carry makes on the side that the tenant goes to what the other has beyond the baseline, and returns the next baseline.
func (c *Cutover) carry(ctx context.Context, d direction, baseline ledger.Ledger) (_ ledger.Ledger, slipped bool, _ error) {
	left, err := d.from.read(ctx)
	if err != nil {
		return nil, false, err
	}
	now := ledger.Of(left)
	if changes, _ := ledger.Merge(baseline, now, baseline); len(changes) == 0 {
		return baseline, false, nil
	}
	err = c.whileItMayPass(ctx, func() error {
		var edits []ledger.Edit
		planned := false
		outcomes, err := d.into.write(ctx, func(g *graph.Graph) []ledger.Edit {
			var conflicts []ledger.Conflict
			edits, conflicts = ledger.Merge(baseline, now, ledger.Of(g))
			for _, conflict := range conflicts {
				c.report(outcome{Edit: conflict.Edit, refusal: conflict.Why})
			}
			planned = true
			return edits
		})
		for _, o := range outcomes {
			c.report(o)
		}
		if planned {
			// Someone may undo at once what has been carried over, so no later try may make it again.
			baseline = now.Apart(edits[len(outcomes):], baseline)
		}
		return err
	})
	lasting, cancel := context.WithTimeout(context.WithoutCancel(ctx), lastWriteTimeout)
	defer cancel()
	return baseline, true, errors.Join(err, c.setBaseline(lasting, baseline))
}

func (c *Cutover) report(o outcome) {
	entry := o.Subject()
	if len(o.lacking) > 0 {
		c.tell(lacksLine(entry, o.lacking))
	}
	if o.refusal != "" {
		c.attend = true
		c.tell(o.refused("not carried over"))
	} else if what := o.String(); what != "" {
		c.carried = append(c.carried, o.Edit)
		c.tell(fmt.Sprintf("carried over: %s was %s", describe(entry), what))
	}
}

func (o outcome) refused(lead string) string {
	return fmt.Sprintf("%s: %s was %s, but %s", lead, describe(o.Subject()), o.Edit, usertext.Printable(o.refusal))
}

func describe(entry *ledger.Entry) string { return graph.Describe(entry.Over(nil)) }

func lacksLine(entry *ledger.Entry, names []string) string {
	slices.Sort(names)
	return fmt.Sprintf("left out: %s lists what the Java module does not know: %s", describe(entry), usertext.Sample(names))
}

// whileItMayPass repeats a step that plans from what it reads, and so can be repeated.
func (c *Cutover) whileItMayPass(ctx context.Context, step func() error) error {
	return permsclient.Repeat(ctx, func(start time.Time) (bool, error) {
		err := step()
		return (permsclient.MayPass(err) || errors.Is(err, graph.ErrStale)) && time.Since(start) < c.Patience, err
	})
}
