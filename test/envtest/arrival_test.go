package envtest_test

import (
	"net/http"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/test/harness"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("An upgrade by Okapi", func() {
	var l library
	BeforeEach(func() { l = libraryOf(NewTenantID()) })
	upgrade := func(from, to, parameters string) harness.Reply {
		return l.Call(http.MethodPost, "/_/tenant", upgradeBody(from, to, parameters))
	}
	const force = `{"key":"permsForce","value":"true"}`

	It("is refused from the Java module while the tenant has no users here, and makes nothing", func() {
		Expect(upgrade(java, okapi.CurrentID, "")).To(Answer(http.StatusBadRequest, "no users here", "folio-perms cutover"))
		Expect(plane.Kubectl("", "get", "namespace", l.namespace, "--ignore-not-found")).To(BeEmpty())
		l.Enable()
		Expect(upgrade(java, okapi.FirstID, `{"key":"permsForce","value":"false"},{"key":"loadSample"}`)).To(Answer(http.StatusBadRequest, "no users here"))
		l.CreateUser(ann)
		Expect(upgrade(java, okapi.CurrentID, "")).To(Answer(http.StatusNoContent))
	})

	It("is refused for a tenant that was taken back by hand, unless it is forced", func() {
		l.Enable().CreateUser(ann)
		l.Install(okapi.FirstID, "perms.all")
		Expect(upgrade(java, okapi.CurrentID, "")).To(Answer(http.StatusBadRequest, "gone back"))
		Expect(upgrade(java, okapi.CurrentID, force)).To(Answer(http.StatusNoContent))
	})

	It("passes for a new tenant, and between our own ids unless logins would hang", func() {
		Expect(upgrade("", okapi.OlderID, "")).To(Answer(http.StatusNoContent))
		l.Install("mod-authtoken-2.15.3", "auth.sign")
		Expect(upgrade(okapi.FirstID, okapi.OlderID, "")).To(Answer(http.StatusNoContent))
		Expect(upgrade(okapi.OlderID, okapi.CurrentID, "")).To(Answer(http.StatusBadRequest, "logins hang", "use "+okapi.OlderID))
		l.Install("mod-authtoken-2.17.0", "auth.sign")
		Expect(upgrade(okapi.OlderID, okapi.CurrentID, "")).To(Answer(http.StatusNoContent))
	})

	It("may purge a tenant that does not exist", func() {
		Expect(l.TryPurgeTenant()).To(Answer(http.StatusNoContent))
		Expect(plane.Kubectl("", "get", "namespace", l.namespace, "--ignore-not-found")).To(BeEmpty())
	})
})
