package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"time"

	"github.com/folioperms/folio-perms/internal/tenant"
)

// growUsers fills one tenant with a catalogue and more and more patrons.
func (b *bench) growUsers(ctx context.Context) error {
	return b.onSite(ctx, func(s *site) error {
		return s.withLibrary(ctx, func(l *library) error {
			if err := b.withWriteFloor(ctx, func(floor *writeFloor) error { return l.grow(ctx, floor) }); err != nil {
				return err
			}
			if err := l.reportReadsUnderGrants(ctx); err != nil {
				return err
			}
			return l.reportRestart(ctx)
		})
	})
}

func (l *library) grow(ctx context.Context, floor *writeFloor) error {
	log.Print("filling a tenant")
	_, err := floor.createPermissions(ctx, tenant.ID(l.tenant), l.catalogue)
	if err := errors.Join(err, l.furnish(ctx)); err != nil {
		return err
	}
	for _, patrons := range l.patrons {
		if err := l.reportAt(ctx, patrons, floor); err != nil {
			return err
		}
	}
	return l.reportGrants(ctx, floor)
}

// reportAt adds patrons in one burst, and the last of them in rounds, which drift affects less. Then it reads.
func (l *library) reportAt(ctx context.Context, patrons int, floor *writeFloor) error {
	log.Printf("growing to %d patrons", patrons)
	n := patrons - l.enrolled - l.rounds*l.batch
	burst, behind, err := l.enrolBeside(ctx, floor, n)
	if err != nil {
		return err
	}
	note("Creating %d patrons in one burst: %.0f/s", n, burst.measured)
	if l.ours() {
		note("That is %.0f%% of the write floor's %.0f/s, with statuses %.0f s behind", 100*burst.share(), burst.baseline, behind.Seconds())
	}
	c, err := l.compare(func(int) (pair, error) {
		rates, _, err := l.enrolBeside(ctx, floor, l.batch)
		return rates, err
	})
	if err != nil {
		return err
	}
	note("Creating the last patrons up to %d: %s", patrons, c.againstWriteFloor())
	log.Print("reading")
	if err := l.reportReads(ctx); err != nil {
		return err
	}
	return l.reportCost(ctx, "after these reads")
}

// enrolBeside adds n patrons to the write floor and then to the library, and waits for their statuses.
func (l *library) enrolBeside(ctx context.Context, floor *writeFloor, n int) (rates pair, behind time.Duration, err error) {
	if _, err = l.settle(ctx); err == nil {
		rates.baseline, err = floor.createUsers(ctx, n)
	}
	if err == nil {
		rates.measured, err = l.enrol(ctx, n)
	}
	if err == nil {
		behind, err = l.settle(ctx)
	}
	return rates, behind, err
}

func (l *library) reportGrants(ctx context.Context, floor *writeFloor) error {
	log.Print("granting")
	statusWrites := func() (float64, error) {
		_, err := l.settle(ctx)
		n, countErr := l.writes(ctx, `resource="permissions"`, `subresource="status"`)
		return n, errors.Join(err, countErr)
	}
	mostWrites := 0.0
	c, err := l.compare(func(round int) (pair, error) {
		set := fmt.Sprint("granted-set-", round)
		if err := post(ctx, l, "/perms/permissions", named{set}, http.StatusCreated); err != nil {
			return pair{}, err
		}
		before, err1 := statusWrites()
		floorRate, err2 := floor.createUsers(ctx, l.batch, set)
		rate, err3 := inParallel(ctx, l.batch, func(ctx context.Context, i int) error { return l.grant(ctx, patron(round*l.batch+i), set) })
		after, err4 := statusWrites()
		mostWrites = max(mostWrites, after-before)
		return pair{rate, floorRate}, errors.Join(err1, err2, err3, err4)
	})
	if err != nil {
		return err
	}
	note("Granting one set to %d users: %s", l.batch, c.againstWriteFloor())
	if l.ours() {
		note("A round made at most %.0f status writes to its set", mostWrites)
	}
	return nil
}

func (l *library) reportRestart(ctx context.Context) error {
	if !l.ours() {
		return nil
	}
	log.Print("restarting")
	_, err1 := l.settle(ctx)
	before, err2 := l.writes(ctx)
	if err := errors.Join(err1, err2); err != nil {
		return err
	}
	c, err := l.compare(func(int) (pair, error) { return l.restart(ctx) })
	if err != nil {
		return err
	}
	after, err := l.writes(ctx)
	note("Restart to ready: %.1f s, %s one plain list's %.1f s; %.0f writes", c.measured, c.times(), c.baseline, after-before)
	return errors.Join(err, l.reportCost(ctx, "after a restart"))
}

// restart stops the operator, and times one plain list of the users and then a start.
func (s *site) restart(ctx context.Context) (seconds pair, _ error) {
	if err := s.stopOperator(); err != nil {
		return seconds, err
	}
	start := time.Now()
	if _, err := s.fromAPIServer(ctx, "/apis/perms.folio.org/v1alpha1/permissionusers"); err != nil {
		return seconds, err
	}
	seconds.baseline, start = time.Since(start).Seconds(), time.Now()
	if err := s.startOperator(ctx); err != nil {
		return seconds, err
	}
	seconds.measured = time.Since(start).Seconds()
	_, err := s.settle(ctx)
	return seconds, err
}
