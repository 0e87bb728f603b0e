package main

import (
	"context"
	"errors"
	"log"
	"time"

	"github.com/folioperms/folio-perms/internal/tenant"
)

// installation is one round: the catalogue sent to a new tenant, and then sent again.
type installation struct {
	first, again, statusesBehind time.Duration
	writesAgain                  float64
}

func (b *bench) reportInstall(ctx context.Context) error {
	log.Print("installing the catalogue")
	return b.onSite(ctx, func(s *site) error {
		return b.withWriteFloor(ctx, func(floor *writeFloor) error { return s.compareInstalls(ctx, floor) })
	})
}

func (s *site) compareInstalls(ctx context.Context, floor *writeFloor) error {
	rounds, writesAgain := make([]installation, s.rounds), 0.0
	c, err := s.compare(func(round int) (seconds pair, _ error) {
		err := s.withLibrary(ctx, func(l *library) error {
			floorRate, err := floor.createPermissions(ctx, tenant.ID(l.tenant), s.catalogue)
			if err != nil {
				return err
			}
			if floorRate > 0 {
				seconds.baseline = float64(len(s.catalogue.permissions())) / floorRate
			}
			rounds[round], err = l.installTwice(ctx)
			return err
		})
		seconds.measured, writesAgain = rounds[round].first.Seconds(), writesAgain+rounds[round].writesAgain
		return seconds, err
	})
	if err != nil {
		return err
	}
	median := rounds[c.round]
	note("Installing the modules: %.1f s; sending them again: %.2f s", median.first.Seconds(), median.again.Seconds())
	if s.ours() {
		note("That is %s the write floor's %.1f s, with statuses %.0f s behind; sending them again made %.0f writes",
			c.times(), c.baseline, median.statusesBehind.Seconds(), writesAgain)
	}
	return nil
}

func (l *library) installTwice(ctx context.Context) (installation, error) {
	first, err := l.install(ctx, l.catalogue)
	if err != nil {
		return installation{}, err
	}
	behind, err1 := l.settle(ctx)
	before, err2 := l.writes(ctx)
	again, err3 := l.install(ctx, l.catalogue)
	_, err4 := l.settle(ctx)
	after, err5 := l.writes(ctx)
	return installation{first, again, behind, after - before}, errors.Join(err1, err2, err3, err4, err5)
}
