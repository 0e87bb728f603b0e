package rest_test

import (
	"net/http"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/explorer"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/rest"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("The explorer's files", func() {
	var api API
	BeforeEach(func() {
		api = Serve(sandbox.New(graph.New("diku")))
		api.Tenant = ""
	})

	DescribeTable("need no tenant, and come with their type and the policy", func(file, contentType string) {
		reply := api.Call(http.MethodGet, rest.ExplorerPath+file, "")

		Expect(reply).To(Answer(http.StatusOK))
		Expect(reply.Header.Get("Content-Type")).To(HavePrefix(contentType))
		Expect(reply.Header.Get("Content-Security-Policy")).To(Equal(explorer.Policy))
	}, Entry(nil, "", "text/html"), Entry(nil, "main.js", "text/javascript"), Entry(nil, "page.css", "text/css"))

	DescribeTable("are all that it serves", func(file string) {
		Expect(api.Call(http.MethodGet, rest.ExplorerPath+file, "")).To(Answer(http.StatusNotFound))
	}, Entry(nil, "nothing.js"), Entry(nil, "..%2Fexplorer.go"), Entry(nil, "."), Entry(nil, "../users"), Entry(nil, "..%2Fusers"))

	It("are not served unless it is switched on", func() {
		api.Handler.(*rest.Server).Explorer = false

		Expect(api.Call(http.MethodGet, rest.ExplorerPath, "")).To(Answer(http.StatusNotFound, "--explorer"))
	})
})

var _ = Describe("The overview", func() {
	It("has grants that end within 14 days, sets that nobody holds or will, and stale names that count", func() {
		now, day := time.Date(2031, 1, 1, 0, 0, 0, 0, time.UTC), 24*time.Hour
		api, clock := ServeAt(sandbox.New(graph.New("diku")), now)
		api.Install("mod-a-1.0.0", "a.old", "a.unheld")
		api.PutSet("inner", "a.old")
		api.PutSet("outer", "inner")
		api.CreateUser(UserID(1), "outer")
		for name, days := range map[string][2]time.Duration{"ended": {0, 1}, "soon": {0, 16}, "late": {0, 17}, "future": {5, 6}} {
			api.PutSet(name)
			Expect(api.TryGrantFor(UserID(1), name, now.Add(days[0]*day), now.Add(days[1]*day))).To(Answer(http.StatusNoContent))
		}
		api.Install("mod-a-2.0.0", "a.unheld")
		clock.Set(now.Add(2 * day))

		overview := Decode[access.Overview](api.Get("/perms/access/overview"))
		Expect(overview.Ending.First).To(ConsistOf(HaveField("Name", "soon")))
		Expect(overview.Unheld.First).To(ConsistOf("ended"))
		Expect(overview.Stale.First).To(ConsistOf(access.Stale{PermissionName: "a.old", Sets: []string{"inner"}, Listers: 1}))
	})
})
