package main

import (
	"context"
	"errors"
	"fmt"
	"log"
)

// growCatalogue compares look-ups in two tenants, one with many times the other's catalogue.
func (b *bench) growCatalogue(ctx context.Context) error {
	log.Printf("installing the catalogue once and %d times over", b.copies)
	return b.onSite(ctx, func(s *site) error {
		return s.withLibrary(ctx, func(small *library) error {
			return s.withLibrary(ctx, func(large *library) error {
				smallReads, err := small.fill(ctx, b.catalogue)
				if err != nil {
					return err
				}
				largeReads, err := large.fill(ctx, b.catalogue.times(b.copies))
				if err != nil {
					return err
				}
				table("Look-ups as the catalogue grows, requests a second", "Read", fmt.Sprintf("%d times", b.copies), "Once", "Share")
				for i, r := range smallReads {
					c, err := b.compareReads(ctx, b.drive, large.load(largeReads[i]), small.load(r))
					if err != nil {
						return err
					}
					row(append([]string{r.name}, c.cells()...)...)
				}
				return s.reportCost(ctx, fmt.Sprintf("with %d catalogues", 1+b.copies))
			})
		})
	})
}

func (l *library) fill(ctx context.Context, c catalogue) ([]read, error) {
	if _, err := l.install(ctx, c); err != nil {
		return nil, err
	}
	if err := l.hire(ctx); err != nil {
		return nil, err
	}
	_, settleErr := l.settle(ctx)
	reads, err := l.lookUps(ctx)
	return reads, errors.Join(settleErr, err)
}

// growConsortium gives many tenants a full catalogue each.
func (b *bench) growConsortium(ctx context.Context, pack string) error {
	log.Printf("installing the catalogue in %d tenants that pack %q", b.tenants, pack)
	return b.onSitePacking(ctx, pack, func(s *site) error {
		for n := 1; n <= b.tenants; n++ {
			err := s.withLibrary(ctx, func(l *library) error {
				took, err := l.install(ctx, b.catalogue)
				if err != nil || n < b.tenants {
					return err
				}
				if err := l.hire(ctx); err != nil {
					return err
				}
				behind, err := l.settle(ctx)
				if err != nil {
					return err
				}
				rate, err := b.drive(ctx, l.load(l.staffRead()))
				if err == nil {
					note("Tenant %d of %d: installed in %.1f s, all statuses %.0f s behind; staff read %.0f/s", n, b.tenants, took.Seconds(), behind.Seconds(), rate)
				}
				return err
			})
			if err != nil {
				return err
			}
		}
		return s.reportCost(ctx, fmt.Sprintf("in %d tenants that pack %q", b.tenants, pack))
	})
}
