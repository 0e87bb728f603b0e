package access_test

import (
	"fmt"
	"maps"
	"slices"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/access"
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
				for _, check := range Must(access.Can(tenant, u.UserID, property.Names)).Permissions {
					name := check.PermissionName
					g.Expect(check).To(Equal(access.Check{PermissionName: name, Allowed: slices.Contains(expanded, name), Exists: naive.Exists(name)}))

					why, all := Must(access.Why(tenant, u.UserID, name, limit)), naive.Chains(u.UserID, name)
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
					page := Must(access.WhoCan(tenant, n.Name, after, query.Page{Limit: 1}))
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
		why := Must(access.Why(Graph(append(sets, "l60"), "l0"), UserID(1), "l60", access.MaxChains))
		Expect(why.Chains).To(HaveLen(access.MaxChains))
		Expect(why.Truncated).To(BeTrue())
	})
})
