package cutover

import (
	"context"
	"fmt"
	"time"

	"github.com/folioperms/folio-perms/internal/ledger"
	"github.com/folioperms/folio-perms/internal/tenant"
)

func (c *Cutover) mark(ctx context.Context, phase tenant.Phase) error {
	c.move.Phase, c.move.Since = phase, time.Now().UTC().Truncate(time.Second)
	if err := c.Patiently(ctx, func() error { return c.Target.SetMove(ctx, c.move) }); err != nil {
		return fmt.Errorf("marking the tenant's namespace as %s: %w", phase, err)
	}
	return nil
}

// baseline returns nil if there is none.
func (c *Cutover) baseline(ctx context.Context) (baseline ledger.Ledger, _ error) {
	if c.move.Phase == "" {
		return nil, nil
	}
	err := c.Patiently(ctx, func() error {
		content, err := c.Target.Baseline(ctx)
		if err == nil && content != nil {
			baseline, err = ledger.Decode(content)
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("reading the baseline of the last cut-over: %w", err)
	}
	return baseline, nil
}

// setBaseline deletes it if given nil.
func (c *Cutover) setBaseline(ctx context.Context, baseline ledger.Ledger) (err error) {
	var content []byte
	if baseline != nil {
		content, err = baseline.Encode()
	}
	if err == nil {
		err = c.Patiently(ctx, func() error { return c.Target.SetBaseline(ctx, content) })
	}
	if err != nil {
		return fmt.Errorf("storing the cut-over's baseline: %w", err)
	}
	return nil
}
