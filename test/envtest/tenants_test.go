package envtest_test

import (
	"net/http"
	"os"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/operator"
	"github.com/folioperms/folio-perms/internal/tenant"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("Tenants", func() {
	It("keep their data through an upgrade and a disable, and lose it, but not their namespace, in a purge", func() {
		l := libraryOf("cs00000int_0001")
		l.Enable()
		l.Install("mod-a-1.0.0", "a.get")
		l.CreateUser(ann, "a.get")
		for _, body := range []string{
			`{"module_from":"mod-permissions-6.5.0","module_to":"mod-permissions-6.99.0","parameters":[{"key":"loadSample"}]}`,
			`{"module_from":"mod-permissions-6.99.0","purge":false}`,
		} {
			reply := l.Call(http.MethodPost, "/_/tenant", body)
			Expect(reply).To(Answer(http.StatusNoContent))
			Expect(reply.Header).NotTo(HaveKey("Location"), "which tells Okapi that there is no job")
			Expect(l.State()).To(ConsistOf("a.get @mod-a", ann+" > a.get"))
		}
		Expect(l.Call(http.MethodGet, "/_/tenant/"+UserID(1), "")).To(Answer(http.StatusNotFound))
		Expect(l.Call(http.MethodDelete, "/_/tenant/job", "")).To(Answer(http.StatusBadRequest))

		Expect(l.TryPurgeTenant()).To(Answer(http.StatusNoContent))
		Expect(l.kubectl("get", "folio", "-o", "name")).To(BeEmpty())
		Expect(l.kubectl("get", "namespace", "folio-cs00000int-0001")).To(ContainSubstring("Active"))
	})

	DescribeTable("that are unknown or malformed get 400, by name", func(id, cause string) {
		Expect(libraryOf(id).Call(http.MethodGet, "/perms/users", "")).To(Answer(http.StatusBadRequest, id, cause))
		Expect(libraryOf(id).TryCreateUser(ann)).To(Answer(http.StatusBadRequest, id, cause))
	},
		Entry("unknown", "nowhere", "does not exist"),
		Entry("with a dash, which would share a namespace", "a-b", "malformed"),
		Entry("with a capital", "Diku", "malformed"),
		Entry("with a path", "../kube-system", "malformed"),
		Entry("absent", "", "Tenant must be set"),
	)

	It("show nothing of each other", func() {
		one, other := newLibrary(), newLibrary()
		one.PutSet("desk")
		one.CreateUser(ann, "desk")
		Expect(one.Held(ann)).To(ConsistOf("desk"))
		Expect(other.State()).To(BeEmpty())
		Expect(other.TryCreateUser(ann, "desk")).To(Answer(http.StatusUnprocessableEntity))
		Expect(other.TryPurgeTenant()).To(Answer(http.StatusNoContent))
		Expect(one.Held(ann)).To(ConsistOf("desk"))
	})

	It("can be shared out, to a deployment that may not make namespaces and says which to make", func() {
		rbac := string(Must(os.ReadFile(Path("config/rbac/rbac.yaml"))))
		plane.Kubectl(strings.NewReplacer("folio-perms", "restricted", "[get, list, watch, create]", "[get, list, watch]").Replace(rbac), "apply", "-f", "-")
		second := start(plane.ProxyFor("restricted"), func(o *operator.Options) { o.Prefix, o.Tenants = "east-", []tenant.ID{"main"} })
		DeferCleanup(second.stop)

		api := NewAPI(second.url(), "main")
		Expect(api.Call(http.MethodPost, "/_/tenant", "{}")).To(Answer(http.StatusBadRequest, "kubectl create namespace east-main"))
		plane.Kubectl("", "create", "namespace", "east-main")
		api.Enable().CreateUser(ann)
		Eventually(library{api, "east-main"}.user(ann)).Should(beReady())

		Expect(NewAPI(second.url(), "other").Call(http.MethodPost, "/_/tenant", "{}")).To(Answer(http.StatusBadRequest, "not served by this deployment"))
	})
})

var _ = DescribeTable("The shipped roles", func(who, verb, resource string, allowed bool) {
	l := newLibrary()
	if !strings.Contains(who, ":") {
		l.kubectl("create", "rolebinding", who, "--clusterrole=folio-perms-"+who, "--user="+who)
	}
	Eventually(func() bool {
		_, err := plane.TryKubectl("", "auth", "can-i", verb, resource, "--as", who, "-n", l.namespace)
		return err == nil
	}).Should(Equal(allowed))
},
	EntryDescription("let %s %s %s: %t"),
	Entry(nil, "viewer", "list", "permissionusers", true),
	Entry(nil, "viewer", "patch", "permissionusers", false),
	Entry(nil, "editor", "patch", "permissionusers", true),
	Entry(nil, "editor", "patch", "permissionmodules", false),
	Entry(nil, "system:serviceaccount:folio:folio-perms", "get", "secrets", false),
	Entry(nil, "system:serviceaccount:folio:folio-perms", "delete", "namespaces", false),
	Entry(nil, "system:serviceaccount:folio:folio-perms", "update", "leases", false),
)
