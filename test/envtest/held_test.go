package envtest_test

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

// deny has an admission policy refuse, until it is lifted, the writes to the tenant's objects with these names.
func (l library) deny(operations string, names ...string) (lift func()) {
	GinkgoHelper()
	policy := fmt.Sprintf(`
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata: {name: %[1]s}
spec:
  matchConstraints:
    resourceRules: [{apiGroups: [perms.folio.org], apiVersions: ["*"], operations: [%[2]s], resources: [permissions, permissionusers]}]
  validations:
    - expression: 'request.namespace != "%[1]s" || !(request.name in %[3]s)'
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata: {name: %[1]s}
spec: {policyName: %[1]s, validationActions: [Deny]}
`, l.namespace, operations+", CREATE", JSON(append(names, "probe")))
	probe := func() error {
		_, err := plane.TryKubectl(SetManifest("probe"), "create", "--dry-run=server", "-n", l.namespace, "-f", "-")
		return err
	}
	plane.Kubectl(policy, "apply", "-f", "-")
	Eventually(probe).Should(MatchError(ContainSubstring("ValidatingAdmissionPolicy")))
	lift = func() {
		plane.Kubectl(policy, "delete", "--ignore-not-found", "-f", "-")
		Eventually(probe).Should(Succeed())
	}
	DeferCleanup(lift)
	return lift
}

var _ = Describe("A change that an admission policy holds up", func() {
	var l library
	BeforeEach(func() {
		l = newLibrary()
		l.Install("mod-a-1.0.0", "a.get")
		l.PutSet("desk", "a.get")
		l.CreateUser(ann, "a.get")
		l.CreateUser(bob, "a.get")
	})
	upgrade := Module("mod-a-2.0.0", "a.read < a.get", "a.denied")
	heldUp := Answer(http.StatusServiceUnavailable, "has begun")

	It("answers 503, blocks nothing else, and finishes when the policy is lifted", func() {
		lift := l.deny("UPDATE", "a.denied")
		Expect(l.TryInstall(upgrade)).To(heldUp)
		Expect(l.TryInstall(upgrade)).To(heldUp)
		Eventually(l.module("mod-a")).Should(beStalled("create permissions"))

		Expect(l.export("--all")).To(And(ContainSubstring("- a.get\n    - a.read"), Not(ContainSubstring("installing"))), "a backup shows the outcome")
		l.Install("mod-b-1.0.0", "b.get", "b.put")
		l.Install("mod-b-2.0.0", "b.get")
		Expect(l.Purge()).To(ConsistOf("b.put"))
		Expect(l.TryDeleteSet("desk")).To(Answer(http.StatusNoContent))
		l.kubectl("delete", "perm", "b.get", "--wait=false")
		Eventually(l.permission("b.get")).Should(beReady())

		lift()
		Eventually(l.module("mod-a")).Should(beReady())
		Expect(l.Held(ann)).To(ConsistOf("a.get", "a.read"))
	})

	It("is superseded by a rollback", func() {
		lift := l.deny("UPDATE", "a.denied")
		Expect(l.TryInstall(upgrade)).To(heldUp)
		l.Install("mod-a-1.0.0", "a.get")
		lift()
		l.settle()
		l.Purge()
		Expect(l.State()).To(ConsistOf("a.get @mod-a", "desk > a.get", ann+" > a.get", bob+" > a.get"))
	})

	It("is superseded by a later version, which finishes its renames, and by the tenant's purge", func() {
		l.deny("UPDATE", "a.denied")
		Expect(l.TryInstall(upgrade)).To(heldUp)
		l.Install("mod-a-2.0.1", "a.read < a.get")
		Expect(l.Held(ann)).To(ConsistOf("a.get", "a.read"))
		Expect(l.TryInstall(upgrade)).To(heldUp)
		Expect(l.TryPurgeTenant()).To(Answer(http.StatusNoContent))
		Expect(l.kubectl("get", "folio", "-o", "name")).To(BeEmpty())
	})

	DescribeTable("does not undo a revocation of a new name", func(revoke func() harness.Reply, holder string) {
		lift := l.deny("UPDATE", bob)
		Expect(l.TryInstall(upgrade)).To(heldUp)
		Eventually(l.State).Should(ContainElements(ann+" > a.get a.read", "desk > a.get a.read"))
		Expect(revoke().Status).To(BeNumerically("<", http.StatusMultipleChoices))
		lift()
		Eventually(l.module("mod-a")).Should(beReady())
		Expect(l.State()).To(ContainElements(holder+" > a.get", bob+" > a.get a.read"))
	},
		Entry("by DELETE", func() harness.Reply { return l.TryRevoke(ann, "a.read") }, ann),
		Entry("by PUT", func() harness.Reply {
			return l.Call(http.MethodPut, "/perms/users/"+ann, `{"userId":"`+ann+`","permissions":["a.get"]}`)
		}, ann),
		Entry("with kubectl", func() harness.Reply {
			l.kubectl("patch", "permuser", ann, "--type=merge", "-p", `{"spec":{"permissions":["a.get"]}}`)
			Eventually(l.module("mod-a")).Should(HaveField("Annotations", ContainElement(ContainSubstring("revoked"))))
			return harness.Reply{}
		}, ann),
		Entry("from a set", func() harness.Reply { return l.TryPutSet("desk", "a.get") }, "desk"),
	)

	It("takes nothing that is deprecated after it, if it is a purge", func() {
		l.Install("mod-a-2.0.0")
		lift := l.deny("UPDATE", bob)
		Expect(l.Call(http.MethodPost, "/perms/purge-deprecated", "")).To(heldUp)
		l.Install("mod-b-1.0.0", "b.get")
		l.Install("mod-b-2.0.0")
		lift()
		Eventually(l.State).Should(ConsistOf("b.get @mod-b deprecated", "desk", ann, bob))
	})

	It("is superseded by enabling the tenant, if it is that tenant's purge", func() {
		l.deny("DELETE", bob)
		Expect(l.TryPurgeTenant()).To(heldUp)
		Expect(l.TryCreateUser(cat)).To(Answer(http.StatusServiceUnavailable, "being purged"))
		l.Enable().CreateUser(cat)
		Expect(l.State()).NotTo(ContainElement(ContainSubstring("tenant-purge")))
	})
})

var _ = Describe("A module's names", func() {
	var l library
	BeforeEach(func() { l = newLibrary() })

	DescribeTable("return to it when their taker", func(letGo func()) {
		l.Install("mod-a-1.0.0", "shared.get > a.get", "a.get")
		l.CreateUser(ann, "shared.get")
		l.Install("mod-b-1.0.0", "b.get")
		l.Install("mod-b-2.0.0", "b.get", "shared.get")
		letGo()
		Expect(l.Purge()).NotTo(ContainElement("shared.get"))
		Eventually(l.State).Should(ContainElements("shared.get @mod-a > a.get", ann+" > shared.get"))
		Eventually(l.module("mod-a")).Should(And(beReady(), HaveField("Status.Conditions", HaveLen(1))))
	},
		Entry("is rolled back", func() { l.Install("mod-b-1.0.0", "b.get") }),
		Entry("is deleted", func() { l.kubectl("delete", "permmod", "mod-b") }),
	)

	It("do not return to it once it has been replaced, until it is sent again", func() {
		l.Install("mod-a-1.0.0", "shared.get")
		successor := Module("mod-b-1.0.0", "shared.get")
		successor.Replaces = []string{"mod-a"}
		Expect(l.TryInstall(successor)).To(Answer(http.StatusCreated))
		l.Install("mod-b-2.0.0")
		l.settle()
		Expect(l.State()).To(ConsistOf("shared.get @mod-b deprecated"))
		l.Install("mod-a-1.0.0", "shared.get")
		Expect(l.State()).To(ConsistOf("shared.get @mod-a"))
	})

	DescribeTable("are back in its sets, if they were purged and are defined again, when it is next sent", func(send func()) {
		l.Install("mod-c-1.0.0", "c.get", "c.gone")
		l.Install("ui-1.0.0", "ui.all > c.get c.gone")
		l.Install("mod-c-1.0.0")
		l.Purge()
		l.Install("mod-c-1.0.0", "c.get")
		send()
		Expect(l.State()).To(ConsistOf("c.get @mod-c", "ui.all @ui > c.get"))
	},
		Entry("by Okapi", func() { l.Install("ui-1.0.0", "ui.all > c.get c.gone") }),
		Entry("by a sync", func() { l.sync(ArgoCD, ModuleManifest("ui-1.0.0", "ui.all > c.get c.gone")) }),
	)

	DescribeTable("may be long, and a purge of them is finished or refused whole", func(filler func() string, status, left int) {
		names := make([]string, 300)
		for i := range names {
			names[i] = fmt.Sprint(i, ".", filler())
		}
		l.Install("mod-a-1.0.0", names...)
		l.Install("mod-b-1.0.0", "b.all > "+strings.Join(names, " "))
		l.Install("mod-a-1.0.0")
		Expect(l.Call(http.MethodPost, "/perms/purge-deprecated", "")).To(Answer(status))
		l.settle()
		Expect(l.Permission("b.all").SubPermissions).To(HaveLen(left))
		Expect(l.State()).To(HaveLen(1 + left))
		Expect(l.TryPurgeTenant()).To(Answer(http.StatusNoContent))
	},
		Entry("finished", func() string { return strings.Repeat("n", 990) }, http.StatusOK, 0),
		Entry("refused, if the history does not compress", func() (noise string) {
			for len(noise) < 980 {
				noise += rand.Text()
			}
			return noise
		}, http.StatusBadRequest, 300),
	)

	It("stay as its previous definition has them while a new one collides", func() {
		l.PutSet("desk")
		Expect(withKubectl(l, Module("mod-a-1.0.0", "a.all > a.get", "a.get"))).To(BeEmpty())
		before := l.Permissions("")
		Expect(withKubectl(l, Module("mod-a-2.0.0", "a.all", "desk"))).NotTo(BeEmpty())
		replica.stop()
		l.kubectl("patch", "perm", "a.all", "--type=merge", "-p", `{"spec":{"subPermissions":["perms.all"]}}`)
		l.kubectl("delete", "perm", "a.get")
		replica.run()
		Eventually(l.Permissions).WithArguments("").Should(Equal(before))
		Expect(l.module("mod-a")()).To(beStalled("desk"))
	})

	It("include none that is special, nor do people's", func() {
		l.PutSet("perms.folio.org/tenant-purge")
		l.Install("mod-a-1.0.0", "perms.folio.org/tenant-purge-2")
		Expect(l.TryPurgeTenant()).To(Answer(http.StatusNoContent))
		Expect(l.State()).To(BeEmpty())
	})
})
