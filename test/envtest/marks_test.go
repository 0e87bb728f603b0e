package envtest_test

import (
	"net/http"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/graph"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("A mark changes nobody's access", func() {
	var l library
	BeforeEach(func() {
		l = newLibrary()
		l.Install("mod-a-1.0.0", "a.manage")
	})
	split := func() { l.Install("mod-a-2.0.0", "a.view < a.manage", "a.delete < a.manage") }

	DescribeTable("when it is put on a user who has lost a new name, or was given the old one later", func(adopt func()) {
		l.CreateUser(ann, "a.manage")
		split()
		l.CreateUser(bob, "a.manage")
		l.PutSet("desk", "a.manage")
		l.CreateUser(cat, "desk")
		Expect(l.TryRevoke(ann, "a.delete")).To(Answer(http.StatusNoContent))
		Expect(l.user(ann)()).To(HaveField("Spec.Withheld", ConsistOf("a.delete")))
		before := l.Access()
		adopt()
		Expect(l.Access()).To(Equal(before))

		By("nor does the name come back under a newer one")
		l.Install("mod-a-3.0.0", "a.view", "a.erase < a.delete")
		l.Purge()
		Expect(l.Access()).To(Equal(before))
	},
		Entry("alone", func() { l.mark("permuser/"+ann, "permuser/"+bob, "perm/desk") }),
		Entry("alone, by a server-side apply", func() {
			l.sync(ByHand, strings.TrimSuffix(Manifest("Permission", "name: desk", ""), "spec: {}\n"))
			l.mark("permuser/"+ann, "permuser/"+bob)
		}),
		Entry("with the export", func() { l.syncAsPreviewed(ArgoCD, l.export()) }),
	)

	It("and a later merge reaches whoever holds one of its parts", func() {
		split()
		l.sync(Flux, userSpec("ann", "userId: "+ann+", permissions: [a.manage], withheld: [a.delete]"))
		l.Install("mod-a-3.0.0", "a.all < a.view a.delete")
		l.Purge()
		Expect(l.Held(ann)).To(ConsistOf("a.manage", "a.view", "a.all"))
	})

	It("when it is put on what was stored without that note", func() {
		split()
		l.apply(UserManifest("ann", ann, "a.manage"))
		l.settle()
		l.mark("permuser/ann")
		Expect(l.Held(ann)).To(ConsistOf("a.manage"))
	})

	DescribeTable("when it is taken off, since implied names are written into the spec", func(tool Tool) {
		l.sync(tool, UserManifest("ann", ann, "a.manage"), SetManifest("desk", "a.manage"), ModuleManifest("mod-b-1.0.0", "b.all > a.manage"))
		l.CreateUser(bob, "desk")
		l.CreateUser(cat, "b.all")
		split()
		before, objects := l.Access(), []string{"permuser/ann", "perm/desk", "permmod/mod-b"}
		Expect(before).To(HaveEach(ContainElements("a.view", "a.delete")))
		l.unmark(objects...)
		Expect(l.Access()).To(Equal(before))
		Expect(l.Granted(ann)).To(ConsistOf("a.manage", "a.view", "a.delete"))

		Expect(l.TryRevoke(ann, "a.delete")).To(Answer(http.StatusNoContent))
		l.Install("mod-b-1.0.1", "b.all > a.manage")
		before = l.Access()
		l.mark(objects...)
		Expect(l.Access()).To(Equal(before))
	}, eachTool())
})

var _ = Describe("What Git manages", func() {
	var l library
	BeforeEach(func() {
		l = newLibrary()
		l.Install("mod-a-1.0.0", "a.all > a.read", "a.read > a.get", "a.get", "a.put")
	})

	It("takes a PUT of the same names in another order", func() {
		l.sync(Flux, UserManifest("ann", ann, "a.get", "a.put"), SetManifest("desk", "a.get", "a.put"))
		written, set := l.specWrites(), l.Permission("desk")
		Expect(l.Call(http.MethodPut, "/perms/users/"+l.Users("")[0].ID, `{"userId":"`+ann+`","permissions":["a.put","a.get"]}`)).To(Answer(http.StatusOK))
		Expect(l.Call(http.MethodPut, "/perms/permissions/"+set.ID,
			`{"id":"`+set.ID+`","permissionName":"desk","visible":false,"subPermissions":["a.put","a.get"]}`)).To(Answer(http.StatusOK))
		Expect(l.specWrites()).To(Equal(written))
	})

	It("keeps through a purge all that it reaches through sets, which the purge reports", func() {
		l.sync(Flux, UserManifest("ann", ann, "a.all"))
		l.Install("mod-a-1.0.0")
		purge := l.Call(http.MethodPost, "/perms/purge-deprecated", "")
		Expect(purge).To(Answer(http.StatusOK, `[ "a.put" ]`))
		Expect(purge.Header.Get("Warning")).To(ContainSubstring("a.get"))
		Expect(l.Held(ann)).To(ConsistOf("a.all", "a.read", "a.get"))
	})

	It("keeps it through an import that prunes, which says so", func(ctx SpecContext) {
		l.PutSet("desk", "a.read")
		l.sync(Flux, UserManifest("ann", ann, "desk"))
		report := l.run(ctx, "", "import", "--prune", "--from", startOriginal(nil, nil).url).Succeeded()
		Expect(report).To(MatchRegexp(`"desk".*kept because objects that Git manages reach it`))
		l.settle()
		Expect(l.Held(ann)).To(ConsistOf("desk", "a.read", "a.get"))
		Expect(l.Permission("a.put")).To(BeZero())
	})
})

var _ = Describe("A record's metadata", func() {
	var l library
	BeforeEach(func() { l = mapLibrary() })
	metadata := func(path string) graph.Audit {
		return Decode[struct {
			Metadata graph.Audit `json:"metadata"`
		}](l.Get(path)).Metadata
	}

	DescribeTable("credits nobody with a change that they did not make", func(change func()) {
		l.As(cat, "maps.erase").PutSet("desk", "maps.erase")
		path := "/perms/permissions/" + l.Permission("desk").ID
		before := metadata(path)
		Expect(before.UpdatedByUserID).To(Equal(cat))
		change()
		Eventually(metadata).WithArguments(path).Should(And(HaveField("UpdatedByUserID", ""), HaveField("CreatedByUserID", cat),
			WithTransform(func(a graph.Audit) bool { return a.UpdatedDate > before.UpdatedDate }, BeTrue())))

		l.As(bob).PutSet("desk")
		l.kubectl("label", "perm", "desk", "shelf=3")
		l.settle()
		Expect(metadata(path).UpdatedByUserID).To(Equal(bob))
	},
		Entry("with kubectl, even while the operator is stopped", func() {
			replica.stop()
			l.kubectl("patch", "perm", "desk", "--type=merge", "-p", `{"spec":{"displayName":"Desk"}}`)
			replica.run()
		}),
		Entry("with kubectl, to what an earlier release stored", func() {
			l.kubectl("patch", "perm", "desk", "--type=merge", "-p", `{"spec":{"auditSeal":null}}`)
			awaitIdle()
			l.kubectl("patch", "perm", "desk", "--type=merge", "-p", `{"spec":{"displayName":"Desk"}}`)
		}),
		Entry("by a rename", func() { l.Install("mod-maps-2.0.0", "maps.wipe < maps.erase") }),
	)
})
