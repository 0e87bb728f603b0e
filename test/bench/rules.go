package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/tenant"
)

const benchRules = 50

// compareRules measures a tenant that has rules and temporary grants beside one that has neither.
func (b *bench) compareRules(ctx context.Context) error {
	log.Print("adding rules and temporary grants")
	return b.onSitePacking(ctx, packAll, func(s *site) error {
		return withSides(ctx, s, s, func(both sides) error {
			ruled, plain := both.packed, both.plain
			if err := errors.Join(ruled.furnish(ctx), plain.furnish(ctx), ruled.addDates(ctx), plain.addAsMany(ctx), ruled.addRules(ctx)); err != nil {
				return err
			}
			if _, err := s.settle(ctx); err != nil {
				return err
			}
			table(fmt.Sprintf("With %d enforced rules and %d temporary grants, a second", benchRules, b.batch), "Work", "With", "Without", "Share")
			plainReads := plain.hotReads()
			for i, r := range ruled.hotReads() {
				c, err := b.compareReads(ctx, b.drive, ruled.load(r), plain.load(plainReads[i]))
				if err != nil {
					return err
				}
				row(append([]string{r.name}, c.cells()...)...)
			}
			c, err := b.compare(func(round int) (pair, error) {
				return both.measure(ctx, func(l *library) (float64, error) { return l.grantToStaff(ctx, fmt.Sprint("round-", round)) })
			})
			row(append([]string{"grants to staff"}, c.cells()...)...)
			return err
		})
	})
}

// terms calls give for as many sets and staff as a batch is large. It also enrols a few patrons, for the reads that need some.
func (l *library) terms(ctx context.Context, give func(ctx context.Context, to user, set string) error) error {
	sets := (l.batch + len(l.staffed) - 1) / len(l.staffed)
	for i := range sets {
		if err := post(ctx, l, "/perms/permissions", named{fmt.Sprint("term-", i)}, http.StatusCreated); err != nil {
			return err
		}
	}
	_, giveErr := inParallel(ctx, l.batch, func(ctx context.Context, i int) error {
		return give(ctx, l.staffed[i%len(l.staffed)], fmt.Sprint("term-", i/len(l.staffed)))
	})
	_, err := l.enrol(ctx, l.batch)
	return errors.Join(giveErr, err)
}

func (l *library) addDates(ctx context.Context) error {
	return l.terms(ctx, func(ctx context.Context, to user, set string) error {
		return post(ctx, l, "/perms/access/grants", struct {
			UserID string `json:"userId"`
			named
			Until time.Time `json:"until"`
		}{to.UserID, named{set}, time.Now().AddDate(0, 1, 0)}, http.StatusNoContent)
	})
}

// addAsMany grants the same for good, so that the replies are the same.
func (l *library) addAsMany(ctx context.Context) error { return l.terms(ctx, l.grant) }

// addRules makes rules of each form about what the staff hold.
func (l *library) addRules(ctx context.Context) error {
	c, err := kube.NewClient(l.plane.Config)
	visible, system := l.catalogue.visible(), l.catalogue.system()
	for i := 0; i < benchRules && err == nil; i++ {
		held, unheld := []string{visible[i%len(visible)]}, []string{system[i%len(system)]}
		rule := &graph.Rule{Enforce: true, Permissions: held, Form: []graph.Form{graph.Exclusive, graph.Only, graph.Never, graph.Always}[i%4]}
		switch rule.Form {
		case graph.Exclusive:
			rule.Others = unheld
		case graph.Only:
			rule.Through = held
		case graph.Never:
			rule.Set, rule.Permissions = held[0], unheld
		case graph.Always:
			rule.Set = held[0]
		}
		_, err = kube.Create(ctx, c, client.ObjectKey{Namespace: tenant.DefaultPrefix.Namespace(tenant.ID(l.tenant)), Name: fmt.Sprint("rule-", i)}, rule)
	}
	return err
}

func (l *library) grantToStaff(ctx context.Context, prefix string) (float64, error) {
	const each = 3
	for i := range each {
		if err := post(ctx, l, "/perms/permissions", named{fmt.Sprint(prefix, "-", i)}, http.StatusCreated); err != nil {
			return 0, err
		}
	}
	return inParallel(ctx, each*len(l.staffed), func(ctx context.Context, i int) error {
		return l.grant(ctx, l.staffed[i%len(l.staffed)], fmt.Sprint(prefix, "-", i/len(l.staffed)))
	})
}
