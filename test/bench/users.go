package main

import (
	"context"
	"errors"
	"log"
	"net/http"
	"time"
)

// growUsers fills one tenant with a catalogue and more and more patrons.
func (b *bench) growUsers(ctx context.Context) (err error) {
	var floor writeFloor
	if b.url == "" {
		if floor, err = b.measureWriteFloor(ctx); err != nil {
			return err
		}
	}
	return b.onSite(ctx, func(s *site) error {
		return s.withLibrary(ctx, func(l *library) error {
			if err := l.reportInstall(ctx, floor); err != nil {
				return err
			}
			if err := l.hire(ctx); err != nil {
				return err
			}
			for _, patrons := range b.patrons {
				if err := l.reportAt(ctx, patrons, floor); err != nil {
					return err
				}
			}
			log.Print("reading during grants")
			if err := l.reportReadsUnderGrants(ctx); err != nil {
				return err
			}
			if err := l.reportGrants(ctx, floor); err != nil {
				return err
			}
			return l.reportRestart(ctx)
		})
	})
}

// against describes a rate in terms of the write floor, if there is one.
func against(rate, floor float64) string {
	if floor == 0 {
		return ""
	}
	return ", " + percent(rate, floor) + " of the write floor's " + whole(floor) + "/s"
}

func (l *library) reportInstall(ctx context.Context, floor writeFloor) error {
	log.Print("installing the catalogue")
	took, err := l.install(ctx, l.catalogue)
	if err != nil {
		return err
	}
	behind, err := l.settle(ctx)
	if err != nil {
		return err
	}
	before, err1 := l.writes(ctx)
	again, err2 := l.install(ctx, l.catalogue)
	_, err3 := l.settle(ctx)
	after, err4 := l.writes(ctx)
	note("Installing the modules: %.1f s; sending them again: %.2f s", took.Seconds(), again.Seconds())
	if l.ours() {
		direct := float64(len(l.catalogue.permissions())) / floor.permissions
		note("That is %.2f times the write floor's %.1f s, with statuses %.0f s behind; the second time made %.0f writes", took.Seconds()/direct, direct, behind.Seconds(), after-before)
	}
	return errors.Join(err1, err2, err3, err4)
}

func (l *library) reportAt(ctx context.Context, patrons int, floor writeFloor) error {
	log.Printf("growing to %d patrons", patrons)
	if _, err := l.settle(ctx); err != nil {
		return err
	}
	rate, err := l.enrol(ctx, patrons)
	if err != nil {
		return err
	}
	behind, err := l.settle(ctx)
	if err != nil {
		return err
	}
	note("Creating patrons up to %d: %.0f/s%s; statuses %.0f s behind", patrons, rate, against(rate, floor.patrons), behind.Seconds())
	log.Print("reading")
	if err := l.reportReads(ctx); err != nil {
		return err
	}
	return l.reportCost(ctx, "after these reads")
}

func (l *library) reportGrants(ctx context.Context, floor writeFloor) error {
	const set = "granted-set"
	statusWrites := func() (float64, error) {
		_, err := l.settle(ctx)
		n, countErr := l.writes(ctx, `resource="permissions"`, `subresource="status"`)
		return n, errors.Join(err, countErr)
	}
	if err := post(ctx, l, "/perms/permissions", named{set}, http.StatusCreated); err != nil {
		return err
	}
	before, err1 := statusWrites()
	rate, err2 := inParallel(ctx, l.grantees, func(ctx context.Context, i int) error { return l.grant(ctx, patron(i), set) })
	after, err3 := statusWrites()
	note("Granting one set to %d users: %.0f/s%s", l.grantees, rate, against(rate, floor.holders))
	if l.ours() {
		note("That made %.0f status writes to the set", after-before)
	}
	return errors.Join(err1, err2, err3)
}

func (l *library) reportRestart(ctx context.Context) error {
	if !l.ours() {
		return nil
	}
	log.Print("restarting")
	if err := l.stopOperator(); err != nil {
		return err
	}
	before, err := l.writes(ctx)
	if err != nil {
		return err
	}
	var list, restart []time.Duration
	for range l.rounds {
		start := time.Now()
		if _, err := l.fromAPIServer(ctx, "/apis/perms.folio.org/v1alpha1/permissionusers"); err != nil {
			return err
		}
		list, start = append(list, time.Since(start)), time.Now()
		if err := l.startOperator(ctx); err != nil {
			return err
		}
		restart = append(restart, time.Since(start))
		if _, err := l.settle(ctx); err != nil {
			return err
		}
		if len(restart) == l.rounds {
			err = l.reportCost(ctx, "after a restart")
		}
		if err := errors.Join(err, l.stopOperator()); err != nil {
			return err
		}
	}
	after, err := l.writes(ctx)
	note("Restart to ready: %.1f s, %.2f times one plain list's %.1f s; %.0f writes",
		median(restart).Seconds(), median(restart).Seconds()/median(list).Seconds(), median(list).Seconds(), after-before)
	return err
}
