package main

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"golang.org/x/sync/errgroup"
)

const grantsPerSecond = 100

// reportReadsUnderGrants reads the staff while the same staff are being granted sets. The floor is read during
// such grants too: it shares nothing with them but the cores, and so shows what the machine can give.
func (l *library) reportReadsUnderGrants(ctx context.Context) error {
	staff := l.staffRead()
	return l.withFloor(ctx, staff.targets, func(floor string, _ int) error {
		g, busy := granter{library: l}, false
		onService, onFloor := l.load(staff), load{floor, l.tenant, staff.targets}
		rates, err := l.compare(ctx, func(ctx context.Context, reads load) (float64, error) {
			if busy = !busy; busy {
				return g.driveDuringGrants(ctx, reads)
			}
			if _, err := l.settle(ctx); err != nil {
				return 0, err
			}
			return l.drive(ctx, reads)
		}, onService, onService, onFloor, onFloor)
		if err == nil {
			table(fmt.Sprintf("Staff read during %.0f grants a second", float64(g.granted)/g.writing.Seconds()), "Server", "During grants", "Quiet", "Share")
			row("service", whole(rates[0]), whole(rates[1]), percent(rates[0], rates[1]))
			row("floor", whole(rates[2]), whole(rates[3]), percent(rates[2], rates[3]))
		}
		return err
	})
}

// granter grants new sets to the staff, and counts how many and for how long.
type granter struct {
	*library
	granted int
	writing time.Duration
}

func (g *granter) driveDuringGrants(ctx context.Context, reads load) (rate float64, _ error) {
	n := int(g.round.Seconds() * grantsPerSecond)
	set := func(i int) string { return fmt.Sprintf("busy-%d-%d", g.granted, i/len(g.staffed)) }
	for i := 0; i < n; i += len(g.staffed) {
		if err := post(ctx, g.library, "/perms/permissions", named{set(i)}, http.StatusCreated); err != nil {
			return 0, err
		}
	}
	var group errgroup.Group
	group.Go(func() (err error) {
		rate, err = g.drive(ctx, reads)
		return err
	})
	start, ticker := time.Now(), time.NewTicker(time.Second/grantsPerSecond)
	defer ticker.Stop()
	for i := range n {
		<-ticker.C
		group.Go(func() error { return g.grant(ctx, g.staffed[i%len(g.staffed)], set(i)) })
	}
	err := group.Wait()
	g.granted, g.writing = g.granted+n, g.writing+time.Since(start)
	return rate, err
}
