package budget_test

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/budget"
)

var _ = Describe("A budget", func() {
	It("stays stopped, for its first reason", func() {
		reason := context.Canceled
		b := budget.New(func() error { return reason })
		Expect(b.Check()).To(BeFalse())
		reason = nil
		Expect(b.Check()).To(BeFalse())
		Expect(b.Spend(1)).To(BeFalse())
		Expect(b.Err()).To(MatchError(context.Canceled))
	})

	It("lets a sort finish while it lasts, and stops one in the middle", func() {
		items, comparisons := rand.Perm(100_000), 0
		b := budget.New(func() error { return context.Canceled })
		budget.Sort(b, items, func(x, y int) int { comparisons++; return cmp.Compare(x, y) })
		Expect(b.Err()).To(HaveOccurred())
		Expect(comparisons).To(BeNumerically("<", len(items)))

		budget.Sort(budget.Unlimited(), items, cmp.Compare)
		Expect(slices.IsSorted(items)).To(BeTrue())
	})
})
