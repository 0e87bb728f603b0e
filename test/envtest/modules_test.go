package envtest_test

import (
	"fmt"
	"net/http"
	"sync"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/okapi"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
	"github.com/folioperms/folio-perms/test/property"
	"github.com/folioperms/folio-perms/test/seeded"
)

// sender delivers a module, and returns why it was refused, or nothing once it is in force.
type sender func(library, okapi.ModulePermissions) (refusal string)

func throughOkapi(l library, m okapi.ModulePermissions) string {
	reply := l.TryInstall(m)
	if reply.Status == http.StatusCreated {
		return ""
	}
	Expect(reply).To(Answer(http.StatusBadRequest))
	return string(reply.Body)
}

func withKubectl(l library, m okapi.ModulePermissions) (refusal string) {
	l.apply(BodyManifest(m))
	Eventually(func(g Gomega) {
		stored := Must(l.module(Must(m.Definition()).Name)())
		g.Expect(stored.Status.ObservedGeneration).To(Equal(stored.Generation))
		g.Expect(stored).To(Or(beReady(), beStalled("")))
		if ready := stored.Status.Conditions[0]; ready.Reason == "Collision" {
			refusal = ready.Message
		}
	}).Should(Succeed())
	return refusal
}

var _ = DescribeTableSubtree("A module that arrives", func(send sender) {
	var l library
	install := func(id string, entries ...string) {
		GinkgoHelper()
		Expect(send(l, Module(id, entries...))).To(BeEmpty())
	}
	BeforeEach(func() {
		l = newLibrary()
		install("mod-a-1.0.0", "a.all > a.get a.put", "a.get", "a.put")
		l.PutSet("desk", "a.get")
		l.CreateUser(ann, "a.get", "a.put")
	})

	It("deprecates what it drops, which still grants and comes back under its id", func() {
		before := l.Permission("a.put")
		install("mod-a-2.0.0", "a.all > a.get", "a.get")
		Expect(l.Permission("a.put")).To(And(HaveField("Deprecated", true), HaveField("DisplayName", "(deprecated) Title of a.put")))
		Expect(l.Held(ann)).To(ContainElement("a.put"))
		Expect([]string{l.Permission("a.all").ModuleVersion, l.Permission("a.get").ModuleVersion}).To(Equal([]string{"2.0.0", "1.0.0"}))
		Eventually(l.user(ann)).Should(warnOf(v1alpha1.ConditionDeprecatedNames, "a.put"))

		install("mod-a-3.0.0", "a.all > a.get a.put", "a.get", "a.put")
		before.ModuleVersion = "3.0.0"
		Expect(l.Permission("a.put")).To(Equal(before))
	})

	It("can be disabled and enabled again", func() {
		before := l.State()
		install("mod-a-1.0.0")
		Expect(l.Permissions("query=deprecated==true")).To(HaveLen(3))
		install("mod-a-1.0.0", "a.all > a.get a.put", "a.get", "a.put")
		Expect(l.State()).To(Equal(before))
	})

	It("gives the holders of a split name all the new ones, and those of merged names the one, until a purge takes the old", func() {
		install("mod-b-1.0.0", "b.all > a.get")
		install("mod-a-2.0.0", "a.item < a.get", "a.list < a.get", "a.write < a.put a.all")
		Expect(l.Granted(ann)).To(Equal([]string{"a.get", "a.put", "a.item", "a.list", "a.write"}))

		Expect(l.Purge()).To(Equal([]string{"a.all", "a.get", "a.put"}))
		awaitIdle()
		Expect(l.State()).To(ConsistOf("a.item @mod-a", "a.list @mod-a", "a.write @mod-a",
			"b.all @mod-b > a.item a.list", "desk > a.item a.list", ann+" > a.item a.list a.write"))
	})

	It("gives its own sets the new name too, but no set itself", func() {
		install("mod-a-2.0.0", "a.all > a.get", "a.read > a.get < a.get")
		Expect(l.State()).To(ContainElements("a.all @mod-a > a.get a.read", "a.read @mod-a > a.get"))
	})

	It("renames once", func() {
		install("mod-a-2.0.0", "a.read < a.get")
		Expect(l.TryRevoke(ann, "a.read")).To(Answer(http.StatusNoContent))
		install("mod-a-3.0.0", "a.read < a.get")
		Expect(l.Granted(ann)).To(ConsistOf("a.get", "a.put"))
	})

	It("leaves a rename in another module's set until that module changes", func() {
		install("mod-b-1.0.0", "b.all > a.get")
		install("mod-a-2.0.0", "a.read < a.get")
		install("mod-b-1.0.0", "b.all > a.get")
		Expect(l.Permission("b.all").SubPermissions).To(ConsistOf("a.get", "a.read"))
		install("mod-b-1.0.1", "b.all > a.get")
		Expect(l.Permission("b.all").SubPermissions).To(ConsistOf("a.get"))
	})

	It("takes another module's name in an upgrade, with its grants", func() {
		install("mod-b-1.0.0", "b.get")
		install("mod-b-2.0.0", "b.get", "a.put")
		Eventually(l.module("mod-a")).Should(warnOf(v1alpha1.ConditionForeignNames, "a.put"))
		Expect(l.Permission("a.put")).To(And(HaveField("ModuleName", "mod-b"), HaveField("GrantedTo", ConsistOf(ann))))
	})

	It("takes them at its first install only if it replaces that module, and else changes nothing", func() {
		before, successor := l.State(), Module("mod-b-1.0.0", "b.get", "a.put")
		Expect(send(l, successor)).To(ContainSubstring(`permission "a.put" belongs to module "mod-a"`))
		Expect(l.State()).To(Equal(before))
		Eventually(l.events).Should(ContainElement(HavePrefix("Collision: ")))

		successor.Replaces = []string{"mod-a"}
		Expect(send(l, successor)).To(BeEmpty())
		Expect(l.Permission("a.put").ModuleName).To(Equal("mod-b"))
	})

	It("never takes a set that people made", func() {
		before := l.State()
		Expect(send(l, Module("mod-a-2.0.0", "a.new", "desk"))).To(ContainSubstring("a set that people made"))
		Expect(l.State()).To(Equal(before))
	})

	It("raises a few events, not one for each permission", func() {
		install("mod-a-2.0.0", "a.read < a.get", "a.write < a.put")
		Eventually(l.events).Should(ConsistOf(
			`Renamed: Holders of "a.get", "a.put" gain "a.read", "a.write"`, `Deprecated: Deprecated 3 permissions: "a.all", "a.get", "a.put"`))
	})
},
	Entry("through Okapi", sender(throughOkapi)),
	Entry("with kubectl", sender(withKubectl)),
)

var _ = Describe("Modules", func() {
	var l library
	BeforeEach(func() { l = newLibrary() })

	It("cost no write when unchanged, and few when a new version changes few", func() {
		entries := make([]string, 263)
		for i := range entries {
			entries[i] = fmt.Sprint("a.", i)
		}
		l.Install("mod-a-1.0.0", entries...)
		awaitIdle()
		all, specs := proxy.Writes(l.namespace), len(l.specWrites())
		l.Install("mod-a-1.0.0", entries...)
		awaitIdle()
		Expect(proxy.Writes(l.namespace)).To(Equal(all))

		entries[0], entries[1] = "a.0 > a.2", "a.new"
		l.Install("mod-a-2.0.0", entries...)
		Expect(l.specWrites()[specs:]).To(HaveLen(5), "three permissions, and the module's marker set and cleared")
	})

	It("put back a permission that someone edits or deletes, and deprecate all when their object goes", func() {
		l.Install("mod-a-1.0.0", "a.all > a.get", "a.get")
		before := l.Permissions("")
		l.kubectl("patch", "perm", "a.all", "--type=merge", "-p", `{"spec":{"subPermissions":["perms.all"]}}`)
		l.kubectl("delete", "perm", "a.get", "--wait=false")
		Eventually(l.permission("a.all")).Should(HaveField("Spec.SubPermissions", ConsistOf("a.get")))
		Eventually(l.permission("a.get")).Should(beReady())
		Eventually(l.Permissions).WithArguments("").Should(Equal(before))

		l.kubectl("delete", "permmod", "mod-a")
		Eventually(l.permission("a.get")).Should(HaveField("Status.Deprecated", true))
		Expect(l.Purge()).To(ConsistOf("a.all", "a.get"))
	})

	It("come into force once what they collided with is gone", func() {
		l.PutSet("desk")
		Expect(withKubectl(l, Module("mod-a-1.0.0", "desk"))).NotTo(BeEmpty())
		Expect(l.TryDeleteSet("desk")).To(Answer(http.StatusNoContent))
		Eventually(l.module("mod-a")).Should(beReady())
		Expect(l.State()).To(ConsistOf("desk @mod-a"))
	})

	DescribeTable("catch a grant that was checked before them and stored after", func(overtake func(), status int, want ...string) {
		l.Install("mod-a-1.0.0", "a.old")
		l.CreateUser(ann)
		// The grant would start again unless the operator has seen her first status. It has, once it shows a later write.
		Eventually(l.user(ann)).Should(beReady())
		l.CreateUser(bob)
		arrived, overtaken := make(chan struct{}), make(chan struct{})
		var first sync.Once
		proxy.SetGate(func(w harness.Write) error {
			if w.Name == ann && !w.Status {
				first.Do(func() { close(arrived); <-overtaken })
			}
			return nil
		})
		InParallel(2, func(i int) {
			if i == 0 {
				Expect(l.TryGrant(ann, "a.old")).To(Answer(status))
				return
			}
			defer close(overtaken)
			Eventually(arrived).Should(BeClosed())
			overtake()
		})
		Expect(l.Granted(ann)).To(ConsistOf(want))
	},
		Entry("in a rename", func() { l.Install("mod-a-2.0.0", "a.new < a.old") }, http.StatusOK, "a.old", "a.new"),
		Entry("in a rename, when the grant has to start again", func() {
			l.kubectl("label", "permuser", ann, "touched=true")
			l.Install("mod-a-2.0.0", "a.new < a.old")
		}, http.StatusOK, "a.old", "a.new"),
		Entry("in a purge", func() { l.Install("mod-a-2.0.0"); l.Purge() }, http.StatusOK),
		Entry("in a purge, by refusing it if it has to start again", func() {
			l.kubectl("label", "permuser", ann, "touched=true")
			l.Install("mod-a-2.0.0")
			l.Purge()
		}, http.StatusBadRequest),
	)

	DescribeTable("agree with a plain model after every step of a random history", func(setting string) {
		seeded.Check(6, func(t *rapid.T, g Gomega) {
			l := newLibraryPacking(setting)
			property.PlayHistory(t, g, l.API, l.settle, 40)
		})
	}, eachSetting())
})
