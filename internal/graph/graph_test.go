package graph_test

import (
	"fmt"
	"maps"
	"slices"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/property"
	"github.com/folioperms/folio-perms/test/seeded"
)

func expectAgreement(g Gomega, tenant *graph.Graph, naive property.Naive) {
	for _, record := range naive {
		g.Expect(tenant.Eclipser(record) == nil).To(Equal(naive.Counts(record)))
	}
	existing := slices.DeleteFunc(slices.Clone(property.Names), func(name string) bool { return !naive.Exists(name) })
	g.Expect(graph.Names(tenant.Nodes())).To(ConsistOf(existing))
	for _, n := range tenant.Nodes() {
		g.Expect(n.Dummy()).To(Equal(naive.Dummy(n.Name)), "dummy %s", n.Name)
		g.Expect(n.Deprecated()).To(Equal(naive.Deprecated(n.Name)), "deprecated %s", n.Name)
		g.Expect(graph.Names(n.Parents())).To(ConsistOf(naive.ChildOf(n.Name)), "childOf %s", n.Name)
		g.Expect(slices.Collect(tenant.Snapshot().GrantedTo(n))).To(ConsistOf(naive.GrantedTo(n.Name)), "grantedTo %s", n.Name)
		g.Expect(graph.Names(tenant.Below(n).Nodes)).To(ConsistOf(naive.Below(n.Name)), "below %s", n.Name)
	}
	for _, userID := range property.UserIDs {
		u := tenant.UserByUserID(userID)
		if g.Expect(u).To(BeIdenticalTo(naive.User(userID))); u != nil {
			g.Expect(tenant.Users()).To(ContainElement(BeIdenticalTo(u)))
			g.Expect(graph.Names(tenant.Held(u).Nodes)).To(ConsistOf(naive.Held(userID)), "held by %s", userID)
		}
	}
}

// standings writes what each user's status and expanded list are made from.
func standings(tenant *graph.Graph) map[*graph.User]string {
	all := map[*graph.User]string{}
	for _, u := range tenant.Users() {
		all[u] = fmt.Sprint(graph.Names(tenant.Held(u).Nodes), tenant.Review(u))
	}
	return all
}

var _ = Describe("A graph with cycles, dummies, duplicates and missing names", func() {
	It("has the closures, childOf and holders of a naive walk after every edit", func() {
		seeded.Check(150, func(t *rapid.T, g Gomega) {
			tenant, naive := property.Graph(t)
			for range 8 {
				expectAgreement(g, tenant, naive)
				property.Edit(t, tenant, naive)
			}
		})
	})

	It("depends on its records, and not on their order", func() {
		seeded.Check(100, func(t *rapid.T, g Gomega) {
			_, naive := property.Graph(t)
			records := slices.SortedFunc(maps.Values(naive), func(a, b graph.Record) int {
				return slices.Compare([]byte(fmt.Sprint(graph.RefOf(a))), []byte(fmt.Sprint(graph.RefOf(b))))
			})
			tenant := graph.New(property.Tenant)
			for _, record := range rapid.Permutation(records).Draw(t, "order") {
				tenant.Put(record)
			}
			expectAgreement(g, tenant, naive)
		})
	})

	It("reports every user whom an edit of something else affects, so that no status and no kept reply goes stale", func() {
		seeded.Check(500, func(t *rapid.T, g Gomega) {
			tenant, naive := property.Graph(t)
			before, revision := standings(tenant), tenant.Revision()
			effects := property.Edit(t, tenant, naive)
			for u, after := range standings(tenant) {
				if was, same := before[u]; same && was != after {
					g.Expect(tenant.Dependents(effects.Redefined)).To(HaveKey(graph.RefOf(u)), "%s became %s", was, after)
					g.Expect(tenant.Revision().Meanings).NotTo(Equal(revision.Meanings))
				}
			}
		})
	})

	It("reports, of a change to a user, exactly the names whose grantedTo changes", func() {
		seeded.Check(300, func(t *rapid.T, g Gomega) {
			tenant, naive := property.Graph(t)
			record := rapid.Custom(property.Record).Filter(func(r graph.Record) bool { return r.Kind() == graph.KindUser }).Draw(t, "user")
			before := maps.Clone(naive)
			naive[graph.RefOf(record)] = record
			changed := slices.DeleteFunc(slices.Clone(property.Names), func(name string) bool {
				return maps.Equal(namelist.SetOf(before.GrantedTo(name)), namelist.SetOf(naive.GrantedTo(name)))
			})
			g.Expect(namelist.Unique(tenant.Put(record).Relisted)).To(ConsistOf(changed))
		})
	})

	It("touches one name when a user who holds many gains one", func() {
		tenant := fixture.Graph([]string{"a", "b", "c"}, "a b")
		user := *tenant.Users()[0]
		user.Permissions = []string{"a", "b", "c"}
		Expect(tenant.Put(&user)).To(Equal(graph.Effects{Relisted: []string{"c"}}))
	})

	It("walks a chain of 20,000 sets", func() {
		sets := make([]string, 20_000)
		for i := range sets {
			sets[i] = fmt.Sprintf("s%d > s%d", i, (i+1)%len(sets))
		}
		tenant := fixture.Graph(sets, "s0")
		Expect(tenant.Held(tenant.Users()[0]).Nodes).To(HaveLen(len(sets)))
	})
})

var _ = Describe("What stored data depends on", func() {
	It("derives the same id in every release", func() {
		Expect(graph.DerivedID("diku", graph.KindPermission, "circulation-desk")).To(Equal("4325902b-f892-5ebd-a04d-3c058b8d0a7e"))
	})

	It("gives a record the same seal in every release", func() {
		user := &graph.User{UserID: fixture.UserID(1), Permissions: []string{"a.old", "a.view"}, Audit: graph.Keep(&graph.Audit{UpdatedDate: "2026-12-23T03:04:31.445+00:00"})}
		Expect(graph.SealOf(user)).To(BeEquivalentTo("6M-jMZE4wq5sNWM1"))
	})

	It("gives a definition the same fingerprint in every release", func() {
		definition := fixture.Must(fixture.Module("mod-a-1.0.0", "a.all > a.get < a.old").Definition())
		Expect(definition.Fingerprint()).To(Equal("af4794176b72d56db0b86e1f08ff1704"))
	})
})

var _ = DescribeTable("The later of two versions of a module", func(earlier, later string) {
	Expect(graph.LaterVersion(earlier, later)).To(Equal(later))
	Expect(graph.LaterVersion(later, earlier)).To(Equal(later))
}, Entry(nil, "1.9.0", "1.10.0"), Entry(nil, "1.9", "1.10"), Entry(nil, "2.0.0-SNAPSHOT.9", "2.0.0-SNAPSHOT.10"), Entry(nil, "2.0.0-SNAPSHOT.10", "2.0.0"), Entry(nil, "", "1.0.0"))
