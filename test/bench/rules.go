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
			// The other tenant gets the same for good, so that the replies are the same.
			if err := errors.Join(ruled.addTerms(ctx, ruled.grantForAMonth), plain.addTerms(ctx, plain.grant), ruled.addRules(ctx)); err != nil {
				return err
			}
			if _, err := s.settle(ctx); err != nil {
				return err
			}
			table(fmt.Sprintf("With %d enforced rules and %d temporary grants, a second", benchRules, 2*b.batch), "Work", "With", "Without", "Share")
			plainReads := plain.hotReads()
			for i, r := range ruled.hotReads() {
				c, err := b.compareReads(ctx, b.drive, ruled.load(r), plain.load(plainReads[i]))
				if err != nil {
					return err
				}
				row(append([]string{r.name}, c.cells()...)...)
			}
			return errors.Join(both.compareGrants(ctx, "students", ruled.students()), both.compareGrants(ctx, "staff", ruled.staffed))
		})
	})
}

// students are as many as a batch is large, and hold what the staff do.
func (l *library) students() []user {
	students := make([]user, l.batch)
	for i := range students {
		students[i] = newUser(fmt.Sprint("student", i), l.staffed[i%len(l.staffed)].Permissions...)
	}
	return students
}

type giving func(ctx context.Context, to user, set string) error

// addTerms furnishes a library, and gives a batch of grants to its students and another to its staff, who are fewer.
func (l *library) addTerms(ctx context.Context, give giving) error {
	if err := l.furnish(ctx); err != nil {
		return err
	}
	students := l.students()
	_, err1 := inParallel(ctx, len(students), func(ctx context.Context, i int) error { return l.create(ctx, students[i]) })
	_, err2 := l.grantBatch(ctx, "student-term", students, give)
	_, err3 := l.grantBatch(ctx, "staff-term", l.staffed, give)
	_, err4 := l.enrol(ctx, l.batch) // for the reads that need patrons
	return errors.Join(err1, err2, err3, err4)
}

// grantBatch shares a batch of grants out among users, with as many new sets as that takes. It returns how many it made a second.
func (l *library) grantBatch(ctx context.Context, prefix string, to []user, give giving) (float64, error) {
	for i := 0; i*len(to) < l.batch; i++ {
		if err := post(ctx, l, "/perms/permissions", named{fmt.Sprint(prefix, "-", i)}, http.StatusCreated); err != nil {
			return 0, err
		}
	}
	return inParallel(ctx, l.batch, func(ctx context.Context, i int) error {
		return give(ctx, to[i%len(to)], fmt.Sprint(prefix, "-", i/len(to)))
	})
}

func (l *library) grantForAMonth(ctx context.Context, to user, set string) error {
	return post(ctx, l, "/perms/access/grants", struct {
		UserID string `json:"userId"`
		named
		Until time.Time `json:"until"`
	}{to.UserID, named{set}, time.Now().AddDate(0, 1, 0)}, http.StatusNoContent)
}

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

func (s sides) compareGrants(ctx context.Context, who string, users []user) error {
	c, err := s.packed.compare(func(round int) (pair, error) {
		return s.measure(ctx, func(l *library) (float64, error) {
			return l.grantBatch(ctx, fmt.Sprint(who, "-round-", round), users, l.grant)
		})
	})
	if err == nil {
		row(append([]string{fmt.Sprintf("grants to %d %s with %d temporary each", len(users), who, s.packed.batch/len(users))}, c.cells()...)...)
	}
	return err
}
