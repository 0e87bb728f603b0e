package access_test

import (
	"context"
	"fmt"
	"maps"
	"slices"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/query"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/property"
	"github.com/folioperms/folio-perms/test/seeded"
)

func lengths(chains [][]string) []int {
	all := []int{}
	for _, chain := range chains {
		all = append(all, len(chain))
	}
	return all
}

var _ = Describe("The questions, on random tenants", func() {
	It("can-i and why agree with a naive walk and with the expanded list", func() {
		seeded.Check(200, func(t *rapid.T, g Gomega) {
			tenant, naive := property.Graph(t)
			limit := rapid.SampledFrom([]int{1, 2, 3, 10_000}).Draw(t, "limit")
			for _, u := range tenant.Users() {
				expanded := graph.Names(tenant.Held(u).Nodes)
				g.Expect(expanded).To(ConsistOf(naive.Held(u.UserID)))
				for _, check := range access.Can(tenant.Snapshot(), u, property.Names).Permissions {
					name := check.PermissionName
					g.Expect(check).To(Equal(access.Check{PermissionName: name, Allowed: slices.Contains(expanded, name), Exists: naive.Exists(name)}))
					g.Expect(access.Can(tenant.Snapshot(), u, []string{name}).Permissions).To(ConsistOf(check))

					why, all := Must(access.Why(budget.Unlimited(), tenant.Snapshot(), u, name, limit)), naive.Chains(u.UserID, name)
					shortest := lengths(all)
					slices.Sort(shortest)
					g.Expect(why.Check).To(Equal(check))
					g.Expect(all).To(ContainElements(why.Chains))
					g.Expect(lengths(why.Chains)).To(Equal(shortest[:min(limit, len(all))]))
					g.Expect(why.Truncated).To(Equal(len(all) > limit))
				}
			}
		})
	})

	It("who-can finds every holder, with the grants that lead there, one page after another", func() {
		seeded.Check(200, func(t *rapid.T, g Gomega) {
			tenant, naive := property.Graph(t)
			for _, n := range tenant.Nodes() {
				wanted, found := map[string]namelist.Set{}, map[string]namelist.Set{}
				for _, u := range tenant.Users() {
					for _, grant := range graph.Names(tenant.Granted(u).Nodes) {
						if grant == n.Name || slices.Contains(naive.Below(grant), n.Name) {
							wanted[u.UserID] = namelist.SetOf(append(slices.Collect(maps.Keys(wanted[u.UserID])), grant))
						}
					}
					g.Expect(wanted[u.UserID] != nil).To(Equal(slices.Contains(naive.Held(u.UserID), n.Name)))
				}
				for after := ""; ; {
					page, holders, err := access.WhoCan(budget.Unlimited(), tenant.Snapshot(), n.Name, after, query.Page{Limit: 1})
					g.Expect(err).NotTo(HaveOccurred())
					page.Holders = slices.Collect(holders)
					if g.Expect(page.TotalRecords).To(Equal(len(wanted))); len(page.Holders) == 0 {
						break
					}
					found[page.Holders[0].UserID], after = namelist.SetOf(page.Holders[0].Through), page.Holders[0].ID
				}
				g.Expect(found).To(Equal(wanted))
			}
		})
	})
})

var _ = Describe("why", func() {
	It("does not enumerate 2^60 chains", func() {
		var sets []string
		for i := range 60 {
			sets = append(sets, fmt.Sprintf("l%d > l%d r%[2]d", i, i+1), fmt.Sprintf("r%d > l%d r%[2]d", i, i+1))
		}
		tenant := Graph(append(sets, "l60"), "l0")
		why := Must(access.Why(budget.Unlimited(), tenant.Snapshot(), tenant.Users()[0], "l60", access.MaxChains))
		Expect(why.Chains).To(HaveLen(access.MaxChains))
		Expect(why.Truncated).To(BeTrue())
	})
})

var _ = Describe("A question whose budget has run out gives the reason instead of part of an answer", func() {
	spent := func() *budget.Budget { return budget.New(func() error { return context.DeadlineExceeded }) }

	It("in why, on a chain of 20,000 sets", func() {
		sets := make([]string, 20_000)
		for i := range sets {
			sets[i] = fmt.Sprintf("s%d > s%d", i, i+1)
		}
		tenant := Graph(sets, "s0")
		Expect(access.Why(spent(), tenant.Snapshot(), tenant.Users()[0], "s19999", 1)).Error().To(MatchError(context.DeadlineExceeded))
	})

	It("in who-can, among 10,000 holders", func() {
		tenant := Graph([]string{"a"}, slices.Repeat([]string{"a"}, 10_000)...)
		Expect(access.WhoCan(spent(), tenant.Snapshot(), "a", "", query.Page{Limit: 1})).Error().To(MatchError(context.DeadlineExceeded))
	})
})
