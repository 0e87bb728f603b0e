package envtest_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/internal/service"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("Resources", func() {
	var l library
	BeforeEach(func() { l = newLibrary() })

	It("applied with kubectl become Ready, and show in REST", func() {
		l.apply(ModuleManifest("mod-a-1.0.0", "a.all > a.get ghost", "a.get"), SetManifest("desk", "a.all"), UserManifest("ann", ann, "desk"))
		l.kubectl("wait", "--for=condition=Ready", "permmod/mod-a", "perm/desk", "permuser/ann")

		Expect(l.Held(ann)).To(Equal([]string{"desk", "a.all", "a.get", "ghost"}))
		Expect(l.State()).To(ConsistOf("a.all @mod-a > a.get ghost", "a.get @mod-a", "ghost dummy", "desk > a.all", ann+" > desk"))
		Eventually(l.permission("desk")).Should(And(
			HaveField("Status.ID", l.Permission("desk").ID), HaveField("Status.GrantedTo", ConsistOf(l.Users("")[0].ID))))
		Eventually(l.user("ann")).Should(HaveField("Status.EffectiveCount", BeEquivalentTo(4)))
		Expect(l.kubectl("get", "folio")).To(MatchRegexp(`mod-a +True +1.0.0 +2 +0`))

		l.kubectl("delete", "perm", "desk")
		Eventually(l.Held).WithArguments(ann).Should(BeEmpty())
	})

	It("written through REST are there for kubectl at once, whatever their name", func() {
		l.Install("mod-a-1.0.0", "a.exportCSV")
		l.PutSet("Front desk", "a.exportCSV")
		l.CreateUser(ann, "Front desk")

		Expect(l.kubectl("get", "permuser", ann, "-o", "jsonpath={.spec.permissions}")).To(Equal(`["Front desk"]`))
		Expect(l.permission("Front desk")()).To(And(HaveField("Spec.PermissionName", "Front desk"), HaveField("Spec.ID", l.Permission("Front desk").ID)))
		Eventually(l.permission("a.exportCSV")).Should(And(beReady(), HaveField("Status.ChildOf", ConsistOf("Front desk")), HaveField("OwnerReferences", BeEmpty())))
	})

	It("keep a record in its object when its userId changes, and give the old userId another", func() {
		l.CreateUser(ann)
		Expect(l.Call(http.MethodPut, "/perms/users/"+ann, `{"userId":"`+bob+`"}`)).To(Answer(http.StatusOK))
		Expect(l.Call(http.MethodPost, "/perms/users", `{"userId":"`+ann+`"}`)).To(Answer(http.StatusCreated))
		Expect(l.user(ann)()).To(HaveField("Spec.UserID", bob))
		Expect(l.user(objectname.For(ann, 1))()).To(HaveField("Spec.UserID", ann))
	})

	DescribeTable("are refused by the schema, with what to do", func(content, advice string) {
		l.apply(SetManifest("desk"), Manifest("PermissionUser", "name: ann", "userId: "+ann+", id: "+ann), Manifest("PermissionModule", "name: m", "moduleName: m"))
		Expect(l.tryApply(content)).To(MatchError(ContainSubstring(advice)))
	},
		Entry("a username for a userId", UserManifest("bob", "bob"), "not the username"),
		Entry("an id that is no UUID", Manifest("Permission", "name: a", "id: a"), "leave it out to have one derived"),
		Entry("a new name", Manifest("Permission", "name: desk", "permissionName: counter"), "create a Permission with the new name"),
		Entry("an id other than the derived one", Manifest("Permission", "name: desk", "id: "+bob), "keep the id that status.id shows"),
		Entry("a new id", Manifest("PermissionUser", "name: ann", "userId: "+ann+", id: "+bob), "spec.id cannot change"),
		Entry("a version in a module's name", Manifest("PermissionModule", "name: a", "moduleName: mod-a-1.0"), "move it to moduleVersion"),
		Entry("a new module name", Manifest("PermissionModule", "name: m", "moduleName: other"), "lists the old name in replaces"),
		Entry("an empty name", SetManifest("a", ""), "at least 1 chars"),
		Entry("too long a name", SetManifest("a", strings.Repeat("a", service.MaxName+1)), "Too long"),
		Entry("too long a list", SetManifest("a", slices.Repeat([]string{"a"}, service.MaxNames+1)...), "Too many"),
	)

	It("hold all that REST's limits let through", func() {
		long := func(n int) string { return strings.Repeat("é", n) }
		l.PutSet("a")
		Expect(l.Call(http.MethodPost, "/perms/permissions", fmt.Sprintf(`{"permissionName":%q,"displayName":%q,"description":%q,"tags":%s,"subPermissions":%s}`,
			long(service.MaxName), long(service.MaxDisplayName), long(service.MaxDescription),
			JSON(slices.Repeat([]string{long(service.MaxShortText)}, service.MaxShortList)), JSON(slices.Repeat([]string{"a"}, service.MaxNames)),
		))).To(Answer(http.StatusCreated))
	})

	It("come to the same state and statuses in any order", func() {
		manifests := []string{
			ModuleManifest("mod-a-1.0.0", "a.all > a.get b.get ghost", "a.get"), ModuleManifest("mod-b-1.0.0", "b.get"),
			SetManifest("desk", "a.all", "lead"), SetManifest("lead", "desk", "typo"), UserManifest("ann", ann, "lead", "a.get"), UserManifest("bob", bob, "typo"),
		}
		InParallel(5, func(seed int) {
			l := newLibrary()
			for _, i := range rand.New(rand.NewPCG(uint64(seed), 0)).Perm(len(manifests)) {
				l.apply(manifests[i])
			}
			Eventually(l.State).Should(ConsistOf("a.all @mod-a > a.get b.get ghost", "a.get @mod-a", "b.get @mod-b", "ghost dummy",
				"desk > a.all lead", "lead > desk typo", ann+" > a.get lead", bob+" > typo"))
			Eventually(l.permission("b.get")).Should(HaveField("Status.ChildOf", ConsistOf("a.all")))
			Eventually(l.permission("desk")).Should(And(HaveField("Status.ChildOf", ConsistOf("lead")), HaveField("Status.Conditions", HaveLen(1))))
			Eventually(l.permission("lead")).Should(And(warnOf(v1alpha1.ConditionMissingNames, `: "typo"`), HaveField("Status.GrantedToCount", BeEquivalentTo(1))))
			Eventually(l.user("ann")).Should(And(HaveField("Status.EffectiveCount", BeEquivalentTo(6)), HaveField("Status.Missing", BeEmpty())))
			Eventually(l.user("bob")).Should(And(beReady(), HaveField("Status.Missing", ConsistOf("typo"))))
		})
	})

	It("let the younger of two duplicates take over when the older is deleted", func() {
		l.apply(SetManifest("old"), SetManifest("new"),
			Manifest("Permission", "name: a", "permissionName: desk, subPermissions: [old]"), UserManifest("a", ann, "desk"),
			Manifest("Permission", "name: b", "permissionName: desk, subPermissions: [new]"), UserManifest("b", ann, "new"))
		Eventually(l.permission("b")).Should(beStalled("The older Permission a"))
		Eventually(l.user("b")).Should(beStalled("The older PermissionUser a"))
		Expect(l.Held(ann)).To(ConsistOf("desk", "old"))

		l.kubectl("delete", "perm", "a")
		Eventually(l.permission("b")).Should(beReady())
		Expect(l.Held(ann)).To(ConsistOf("desk", "new"))

		l.kubectl("delete", "permuser", "a")
		Eventually(l.user("b")).Should(beReady())
		Expect(l.Held(ann)).To(ConsistOf("new"))
	})

	It("show 100 holders in a status, with the count, and all of them in REST", func() {
		l.PutSet("desk")
		InParallel(120, func(i int) { l.CreateUser(UserID(i), "desk") })
		Expect(l.Permission("desk").GrantedTo).To(HaveLen(120))
		Eventually(l.permission("desk")).Should(And(
			HaveField("Status.GrantedToCount", BeEquivalentTo(120)), HaveField("Status.GrantedTo", Equal(l.Permission("desk").GrantedTo[:100]))))
	})

	It("are not written when idle, nor after a restart", func() {
		l.Install("mod-a-1.0.0", "a.old > ghost")
		l.apply(SetManifest("desk", "a.old", "typo"), UserManifest("a", ann, "desk"), UserManifest("b", ann), ModuleManifest("mod-b-1.0.0", "desk"))
		l.Install("mod-a-2.0.0", "a.new < a.old")
		awaitIdle()
		written, reconciled := proxy.Writes(l.namespace), reconciles()

		replica.stop()
		replica.run()
		awaitIdle()

		Expect(reconciles()).To(BeNumerically(">=", reconciled+7))
		Expect(proxy.Writes(l.namespace)).To(Equal(written))
	})

	It("open as the first release stored them, unfinished changes included", func() {
		replica.stop()
		l.kubectl("create", "-f", "testdata/stored-v1alpha1.yaml")
		replica.run()

		Eventually(l.State).Should(ConsistOf("a.old @mod-a deprecated", "a.new @mod-a", "a.moved @mod-b", "b.all @mod-b > a.new a.old",
			"c.old @mod-c deprecated", "c.new @mod-c", "orphan > ghost", "ghost dummy", ann+" > b.all c.new c.old", bob+" > a.old"))
		Expect(l.Held(bob)).To(ConsistOf("a.old", "a.new"))
		Expect(l.Get("/perms/users/" + UserID(11))).To(ContainSubstring("2026-01-02T03:04:05.006+00:00"))
		awaitIdle()
		Expect(l.specWrites()).NotTo(ContainElement(HaveField("Name", BeElementOf("mod-a", "mod-b", "a.moved", "b.all"))))
	})

	It("open as the second format has them", func() {
		replica.stop()
		l.kubectl("create", "-f", "testdata/stored-format-2.yaml")
		l.kubectl("delete", "perm", "b.get")
		replica.run()

		Eventually(l.State).Should(ConsistOf("a.old @mod-a deprecated", "a.view @mod-a", "a.delete @mod-a", "b.get @mod-b > a.view",
			"desk > b.get", ann+" > a.old a.view", bob+" > desk"))
		l.mark("permuser/" + ann)
		Expect(l.Held(ann)).To(ConsistOf("a.old", "a.view"))
		Expect(l.Users("query=userId==" + bob)).To(ConsistOf(HaveField("ID", UserID(12))))
		Expect(l.Get("/perms/users/"+UserID(11))).To(ContainSubstring("03:04:31.445"), "its seal holds")
		Expect(l.Get("/perms/permissions/"+UserID(21))).To(ContainSubstring("03:04:31.651"), "it was edited past its audit")
		Expect(l.user(ann)()).To(HaveField("Generation", BeEquivalentTo(1)))
	})

	It("keep all of 64 parallel grants to one user, and one of 16 parallel records of another", func() {
		names := make([]string, 64)
		for i := range names {
			names[i] = fmt.Sprint("a.", i)
		}
		l.Install("mod-a-1.0.0", names...)
		l.CreateUser(ann)
		InParallel(len(names), func(i int) { Expect(l.TryGrant(ann, names[i])).To(Answer(http.StatusOK)) })
		Expect(l.Granted(ann)).To(ConsistOf(names))

		statuses := make([]int, 16)
		InParallel(len(statuses), func(i int) { statuses[i] = l.Call(http.MethodPost, "/perms/users", `{"userId":"`+bob+`"}`).Status })
		Expect(statuses).To(ConsistOf(append(slices.Repeat([]int{http.StatusBadRequest}, 15), http.StatusCreated)))
	})
})
