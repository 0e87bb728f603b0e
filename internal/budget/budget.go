// Package budget lets long work find out, cheaply and from its innermost loops, that it should stop.
package budget

import "slices"

// stepsPerCheck is well under a millisecond of work.
const stepsPerCheck = 1 << 12

// Budget belongs to one goroutine. Work that it stops returns at once with a result that means nothing,
// so whoever began the work must look at Err before using that.
type Budget struct {
	reasonToStop func() error
	steps        int
	err          error
}

// New returns a budget that lasts until reasonToStop gives one.
func New(reasonToStop func() error) *Budget { return &Budget{reasonToStop: reasonToStop} }

// Unlimited returns a budget that never stops anything.
func Unlimited() *Budget { return New(func() error { return nil }) }

// Spend counts steps, each about a comparison or a look-up, and reports whether the work may go on.
func (b *Budget) Spend(steps int) bool {
	if b.steps += steps; b.steps >= stepsPerCheck {
		return b.Check()
	}
	return b.err == nil
}

// Check is Spend for work of unknown size, such as a walk.
func (b *Budget) Check() bool {
	if b.steps = 0; b.err == nil {
		b.err = b.reasonToStop()
	}
	return b.err == nil
}

// Err returns why the work was stopped, or nil.
func (b *Budget) Err() error { return b.err }

// Sort is slices.SortFunc within a budget. compare may spend more, if it is costly.
func Sort[T any](b *Budget, items []T, compare func(x, y T) int) {
	slices.SortFunc(items, func(x, y T) int {
		if !b.Spend(1) {
			return 0 // equal items are sorted in one pass
		}
		return compare(x, y)
	})
}
