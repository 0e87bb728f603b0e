package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// pair is a figure and its baseline, taken one right after the other.
type pair struct{ measured, baseline float64 }

// share is the figure itself where there is no baseline, as for writes with --url.
func (p pair) share() float64 { return p.measured / cmp.Or(p.baseline, 1) }

// comparison is the round with the median share. A machine's speed drifts, so only figures of one round go together.
type comparison struct {
	pair
	round           int
	lowest, highest float64
}

func (b *bench) compare(measure func(round int) (pair, error)) (comparison, error) {
	rounds := make([]comparison, b.rounds)
	for i := range rounds {
		p, err := measure(i)
		if err != nil {
			return comparison{}, err
		}
		rounds[i] = comparison{pair: p, round: i}
	}
	slices.SortFunc(rounds, func(a, b comparison) int { return cmp.Compare(a.share(), b.share()) })
	median := rounds[len(rounds)/2]
	median.lowest, median.highest = rounds[0].share(), rounds[len(rounds)-1].share()
	return median, nil
}

func (b *bench) compareReads(ctx context.Context, drive driver, measured, baseline load) (comparison, error) {
	return b.compare(func(int) (p pair, err error) {
		if p.measured, err = drive(ctx, measured); err == nil {
			p.baseline, err = drive(ctx, baseline)
		}
		return p, err
	})
}

// percent gives the share, and its range over the rounds.
func (c comparison) percent() string {
	return fmt.Sprintf("%.0f%% (%.0f to %.0f)", 100*c.share(), 100*c.lowest, 100*c.highest)
}

func (c comparison) times() string {
	return fmt.Sprintf("%.2f times (%.2f to %.2f)", c.share(), c.lowest, c.highest)
}

// cells are a table's three for a comparison of rates.
func (c comparison) cells() []string {
	return []string{whole(c.measured), whole(c.baseline), c.percent()}
}

// againstWriteFloor describes a rate, in terms of the write floor if there is one.
func (c comparison) againstWriteFloor() string {
	if c.baseline == 0 {
		return whole(c.measured) + "/s"
	}
	return fmt.Sprintf("%.0f/s, %s of the write floor's %.0f/s", c.measured, c.percent(), c.baseline)
}
