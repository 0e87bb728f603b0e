package envtest_test

import (
	"net/http"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("A declared object for what FOLIO has another for", func() {
	var l library
	BeforeEach(func() {
		l = mapLibrary()
		l.PutSet("desk", "maps.erase")
		l.CreateUser(ann, "maps.erase")
		l.CreateUser(bob, "desk")
	})
	porter := UserManifest("night-porter", ann, "maps.view")

	It("counts under FOLIO's id, and leaves FOLIO's record empty when it is pruned", func() {
		set := l.Permission("desk")
		l.syncAsPreviewed(ArgoCD, porter, Manifest("Permission", "name: counter", "permissionName: desk, id: "+cat+", subPermissions: [maps.view]"))
		Expect(l.Access()).To(Equal(Access{ann: {"maps.view"}, bob: {"desk", "maps.view"}}))
		Expect(l.Users("query=userId==" + ann)).To(ConsistOf(HaveField("ID", ann)))
		Expect(l.Permission("desk").ID).To(Equal(set.ID))
		Eventually(l.user("night-porter")).Should(And(beReady(), HaveField("Status.ID", ann), HaveField("Generation", BeEquivalentTo(1))))
		Eventually(l.events).Should(ContainElement(And(HavePrefix("Displaced: "), ContainSubstring(ann))))
		Expect(l.trail()).To(ContainElement(ContainSubstring(`"action":"displace","subject":"` + ann + `","added":["maps.view"],"removed":["maps.erase"]`)))
		Expect(l.Call(http.MethodDelete, "/perms/users/"+ann, "")).To(Answer(http.StatusBadRequest, "Argo CD"))

		l.kubectl("delete", "permuser/night-porter", "perm/counter")
		l.settle()
		Expect(l.Access()).To(Equal(Access{bob: {"desk"}}))
		Expect(l.Users("query=userId==" + ann)).To(ConsistOf(HaveField("ID", ann)))
		Expect(l.Permission("desk").ID).To(Equal(set.ID))
		Expect(l.TryGrant(ann, "maps.view")).To(Answer(http.StatusOK))
	})

	It("keeps the id when its object is renamed, and gives it back when it is given to someone else", func() {
		l.sync(ArgoCD, porter)
		l.sync(ArgoCD, UserManifest("porter", ann, "desk"))
		l.kubectl("delete", "permuser", "night-porter")
		l.settle()
		Expect(l.Users("query=userId==" + ann)).To(ConsistOf(User{ID: ann, UserID: ann, Permissions: []string{"desk"}}))

		l.syncAsPreviewed(ArgoCD, UserManifest("porter", cat, "desk"))
		Expect(l.Users("query=userId==" + ann)).To(ConsistOf(User{ID: ann, UserID: ann, Permissions: []string{}}))
		Expect(l.Granted(cat)).To(ConsistOf("desk"))
	})

	It("goes on counting when it is unmarked, and REST then deletes both", func() {
		l.sync(Flux, porter, Manifest("Permission", "name: counter", "permissionName: desk, mutable: true"))
		before := l.Access()
		l.unmark("permuser/night-porter", "perm/counter")
		Expect(l.Access()).To(Equal(before))
		l.mark("permuser/" + ann)
		Expect(l.Access()).To(Equal(before))
		l.unmark("permuser/" + ann)

		Expect(l.Call(http.MethodPut, "/perms/users/"+ann, `{"userId":"`+cat+`"}`)).To(Answer(http.StatusOK))
		Expect(l.Users("query=id==" + ann)).To(ConsistOf(HaveField("UserID", cat)))
		Expect(l.Call(http.MethodDelete, "/perms/users/"+ann, "")).To(Answer(http.StatusNoContent))
		Expect(l.TryDeleteSet("desk")).To(Answer(http.StatusNoContent))
		Expect(l.State()).To(ConsistOf("maps.erase @mod-maps", "maps.view @mod-maps", bob))
	})

	It("counts if it was a duplicate until Git took it up", func() {
		l.apply(UserManifest("zz-porter", ann, "maps.view"))
		Eventually(l.user("zz-porter")).Should(beStalled("The older"))
		l.settle()
		l.syncAsPreviewed(ArgoCD, UserManifest("zz-porter", ann, "maps.view"))
		Expect(l.Held(ann)).To(ConsistOf("maps.view"))
	})

	It("takes the place of a record that is younger than its object", func() {
		l.sync(ArgoCD, UserManifest("porter", UserID(9)))
		Eventually(time.Now).Should(BeTemporally(">", Must(l.user("porter")()).CreationTimestamp.Add(time.Second)))
		l.CreateUser(cat, "maps.erase")
		l.syncAsPreviewed(ArgoCD, UserManifest("porter", cat, "desk"))
		Expect(l.Users("query=userId==" + cat)).To(ConsistOf(HaveField("ID", cat)))
		l.kubectl("delete", "permuser", "porter")
		Eventually(l.Granted).WithArguments(cat).Should(BeEmpty())
	})

	It("takes the place of an unmarked one that it lost to, once its manifest changes", func() {
		l.syncAsPreviewed(ArgoCD, UserManifest(ann, ann, "maps.erase"))
		l.syncAsPreviewed(ArgoCD, porter)
		l.unmark("permuser/" + ann)
		Expect(l.Held(ann)).To(ConsistOf("maps.erase"))
		l.syncAsPreviewed(ArgoCD, UserManifest("night-porter", ann))
		Expect(l.Held(ann)).To(BeEmpty())
	})

	It("is an upgrade if it is a module", func() {
		l.syncAsPreviewed(ArgoCD, strings.Replace(ModuleManifest("mod-maps-2.0.0", "maps.wipe < maps.erase"), "name: mod-maps", "name: our-maps", 1))
		Expect(l.Held(ann)).To(ConsistOf("maps.erase", "maps.wipe"))
		Eventually(l.module("our-maps")).Should(beReady())
	})

	It("has no effect with a colleague's id, which the status and diff name, until that is left out", func() {
		copied := userSpec(cat, "userId: "+cat+", id: "+ann+", permissions: [desk]")
		Expect(l.preview(copied).Refusals).To(ConsistOf(And(ContainSubstring("spec.id"), ContainSubstring("for user "+cat))))
		l.syncAsPreviewed(ArgoCD, copied)
		Eventually(l.user(cat)).Should(beStalled("spec.id"))
		Expect(l.Users("query=id==" + ann)).To(ConsistOf(User{ID: ann, UserID: ann, Permissions: []string{"maps.erase"}}))
		Expect(l.Call(http.MethodGet, "/perms/users/"+cat+"?indexField=userId", "")).To(Answer(http.StatusNotFound))
		l.CreateUser(cat)

		l.syncAsPreviewed(ArgoCD, UserManifest(cat, cat, "desk"))
		Expect(l.Users("query=userId==" + cat)).To(ConsistOf(User{ID: cat, UserID: cat, Permissions: []string{"desk"}}))
	})
})

var _ = Describe("A restore that takes the kinds in alphabetical order, while the operator is stopped", func() {
	It("keeps ids and access, whatever the new ages", func(ctx SpecContext) {
		from, into := libraryOf(NewTenantID()), newLibrary()
		from.run(ctx, "", "import", "--from", oldLibrary().url).Succeeded()
		Eventually(from.user(ann)).Should(beReady())
		from.apply(UserManifest("zz", cat, "a.get"))
		Eventually(from.user("zz")).Should(beReady())
		// Ages count in seconds, and of two of the same age the lower name counts.
		Eventually(time.Now).Should(BeTemporally(">", Must(from.user("zz")()).CreationTimestamp.Add(time.Second)))
		from.apply(UserManifest("a-duplicate", cat, "a.all"))
		from.sync(ArgoCD, UserManifest("porter", bob, "desk"))

		replica.stop()
		for _, kind := range []string{"permissionmodules", "permissions", "permissionusers"} {
			items := Decode[unstructured.UnstructuredList]([]byte(from.kubectl("get", kind, "-o", "json"))).Items
			for _, o := range items {
				annotations := o.GetAnnotations()
				for key, value := range annotations {
					annotations[key] = strings.ReplaceAll(value, from.namespace, into.namespace)
				}
				restored := o.DeepCopy()
				delete(restored.Object, "metadata")
				restored.SetNamespace(into.namespace)
				restored.SetName(o.GetName())
				restored.SetAnnotations(annotations)
				Expect(admin.Create(ctx, restored)).To(Succeed())
			}
		}
		replica.run()
		into.settle()
		Expect(into.Access()).To(Equal(from.Access()))
		Expect(into.Permissions("limit=100")).To(HaveEach(WithTransform(func(p Permission) bool { return p.ID == from.Permission(p.PermissionName).ID }, BeTrue())))
		Expect(into.Users("query=userId==" + bob)).To(Equal(from.Users("query=userId==" + bob)))
	})
})
