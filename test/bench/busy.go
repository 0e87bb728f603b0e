package main

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

const grantsPerSecond = 100

// reportReadsUnderGrants reads the staff while the same staff are being granted sets. Two more rows tell the service's
// part in the slowdown from the machine's: the floor, which shares nothing with the grants but the cores,
// and the service with the control plane kept off its cores, as it is in a cluster.
func (l *library) reportReadsUnderGrants(ctx context.Context) error {
	log.Print("reading during grants")
	staff, g := l.staffRead(), granter{library: l}
	table(fmt.Sprintf("Staff read while %d grants a second are sent", grantsPerSecond), "Server", "During grants", "Quiet", "Share", "Grants finished a second")
	if err := g.report(ctx, "service", l.load(staff)); err != nil {
		return err
	}
	if err := l.withFloor(ctx, staff.targets, func(floor string, _ int) error {
		return g.report(ctx, "floor", load{floor, l.tenant, staff.targets})
	}); err != nil {
		return err
	}
	return l.apartFromPlane(ctx, func() error { return g.report(ctx, "service, with the control plane on other cores", l.load(staff)) })
}

// granter grants new sets to the staff.
type granter struct {
	*library
	sets int
}

func (g *granter) report(ctx context.Context, server string, reads load) error {
	grantRates := make([]float64, g.rounds)
	c, err := g.compare(func(round int) (p pair, err error) {
		if _, err = g.settle(ctx); err == nil {
			p.baseline, err = g.drive(ctx, reads)
		}
		if err == nil {
			p.measured, grantRates[round], err = g.driveDuringGrants(ctx, reads)
		}
		return p, err
	})
	if err == nil {
		row(slices.Concat([]string{server}, c.cells(), []string{whole(grantRates[c.round])})...)
	}
	return err
}

// driveDuringGrants counts only the grants that finish while the reads run.
func (g *granter) driveDuringGrants(ctx context.Context, reads load) (readRate, grantRate float64, _ error) {
	n := int(g.round.Seconds() * grantsPerSecond)
	var sets []string
	for ; len(sets)*len(g.staffed) < n; g.sets++ {
		sets = append(sets, fmt.Sprint("busy-", g.sets))
		if err := post(ctx, g.library, "/perms/permissions", named{sets[len(sets)-1]}, http.StatusCreated); err != nil {
			return 0, 0, err
		}
	}
	var finished atomic.Int64
	var group errgroup.Group
	start := time.Now()
	group.Go(func() (err error) {
		readRate, err = g.drive(ctx, reads)
		grantRate = float64(finished.Load()) / time.Since(start).Seconds()
		return err
	})
	for i := range n {
		time.Sleep(time.Until(start.Add(time.Duration(i) * time.Second / grantsPerSecond)))
		group.Go(func() error {
			defer finished.Add(1)
			return g.grant(ctx, g.staffed[i%len(g.staffed)], sets[i/len(g.staffed)])
		})
	}
	err := group.Wait()
	return readRate, grantRate, err
}
