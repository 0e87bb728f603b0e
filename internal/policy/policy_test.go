package policy_test

import (
	"net/http"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/policy"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/property"
	"github.com/folioperms/folio-perms/test/seeded"
)

var _ = Describe("Dates and rules", func() {
	It("agree with a plain model after every step of a random history, as the days pass", func() {
		seeded.Check(150, func(t *rapid.T, g Gomega) { property.PlayDates(t, g, 40) })
	})
})

var _ = Describe("A rule", func() {
	var api API
	var box *sandbox.Tenant
	ann, bob := UserID(1), UserID(2)
	BeforeEach(func() {
		box = sandbox.New(graph.New("diku"))
		api = Serve(box)
		api.Install("mod-a-1.0.0", "approve", "pay", "buyer > approve")
		api.PutSet("desk", "buyer")
		api.CreateUser(ann, "desk")
	})
	put := func(r graph.Rule) {
		r.ObjectName = "duties"
		box.Graph.Put(&r)
	}
	violations := func() (lines []string) {
		for _, v := range policy.New(box.Graph.Snapshot(), time.Now(), nil).All() {
			lines = append(lines, v.Explain(strings.Clone, strings.Clone))
		}
		return lines
	}

	It("takes a name that a module only lists for undefined", func() {
		api.Install("mod-b-1.0.0", "payer > payy")
		put(graph.Rule{Form: graph.Exclusive, Permissions: []string{"approve"}, Others: []string{"payy"}})

		Expect(violations()).To(ConsistOf("nothing defines payy"))
	})

	It("that is enforced lets a violation be made shorter, but not longer", func() {
		Expect(api.TryGrantFor(ann, "pay", time.Time{}, time.Now().Add(2*time.Hour))).To(Answer(http.StatusNoContent))
		put(graph.Rule{Form: graph.Exclusive, Permissions: []string{"approve"}, Others: []string{"pay"}, Enforce: true})

		Expect(api.TryGrantFor(ann, "pay", time.Time{}, time.Now().Add(3*time.Hour))).To(Answer(http.StatusUnprocessableEntity))
		Expect(api.TryGrantFor(ann, "pay", time.Time{}, time.Now().Add(time.Hour))).To(Answer(http.StatusNoContent))
	})

	It("that is enforced refuses each way to a violation with a 422 that names it, but never an install or a revocation", func() {
		put(graph.Rule{Form: graph.Exclusive, Permissions: []string{"approve"}, Others: []string{"pay"}, Enforce: true, Description: "Nobody does both"})
		refused := Answer(http.StatusUnprocessableEntity, `"errors"`, `rule \"duties\" (\"Nobody does both\")`, `\"desk\" → `)

		Expect(api.TryGrant(ann, "pay")).To(refused)
		Expect(api.TryPutUser(ann, "desk", "pay")).To(refused)
		Expect(api.TryCreateUser(bob, "desk", "pay")).To(refused)
		Expect(api.TryPutSet("desk", "buyer", "pay")).To(refused)
		Expect(api.TryGrantFor(ann, "pay", time.Now().Add(time.Hour), time.Now().Add(2*time.Hour))).To(refused)

		api.Install("mod-a-2.0.0", "approve", "pay", "other", "buyer > approve pay")
		Expect(violations()).To(ConsistOf("user " + ann + " holds desk → buyer → approve and desk → buyer → pay"))
		Expect(api.TryGrant(ann, "other")).To(Answer(http.StatusOK), "which adds no violation")
		Expect(api.TryRevoke(ann, "other")).To(Answer(http.StatusNoContent))
	})

	It("follows a rename, and fails once the name that it has is purged", func() {
		put(graph.Rule{Form: graph.Never, Users: []string{bob}, Permissions: []string{"pay"}})
		api.Install("mod-a-2.0.0", "approve", "buyer > approve", "pay.post < pay")
		api.CreateUser(bob, "pay.post")
		Expect(violations()).To(ConsistOf("user " + bob + " holds pay.post"))

		api.Purge()
		Expect(violations()).To(ConsistOf("nothing defines pay"))
	})

	It("of what a set always gives is kept by a rename, and broken by a deprecation", func() {
		put(graph.Rule{Form: graph.Always, Set: "desk", Permissions: []string{"approve"}})
		api.Install("mod-a-2.0.0", "approve.post < approve", "buyer > approve.post")
		Expect(violations()).To(BeEmpty())

		api.Install("mod-a-3.0.0", "buyer > approve.post")
		Expect(violations()).To(ConsistOf(HavePrefix("the set desk lacks approve")))
	})
})
