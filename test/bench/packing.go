package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os/exec"
	"slices"
	"time"
)

const packAll = "users,modules"

// sides are a packed tenant and an unpacked one, each on a site of its own.
type sides struct{ packed, plain *library }

func (b *bench) onBothSites(ctx context.Context, work func(packed, plain *site) error) error {
	return b.onSitePacking(ctx, packAll, func(packed *site) error {
		return b.onSite(ctx, func(plain *site) error { return work(packed, plain) })
	})
}

func withSides(ctx context.Context, packed, plain *site, work func(sides) error) error {
	return packed.withLibrary(ctx, func(p *library) error {
		return plain.withLibrary(ctx, func(u *library) error { return work(sides{p, u}) })
	})
}

// measure takes a figure on each side, and lets that come to rest before the other.
func (s sides) measure(ctx context.Context, figure func(*library) (float64, error)) (p pair, err error) {
	take := func(l *library) (float64, error) {
		value, err := figure(l)
		if err == nil {
			_, err = l.settle(ctx)
		}
		return value, err
	}
	if p.measured, err = take(s.packed); err == nil {
		p.baseline, err = take(s.plain)
	}
	return p, err
}

// rateRow and timeRow both give how many times as fast the packed side is.
func rateRow(what string, c comparison) {
	row(what, whole(c.measured)+"/s", whole(c.baseline)+"/s", c.times())
}

func timeRow(what string, perSecond comparison) {
	row(what, fmt.Sprintf("%.2f s", 1/perSecond.measured), fmt.Sprintf("%.2f s", 1/perSecond.baseline), perSecond.times())
}

func once(p pair) comparison { return comparison{pair: p, lowest: p.share(), highest: p.share()} }

// comparePacking does the same work on a packed tenant and on an unpacked one.
func (b *bench) comparePacking(ctx context.Context) error {
	table("Packed beside unpacked", "Work", "Packed", "Unpacked", "As fast")
	if err := b.onBothSites(ctx, func(packed, plain *site) error { return b.comparePackedInstalls(ctx, packed, plain) }); err != nil {
		return err
	}
	return b.onBothSites(ctx, func(packed, plain *site) error {
		return withSides(ctx, packed, plain, func(s sides) error { return b.comparePatrons(ctx, s) })
	})
}

func (b *bench) comparePackedInstalls(ctx context.Context, packed, plain *site) error {
	log.Print("installing the catalogue, packed and unpacked")
	c, err := b.compare(func(int) (p pair, err error) {
		err = withSides(ctx, packed, plain, func(s sides) error {
			p, err = s.measure(ctx, func(l *library) (float64, error) {
				took, err := l.install(ctx, b.catalogue)
				return 1 / took.Seconds(), err
			})
			return err
		})
		return p, err
	})
	if err == nil {
		timeRow(fmt.Sprintf("Installing the %d modules", len(b.catalogue)), c)
	}
	return err
}

func (b *bench) comparePatrons(ctx context.Context, s sides) error {
	patrons := slices.Max(b.patrons)
	log.Printf("growing to %d patrons, packed and unpacked", patrons)
	few := max(b.batch/4, 1)
	n := max(patrons-b.rounds*(b.batch+few), 1)
	burst, err := s.measure(ctx, func(l *library) (float64, error) {
		if err := l.furnish(ctx); err != nil {
			return 0, err
		}
		return l.enrol(ctx, n)
	})
	if err != nil {
		return err
	}
	rateRow(fmt.Sprintf("Creating %d patrons from %d clients, taken once", n, clients), once(burst))
	for _, work := range []struct {
		what  string
		print func(string, comparison)
		do    func(*library) (float64, error)
	}{
		{fmt.Sprintf("Creating %d more", b.batch), rateRow, func(l *library) (float64, error) { return l.enrol(ctx, b.batch) }},
		{fmt.Sprintf("Creating %d more from one client", few), rateRow, func(l *library) (float64, error) { return l.enrolInTurn(ctx, few) }},
	} {
		c, err := b.compare(func(int) (pair, error) { return s.measure(ctx, work.do) })
		if err != nil {
			return err
		}
		work.print(work.what, c)
	}
	packedCost, err1 := s.packed.cost(ctx)
	plainCost, err2 := s.plain.cost(ctx)
	if err := errors.Join(err1, err2, s.compareRestarts(ctx), s.compareImports(ctx), s.compareFirstGrants(ctx), s.plain.stopOperator()); err != nil {
		return err
	}
	table(fmt.Sprintf("A catalogue and %d patrons, in MiB", s.packed.enrolled), "", "Objects", "Operator", "kube-apiserver", "etcd", "etcd's file")
	for i, c := range []cost{packedCost, plainCost} {
		row([]string{"packed", "unpacked"}[i], whole(c.objects), whole(c.operator), whole(c.apiServer), whole(c.etcd), whole(c.etcdFile))
	}
	return s.packed.reportReads(ctx)
}

func (s sides) compareRestarts(ctx context.Context) error {
	log.Print("restarting")
	before, err := s.packed.writes(ctx)
	if err != nil {
		return err
	}
	c, err := s.packed.compare(func(int) (pair, error) {
		return s.measure(ctx, func(l *library) (float64, error) {
			if err := l.stopOperator(); err != nil {
				return 0, err
			}
			start := time.Now()
			err := l.startOperator(ctx)
			return 1 / time.Since(start).Seconds(), err
		})
	})
	after, countErr := s.packed.writes(ctx)
	timeRow(fmt.Sprintf("Restart to ready (%.0f writes when packed)", after-before), c)
	return errors.Join(err, countErr)
}

// compareFirstGrants measures what packing makes slower: each of these patrons gets an object.
func (s sides) compareFirstGrants(ctx context.Context) error {
	p, err := s.measure(ctx, func(l *library) (float64, error) {
		return inParallel(ctx, l.batch, func(ctx context.Context, i int) error { return l.grant(ctx, patron(i), l.admin.Permissions[0]) })
	})
	rateRow(fmt.Sprintf("A first grant to %d patrons, taken once", s.packed.batch), once(p))
	return err
}

// compareImports copies the packed side into new clusters that have no operator yet.
func (s sides) compareImports(ctx context.Context) error {
	log.Print("importing")
	source := s.packed
	imported := func(pack string) (perSecond float64, err error) {
		err = source.onPlane(ctx, func(target *site) error {
			start := time.Now()
			out, err := exec.CommandContext(ctx, source.binary, "import", "--from", source.address(), "--tenant", source.tenant,
				"--kubeconfig", target.plane.Kubeconfig, "--pack", pack).CombinedOutput()
			if perSecond = 1 / time.Since(start).Seconds(); err != nil {
				return fmt.Errorf("import: %w: %s", err, out)
			}
			return nil
		})
		return perSecond, err
	}
	packed, err1 := imported(packAll)
	plain, err2 := imported("")
	timeRow("`import` of that tenant, taken once", once(pair{packed, plain}))
	return errors.Join(err1, err2)
}
