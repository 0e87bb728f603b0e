package envtest_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/migrate"
	"github.com/folioperms/folio-perms/internal/okapi"

	. "github.com/folioperms/folio-perms/test/fixture"
)

const java = "mod-permissions-6.7.1"

// platform is a tenant on the original behind Okapi, and its place in the cluster.
type platform struct {
	library
	source *original
	old    API
	okapi  *fakeOkapi
}

func newPlatform(permissions, authtoken string) platform {
	p := platform{library: libraryOf(NewTenantID()), source: startOriginal(nil, nil)}
	p.okapi = startOkapi(p.Tenant, p.source, Module(permissions, "perms.all > perms.users.assign.mutable", "perms.users.assign.mutable"),
		Module(authtoken, "auth.sign"), Module("okapi-6.2.1", "okapi.all"), Module("mod-a-1.0.0", "a.all > a.get a.put", "a.get", "a.put"))
	p.old = NewAPI(p.source.url, p.Tenant)
	p.write(http.MethodPost, "/perms/permissions", `{"id":%q,"permissionName":"desk","subPermissions":["a.get"]}`, UserID(900))
	p.write(http.MethodPost, "/perms/users", `{"id":%q,"userId":%[1]q,"permissions":["desk","okapi.all"]}`, ann)
	p.write(http.MethodPost, "/perms/users", `{"id":%q,"userId":%[1]q,"permissions":["a.all"]}`, bob)
	GinkgoT().Setenv("OKAPI_PASSWORD", password)
	return p
}

// write goes to whichever module serves the tenant.
func (p platform) write(method, target, format string, args ...any) {
	GinkgoHelper()
	Expect(p.okapi.target().Call(method, target, fmt.Sprintf(format, args...))).To(HaveField("Status", BeNumerically("<", 300)))
}

func (p platform) grant(user, name string) {
	GinkgoHelper()
	p.write(http.MethodPost, GrantsOf(user), "%s", GrantBody(name))
}

func (p platform) revoke(user, name string) {
	GinkgoHelper()
	p.write(http.MethodDelete, GrantOf(user, name), "")
}

func (p platform) cutover(ctx context.Context, args ...string) Result {
	return p.run(ctx, "", append([]string{"cutover", "--okapi", p.okapi.url, "--username", "admin", "--url", replica.url(), "--retry-for", "10s"}, args...)...)
}

// atSwitch makes writes in the last moment in which Okapi routes to the side that is being left.
func (p platform) atSwitch(writes func()) {
	p.okapi.change(func() {
		p.okapi.switching = func() {
			writes()
			p.okapi.change(func() { p.okapi.switching = nil })
		}
	})
}

// answer has Okapi answer some requests with a status.
func (p platform) answer(status int, matches func(*http.Request) bool) {
	p.okapi.change(func() {
		p.okapi.before = func(w http.ResponseWriter, r *http.Request) bool {
			if matches(r) {
				http.Error(w, "no", status)
			}
			return matches(r)
		}
	})
}

func (p platform) mend() { p.okapi.change(func() { p.okapi.before = nil }) }

func (p platform) readingFromUs(r *http.Request) bool {
	return strings.HasPrefix(r.URL.Path, "/perms") && okapi.IsOwn(p.okapi.serving)
}

func (p platform) baselines(ctx context.Context) []corev1.ConfigMap {
	var list corev1.ConfigMapList
	Expect(admin.List(ctx, &list, client.InNamespace(p.namespace), client.HasLabels{"perms.folio.org/cutover-baseline"})).To(Succeed())
	return list.Items
}

// heldAt asks with the one call that both sides know.
func heldAt(side API, user string) []string {
	return Decode[migrate.Held](side.Get(GrantsOf(user) + "&expanded=true")).PermissionNames.List
}

func failWith(code int, words string) OmegaMatcher {
	return And(HaveField("Code", code), WithTransform(func(r Result) string { return r.Out + r.Err }, ContainSubstring(words)))
}
