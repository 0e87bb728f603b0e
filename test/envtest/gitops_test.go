package envtest_test

import (
	"context"
	"net/http"
	"os"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	lua "github.com/yuin/gopher-lua"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

var _ = Describe("Git wins", func() {
	var l library
	BeforeEach(func() { l = newLibrary() })

	DescribeTable("over REST, which names the owner", func(mark func() string, owner string) {
		l.PutSet("other")
		l.apply(Manifest("PermissionUser", "name: ann, "+mark(), "userId: "+ann))
		Eventually(l.user("ann")).Should(beReady())
		Expect(l.TryGrant(ann, "other")).To(Answer(http.StatusBadRequest, owner))
		Expect(l.Call(http.MethodDelete, "/perms/users/"+ann+"?indexField=userId", "")).To(Answer(http.StatusBadRequest, owner))
		Expect(l.user("ann")()).To(HaveField("Generation", BeEquivalentTo(1)))
	},
		Entry("Argo CD", func() string {
			return `annotations: {argocd.argoproj.io/tracking-id: "roles:perms.folio.org/PermissionUser:` + l.namespace + `/ann"}`
		}, `Argo CD application "roles"`),
		Entry("Flux", func() string { return "labels: {kustomize.toolkit.fluxcd.io/name: roles}" }, `Flux Kustomization "roles"`),
		Entry("the annotation", func() string { return `annotations: {perms.folio.org/read-only: "true"}` }, "perms.folio.org/read-only"),
	)

	It("for a set, for what it lists, and for a module, unless the call would change nothing", func() {
		l.PutSet("member")
		l.declare(SetManifest("desk", "member"), ModuleManifest("mod-a-1.0.0", "a.get", "a.put"))
		l.kubectl("wait", "--for=condition=Ready", "perm/desk", "permmod/mod-a")
		written := l.specWrites()

		for _, reply := range []harness.Reply{l.TryPutSet("desk"), l.TryDeleteSet("desk"), l.TryDeleteSet("member"), l.TryInstall(Module("mod-a-2.0.0"))} {
			Expect(reply).To(Answer(http.StatusBadRequest, "Flux"))
		}
		l.Install("mod-a-1.0.0", "a.put", "a.get")
		Expect(l.specWrites()).To(Equal(written))
		Expect(l.permission("a.get")()).To(HaveField("Labels", BeEmpty()), "or it would be pruned")
	})

	It("through renames and purges: a holder gets the new names, keeps its spec, and is asked to update it", func() {
		l.Install("mod-a-1.0.0", "a.old", "a.unused")
		manifests := SetManifest("desk", "a.old") + UserManifest("ann", ann, "a.old") + UserManifest("bob", bob, "desk")
		l.declare(manifests)
		l.kubectl("wait", "--for=condition=Ready", "perm/desk", "permuser/ann", "permuser/bob")
		l.Install("mod-a-2.0.0", "a.new < a.old")
		l.Install("mod-a-3.0.0", "a.newer < a.new")

		purge := l.Call(http.MethodPost, "/perms/purge-deprecated", "")
		Expect(purge).To(Answer(http.StatusOK, `[ "a.new", "a.unused" ]`))
		Expect(purge.Header.Get("Warning")).To(ContainSubstring("a.old"))
		Expect(l.Held(ann)).To(ConsistOf("a.old", "a.newer"))
		Expect(l.Held(bob)).To(ConsistOf("desk", "a.old", "a.newer"))
		Eventually(l.user("ann")).Should(And(warnOf(v1alpha1.ConditionRenamedNames, "a.old"), HaveField("Generation", BeEquivalentTo(1))))
		Eventually(l.permission("desk")).Should(And(warnOf(v1alpha1.ConditionRenamedNames, "a.old"), HaveField("Generation", BeEquivalentTo(1))))

		l.CreateUser(cat)
		Expect(l.TryPurgeTenant()).To(Answer(http.StatusNoContent))
		Expect(l.Users("")).To(HaveLen(2))
		Expect(l.Held(bob)).To(ConsistOf("desk", "a.old", "a.newer"))
	})

	It("so the example is never out of sync", func() {
		sync := []string{"--server-side", "--field-manager=argocd-controller", "-R", "-f", Path("examples/gitops/diku")}
		l.kubectl(append([]string{"apply"}, sync...)...)
		Eventually(l.Held).WithArguments("77777777-7777-4777-8777-777777777777").Should(ContainElement("rooms.bookings.post"))
		awaitIdle()
		Expect(l.kubectl(append([]string{"diff"}, sync...)...)).To(BeEmpty())
	})
})

type health struct {
	argo    string
	kstatus kstatus.Status
}

var (
	healthy     = health{"Healthy", kstatus.CurrentStatus}
	progressing = health{"Progressing", kstatus.InProgressStatus}
	degraded    = health{"Degraded", kstatus.FailedStatus}
)

func (l library) unstructured(kind, name string) *unstructured.Unstructured {
	o := &unstructured.Unstructured{}
	o.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(kind))
	Expect(admin.Get(context.Background(), client.ObjectKey{Namespace: l.namespace, Name: name}, o)).To(Succeed())
	return o
}

func toLua[T any](vm *lua.LState, value T) lua.LValue {
	table := vm.NewTable()
	switch v := any(value).(type) {
	case map[string]any:
		for key, member := range v {
			table.RawSetString(key, toLua(vm, member))
		}
	case []any:
		for _, item := range v {
			table.Append(toLua(vm, item))
		}
	case string:
		return lua.LString(v)
	case int64:
		return lua.LNumber(v)
	case bool:
		return lua.LBool(v)
	}
	return table
}

// argoHealth runs the shipped script as Argo CD does by default: with the base library, and without string and math.
func argoHealth(o *unstructured.Unstructured) string {
	var patch struct {
		Data map[string]string `json:"data"`
	}
	Expect(yaml.Unmarshal(Must(os.ReadFile(Path("config/argocd/argocd-cm-patch.yaml"))), &patch)).To(Succeed())
	vm := lua.NewState(lua.Options{SkipOpenLibs: true})
	defer vm.Close()
	Expect(vm.CallByParam(lua.P{Fn: vm.NewFunction(lua.OpenBase), Protect: true})).To(Succeed())
	vm.SetGlobal("obj", toLua(vm, o.Object))
	Expect(vm.DoString(patch.Data["resource.customizations.health.perms.folio.org_"+o.GetKind()])).To(Succeed())
	Expect(vm.GetField(vm.Get(-1), "message").Type()).To(Equal(lua.LTString))
	return vm.GetField(vm.Get(-1), "status").String()
}

func healthOf(o *unstructured.Unstructured) health {
	return health{argoHealth(o), Must(kstatus.Compute(o)).Status}
}

var _ = DescribeTable("Argo CD and kstatus judge the real statuses", func(kind, spec, edit string) {
	l := newLibrary()
	judge := func(name string) health { return healthOf(l.unstructured(kind, name)) }

	By("before the operator has written one")
	withholdStatuses()
	l.apply(Manifest(kind, "name: a", spec))
	Expect(judge("a")).To(Equal(progressing))
	bare := l.unstructured(kind, "a")
	delete(bare.Object, "status")
	Expect(argoHealth(bare)).To(Equal(progressing.argo))

	By("with a reference to what comes in a later wave")
	proxy.SetGate(nil)
	Eventually(judge).WithArguments("a").Should(Equal(healthy))

	By("of a duplicate")
	l.apply(Manifest(kind, "name: b", spec))
	Eventually(judge).WithArguments("b").Should(Equal(degraded))

	By("that is about an earlier spec")
	withholdStatuses()
	l.apply(Manifest(kind, "name: a", spec+", "+edit))
	Expect(judge("a")).To(Equal(progressing))
},
	Entry("of a Permission", "Permission", "permissionName: desk, subPermissions: [later]", "visible: true"),
	Entry("of a PermissionUser", "PermissionUser", "userId: "+ann+", permissions: [later]", "audit: {createdByUsername: ann}"),
	Entry("of a PermissionModule", "PermissionModule", "moduleName: mod-a, permissions: [{permissionName: p, subPermissions: [later]}]", "moduleVersion: v2"),
)

var _ = It("Argo CD and kstatus take a broken rule for healthy, so that it blocks no sync", func() {
	l := newLibrary()
	l.apply(Manifest("PermissionRule", "name: a", "never: {set: typo, permissions: [later]}"))

	Eventually(func() health { return healthOf(l.unstructured("PermissionRule", "a")) }).Should(Equal(healthy))
	Expect(l.unstructured("PermissionRule", "a").Object).To(HaveKeyWithValue("status", HaveKeyWithValue("violationCount", BeEquivalentTo(2))))
})
