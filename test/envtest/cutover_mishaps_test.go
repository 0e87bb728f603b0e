package envtest_test

import (
	"net/http"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/okapi"

	. "github.com/folioperms/folio-perms/test/fixture"
)

func enabling(r *http.Request) bool {
	return strings.HasSuffix(r.URL.Path, "/install") && !r.URL.Query().Has("simulate")
}

var _ = Describe("cutover, after a mishap,", func() {
	var p platform
	BeforeEach(func() { p = newPlatform(java, "mod-authtoken-2.17.0") })
	cy := UserID(3)

	It("keeps the only current copy of a tenant that an install.json took back", func(ctx SpecContext) {
		p.cutover(ctx).Succeeded()
		p.CreateUser(cy, "a.put")
		p.okapi.enable(java)
		for _, args := range [][]string{nil, {"--back"}} {
			Expect(p.cutover(ctx, args...)).To(failWith(2, "enable "+okapi.CurrentID+" through /install?tenantParameters=permsForce%3Dtrue"))
		}
		Expect(p.Held(cy)).To(ConsistOf("a.put"))
		p.cutover(ctx, "--discard-copy").Succeeded()
		Expect(p.Held(cy)).To(BeNil())
	})

	It("goes back from a move whose proof fails", func(ctx SpecContext) {
		p.answer(http.StatusForbidden, p.readingFromUs)
		p.atSwitch(func() { p.grant(bob, "desk") })
		Expect(p.cutover(ctx)).To(failWith(2, "in the other direction"))
		Expect(p.cutover(ctx, "--back").Succeeded()).To(ContainSubstring("warning"))
		Expect(p.okapi.settled()).To(Equal(java))
		Expect(heldAt(p.old, bob)).To(ContainElement("desk"))
	})

	It("goes back without a login, and asks for one only for the proof", func(ctx SpecContext) {
		p.cutover(ctx).Succeeded()
		Expect(p.cutover(ctx, "--back", "--username", "")).To(failWith(2, "is on "+java+", but asking Okapi"))
		p.cutover(ctx, "--back").Succeeded()
	})

	DescribeTable("lets no upgrade complete a move that was", func(ctx SpecContext, leave func(SpecContext)) {
		p.answer(http.StatusBadGateway, enabling)
		Expect(p.cutover(ctx)).To(failWith(2, "may have switched"))
		p.mend()
		leave(ctx)
		Expect(p.okapi.enable(okapi.CurrentID)).To(Answer(http.StatusBadRequest, "has not finished"))
		p.revoke(ann, "desk")
		p.cutover(ctx).Succeeded()
		Expect(p.Held(ann)).To(ConsistOf("okapi.all"))
	},
		Entry("given up", func(ctx SpecContext) { p.cutover(ctx, "--back").Succeeded() }),
		Entry("forgotten", func(SpecContext) {
			plane.Kubectl("", "annotate", "--overwrite", "namespace", p.namespace, `perms.folio.org/cutover={"phase":"switching","original":"`+java+`","since":"2020-01-02T03:04:05Z"}`)
		}),
	)

	It("catches up before it resumes a return", func(ctx SpecContext) {
		p.cutover(ctx).Succeeded()
		p.answer(http.StatusBadGateway, enabling)
		Expect(p.cutover(ctx, "--back").Code).To(Equal(2))
		p.mend()
		p.revoke(ann, "desk")
		p.atSwitch(func() { Expect(heldAt(p.old, ann)).NotTo(ContainElement("desk")) })
		p.cutover(ctx, "--back").Succeeded()
	})

	DescribeTable("does not switch to an original that refuses a write", func(ctx SpecContext, refusal string) {
		p.cutover(ctx).Succeeded()
		p.PutSet("z.connection.test")
		p.source.change(func() {
			p.source.before = func(w http.ResponseWriter, r *http.Request) bool {
				if r.Method != http.MethodGet {
					http.Error(w, refusal, http.StatusBadRequest)
				}
				return r.Method != http.MethodGet
			}
		})
		Expect(p.cutover(ctx, "--back")).To(failWith(1, "not written"))
		Expect(p.okapi.settled()).To(Equal(okapi.CurrentID))
	},
		Entry("as read-only", "ERROR: cannot execute UPDATE in a read-only transaction (25006)"),
		Entry("with a name that sounds like an outage", "Permission by name 'z.connection.test' is wrong"),
	)

	It("lists first the grant of a dummy, which the original refuses", func(ctx SpecContext) {
		p.source.permissions = append(p.source.permissions, oldRecords(1000, `"permissionName":"held.dummy","dummy":true`)...)
		p.grant(bob, "held.dummy")
		p.cutover(ctx).Succeeded()
		p.grant(ann, "held.dummy")
		Expect(p.cutover(ctx, "--back", "--dry-run").Succeeded()).To(ContainSubstring(`does not know: "held.dummy"`))
	})

	It("lists temporary grants on the way back, and writes none", func(ctx SpecContext) {
		p.cutover(ctx).Succeeded()
		Expect(p.Call(http.MethodPost, "/perms/access/grants", `{"userId":"`+bob+`","permissionName":"desk","until":"2099-01-01T00:00:00Z"}`)).To(Answer(http.StatusNoContent))

		Expect(p.cutover(ctx, "--back").Succeeded()).To(ContainSubstring("left out: user " + bob + ` has "desk" until 2099-01-01T00:00:00Z`))
		Expect(heldAt(p.old, bob)).NotTo(ContainElement("desk"))
	})

	It("refuses this service as the original, in both directions", func(ctx SpecContext) {
		p.cutover(ctx).Succeeded()
		Expect(p.cutover(ctx, "--back", "--original", replica.url())).To(failWith(2, "is this service"))
		p.cutover(ctx, "--back").Succeeded()
		Expect(p.cutover(ctx, "--original", replica.url())).To(failWith(2, "is this service"))
	})

	It("does not take the Java module under our id for this service", func(ctx SpecContext) {
		p.atSwitch(func() { p.okapi.change(func() { p.okapi.instances[1].URL = p.source.url }) })
		Expect(p.cutover(ctx)).To(failWith(2, "seems to be on the Java module"))
	})

	It("refuses an original that is not the one in use", func(ctx SpecContext) {
		other := startOriginal(slices.Clone(p.source.permissions), nil)
		Expect(p.cutover(ctx, "--original", other.url)).To(failWith(2, "has no users"))
		other.change(func() { other.users = slices.Clone(p.source.users) })
		p.revoke(ann, "desk")
		Expect(p.cutover(ctx, "--original", other.url, "--retry-for", "0s")).To(failWith(2, "does not seem to be served from where it is read"))
	})

	It("moves a tenant that has neither users nor mod-authtoken yet", func(ctx SpecContext) {
		p.source.users, p.okapi.modules = nil, p.okapi.modules[1:]
		p.cutover(ctx).Succeeded()
		Expect(p.okapi.settled()).To(Equal(okapi.CurrentID))
	})

	It("counts a user who is skipped as one with other access", func(ctx SpecContext) {
		p.source.users = append(p.source.users, oldRecords(2000, `"userId":"`+cy+`","permissions":["a.all"],"metadata":{"createdByUserId":{}}`)...)
		Expect(p.cutover(ctx)).To(failWith(1, "user "+cy+" was skipped"))
		Expect(p.okapi.settled()).To(Equal(java))
	})

	It("takes its descriptor out again if Okapi would disable another module for it", func(ctx SpecContext) {
		p.okapi.before = func(w http.ResponseWriter, r *http.Request) bool {
			_, known := p.okapi.descriptors[okapi.CurrentID]
			if known && r.URL.Query().Has("simulate") {
				reply(w, []moduleRef{{ID: "mod-a-1.0.0", Action: "disable"}})
			}
			return known && r.URL.Query().Has("simulate")
		}
		Expect(p.cutover(ctx)).To(failWith(2, "disable mod-a-1.0.0"))
		Expect(p.okapi.registered()).To(HaveExactElements(java))
	})
})
