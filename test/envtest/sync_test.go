package envtest_test

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/diff"
	. "github.com/folioperms/folio-perms/test/fixture"
)

func userSpec(name, spec string) string { return Manifest("PermissionUser", "name: "+name, spec) }

func mapLibrary() library {
	l := newLibrary()
	l.Install("mod-maps-1.0.0", "maps.erase", "maps.view")
	return l
}

var _ = DescribeTableSubtree("A declared object means what its manifest says, synced", func(tool Tool) {
	var l library
	BeforeEach(func() { l = mapLibrary() })

	It("when a key that REST wrote is deleted, while the id and the audit stay", func() {
		l.PutSet("desk", "maps.view")
		l.As(cat, "maps.erase").CreateUser(ann, "maps.erase")
		l.CreateUser(bob, "desk")
		before, set := string(l.Get("/perms/users/"+ann)), l.Permission("desk")
		l.syncAsPreviewed(tool, l.export("--all"))
		Expect(l.Held(ann)).To(ConsistOf("maps.erase"))
		l.kubectl("wait", "--for=condition=Ready", "permuser/"+ann, "perm/desk")

		emptied := userSpec(ann, "userId: "+ann) + Manifest("Permission", "name: desk", "")
		l.syncAsPreviewed(tool, emptied)
		Expect(l.Access()).To(Equal(Access{bob: {"desk"}}))
		Expect(l.Permission("desk").ID).To(Equal(set.ID))
		created := regexp.MustCompile(`"createdDate".*\n.*` + cat).FindString(before)
		Expect(string(l.Get("/perms/users/" + ann))).To(And(ContainSubstring(created), ContainSubstring("createdByUserId")))
		Expect(plane.Marked(tool, "diff", l.namespace, emptied)).To(BeEmpty(), "or self-heal would never rest")
	})

	It("when the first one lacks what was granted since it was exported, which an event and the trail say", func() {
		l.CreateUser(ann)
		Expect(l.export()).To(ContainSubstring("permissions: []"))
		Expect(l.TryGrant(ann, "maps.erase")).To(Answer(http.StatusOK))

		l.syncAsPreviewed(tool, userSpec(ann, "userId: "+ann))
		Expect(l.Held(ann)).To(BeEmpty())
		Eventually(l.events).Should(ContainElement(And(HavePrefix("Adopted: "), ContainSubstring("maps.erase"))))
		Expect(l.trail()).To(ContainElement(And(ContainSubstring(`"action":"adopt"`), ContainSubstring(`"removed":["maps.erase"]`))))
	})

	It("when a module that Okapi installed loses its permissions", func() {
		l.syncAsPreviewed(tool, Manifest("PermissionModule", "name: mod-maps", "moduleName: mod-maps, moduleVersion: 1.0.0"))
		Expect(l.State()).To(ConsistOf("maps.erase @mod-maps deprecated", "maps.view @mod-maps deprecated"))
	})

	It("whoever wrote the object before", func() {
		earlier := [][]string{{"create"}, {"apply"}, {"apply", "--server-side"}, {"apply", "--server-side", "--field-manager=terraform"}}
		var manifests []string
		for i, command := range earlier {
			name := fmt.Sprint("user-", i)
			plane.Kubectl(UserManifest(name, UserID(i), "maps.erase"), append(command, "-n", l.namespace, "-f", "-")...)
			manifests = append(manifests, userSpec(name, "userId: "+UserID(i)))
		}
		l.kubectl("patch", "permuser", "user-0", "--type=merge", "-p", `{"spec":{"permissions":["maps.view"]}}`)
		for i, other := range Tools {
			name := fmt.Sprint("synced-", i)
			l.sync(other, UserManifest(name, UserID(10+i), "maps.erase"))
			manifests = append(manifests, userSpec(name, "userId: "+UserID(10+i)))
		}
		l.syncAsPreviewed(tool, manifests...)
		Expect(l.Access()).To(BeEmpty())
	})

	It("and an edit by hand stands until the next sync, also of a key that the manifest lacks", func() {
		manifests := userSpec("ann", "userId: "+ann) + UserManifest("bob", bob, "maps.view")
		l.sync(tool, manifests)
		for _, name := range []string{"ann", "bob"} {
			l.kubectl("patch", "permuser", name, "--type=merge", "-p", `{"spec":{"permissions":["maps.erase"]}}`)
		}
		l.settle()
		Expect(l.Access()).To(Equal(Access{ann: {"maps.erase"}, bob: {"maps.erase"}}))
		l.syncAsPreviewed(tool, manifests)
		Expect(l.Access()).To(Equal(Access{bob: {"maps.view"}}))
	})

	It("and an empty key means empty", func(ctx SpecContext) {
		for _, spec := range []string{"{subPermissions: , tags: , visible: , displayName: , id: }", "", "{}"} {
			l.sync(tool, Manifest("Permission", "name: desk", "subPermissions: [maps.view], tags: [a], visible: true"), UserManifest("ann", ann, "desk"), UserManifest("bob", bob, "desk"))
			id := l.Permission("desk").ID
			emptied := userSpec("bob", "userId: "+bob+", permissions: ") + strings.Replace(Manifest("Permission", "name: desk", ""), "spec: {}", "spec: "+spec, 1)
			Run(ctx, emptied, "lint", "--strict", "-").Succeeded()
			l.syncAsPreviewed(tool, emptied)
			Expect(l.Access()).To(Equal(Access{ann: {"desk"}}), spec)
			Expect(l.Permissions("query=visible==true")).To(BeEmpty())
			Expect(l.Permission("desk").ID).To(Equal(id))
			Eventually(l.permission("desk")).Should(beReady())
		}
	})

	It("and a module's export can be edited with no fight over its annotations", func() {
		documents := strings.Split(l.export("--all"), "---\n")
		module := documents[len(documents)-1]
		l.sync(tool, module)
		edited := strings.Replace(module, "permissionName: maps.view", "permissionName: maps.show", 1)
		l.syncAsPreviewed(tool, edited)
		Expect(l.State()).To(ContainElements("maps.show @mod-maps", "maps.view @mod-maps deprecated"))
		Expect(plane.Marked(tool, "diff", l.namespace, edited)).To(BeEmpty())
	})
}, eachTool())

var _ = Describe("A mark that is added alone", func() {
	It("declares the spec as it stands, whatever was applied before, until the next apply", func() {
		l := mapLibrary()
		applies := map[string][]string{ann: {"apply"}, bob: {"apply", "--server-side", "--force-conflicts"}}
		apply := func() {
			for user, command := range applies {
				plane.Kubectl(userSpec(user, "userId: "+user), append(command, "-n", l.namespace, "-f", "-")...)
			}
			l.settle()
		}
		apply()
		l.CreateUser(cat)
		for _, user := range []string{ann, bob, cat} {
			Expect(l.TryGrant(user, "maps.view")).To(Answer(http.StatusOK))
		}
		l.mark("permuser", "--all")
		Expect(l.Access()).To(HaveLen(3))
		apply()
		Expect(l.Access()).To(Equal(Access{cat: {"maps.view"}}))
	})
})

var _ = Describe("The schema", func() {
	var l library
	BeforeEach(func() { l = mapLibrary() })

	It("lets a manifest state and leave out the same id", func() {
		for _, manifest := range []string{UserManifest("ann", ann), userSpec("bob", "userId: "+bob+", id: "+cat)} {
			plane.Kubectl(manifest, "apply", "--server-side", "-n", l.namespace, "-f", "-")
		}
		l.kubectl("wait", "--for=condition=Ready", "permuser", "--all")
		before := l.Users("")
		for _, manifests := range []string{l.export(), UserManifest("ann", ann) + UserManifest("bob", bob), l.export()} {
			Expect(l.preview(manifests).Refusals).To(BeEmpty())
			plane.Kubectl(manifests, "apply", "--server-side", "-n", l.namespace, "-f", "-")
			l.settle()
			Expect(l.Users("")).To(Equal(before))
		}
	})

	DescribeTable("refuses nothing that lint and diff pass", func(ctx SpecContext, manifest string) {
		l.sync(ArgoCD, Manifest("Permission", "name: desk", "permissionName: Desk"), UserManifest("ann", ann), ModuleManifest("mod-a-1.0.0"))
		l.kubectl("wait", "--for=condition=Ready", "folio", "--all")
		code := l.run(ctx, manifest, "diff", "-").Code
		_, err := plane.Marked(ArgoCD, "apply", l.namespace, manifest)
		refused := code != 0
		Expect(refused).To(Equal(err != nil), "diff exits with %d, and the API server says %v", code, err)
	},
		Entry("an empty item", userSpec("bob", "userId: "+bob+", permissions: [null]")),
		Entry("an empty userId", userSpec("bob", "userId: ")),
		Entry("empty keys in a module", Manifest("PermissionModule", "name: m", "moduleName: m, replaces: , permissions: [{permissionName: p, visible: , subPermissions: }]")),
		Entry("an empty module and audit", Manifest("Permission", "name: a", "module: , audit: {createdDate: }")),
		Entry("another id", userSpec("ann", "userId: "+ann+", id: "+bob)),
		Entry("a name that is left out", SetManifest("desk")),
		Entry("another module name", Manifest("PermissionModule", "name: mod-a", "moduleName: mod-b")),
		Entry("an old resource version", Manifest("PermissionUser", `name: ann, resourceVersion: "1"`, "userId: "+ann)),
		Entry("the uid of no object", Manifest("Permission", "name: a, uid: "+bob, "")),
		Entry("managed fields", Manifest("Permission", "name: a, managedFields: [{manager: m, operation: Update}]", "")),
		Entry("a status that is text", SetManifest("a")+"status: fine\n"),
		Entry("a status with a stray field", SetManifest("a")+"status: {fine: true}\n"),
		Entry("an object too large to store", SetManifest("a", slices.Repeat([]string{strings.Repeat("a", 1000)}, 1600)...)),
	)
})

var _ = Describe("Before an upgrade, diff --pending", func() {
	It("lists the objects whose access the new operator corrects", func(ctx SpecContext) {
		l := mapLibrary()
		l.CreateUser(ann, "maps.erase")
		l.CreateUser(bob, "maps.erase")
		replica.stop()
		Must(plane.Marked(ArgoCD, "apply", l.namespace, userSpec(ann, "userId: "+ann)+UserManifest("porter", bob, "maps.view")+UserManifest("second", bob)))
		pending := Decode[diff.Effect]([]byte(l.run(ctx, "", "diff", "--pending", "-o", "json").Succeeded()))
		replica.run()

		Expect(pending.Corrections).To(ConsistOf(ContainSubstring("no spec.permissions"), HavePrefix("PermissionUser porter")))
		l.settle()
		Expect(l.Access()).To(And(Equal(Access{bob: {"maps.view"}}), Equal(Predict(Access{ann: {"maps.erase"}, bob: {"maps.erase"}}, pending))))
		Expect(l.run(ctx, "", "diff", "--pending").Succeeded()).To(HaveSuffix("nobody gains or loses a permission.\n"))
	})
})
