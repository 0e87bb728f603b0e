package rest_test

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/rest"
	. "github.com/folioperms/folio-perms/test/fixture"
)

const internals = `(?i)\bgo struct|goroutine|v1alpha1|kubernetes|json: cannot`

var _ = DescribeTable("Bad input gets its status and a message that names the cause, and stores nothing",
	func(request, body string, status int, cause string) {
		api := library()
		before := api.State()
		method, target, _ := strings.Cut(request, " ")
		reply := api.Call(method, target, body)
		Expect(reply).To(Answer(status, cause))
		Expect(string(reply.Body)).NotTo(MatchRegexp(internals))
		Expect(api.State()).To(Equal(before))
	},
	Entry("broken JSON", "POST /perms/users", `{"userId":`, 400, "malformed JSON"),
	Entry("a wrong type", "POST /perms/users", `{"permissions":"a.get"}`, 400, "permissions: expected an array"),
	Entry("an unknown field", "POST /perms/users", `{"userID":"x"}`, 422, "userID"),
	Entry("no userId", "POST /perms/users", `{}`, 422, "userId is required"),
	Entry("a username for a userId", "POST /perms/users", `{"userId":"ann"}`, 400, "not a UUID"),
	Entry("a second record of a user", "POST /perms/users", `{"userId":"`+ann+`"}`, 400, "already exists"),
	Entry("an undefined name", "POST /perms/users", `{"userId":"`+UserID(3)+`","permissions":["a.get","typo"]}`, 422, "typo"),
	Entry("a grant twice", "POST "+GrantsOf(ann), `{"permissionName":"a.all"}`, 422, "already has permission"),
	Entry("a grant of a dummy", "POST "+GrantsOf(bob), `{"permissionName":"ghost"}`, 400, "dummy"),
	Entry("a revoke of what is only inherited", "DELETE "+GrantOf(ann, "a.get"), "", 404, "does not contain"),
	Entry("a name that is taken", "POST /perms/permissions", `{"permissionName":"a.get"}`, 422, "already exists"),
	Entry("an unknown user", "GET /perms/users/"+UserID(9), "", 404, UserID(9)),
	Entry("a negative limit", "GET /perms/users?limit=-1", "", 400, "limit"),
	Entry("a bad query", "GET /perms/users?query=(", "", 400, "bad CQL query"),
	Entry("a question with no user", "GET /perms/access/can?permission=a.get", "", 400, "user"),
	Entry("a module with no id", "POST /_/tenantpermissions", `{"perms":[]}`, 422, "moduleId"),
	Entry("a module with one bad entry", "POST /_/tenantpermissions", `{"moduleId":"mod-b-1","perms":[{"permissionName":"b"},{}]}`, 422, "permissionName"),

	Entry("past the limit on a body", "POST /perms/users", `{"userId":"`+strings.Repeat("a", rest.MaxBody)+`"}`, 413, "4 MiB"),
	Entry("past the limit on nesting", "POST /_/tenant", `{"a":`+strings.Repeat("[", 100)+strings.Repeat("]", 100)+`}`, 400, "100 levels"),
	Entry("past the limit on a name", "POST /perms/permissions", `{"permissionName":"`+strings.Repeat("a", 1025)+`"}`, 422, "1024"),
	Entry("past the limit on a list", "POST /perms/permissions", `{"subPermissions":`+`["a.get"`+strings.Repeat(`,"a.get"`, 10_000)+`]}`, 422, "10000"),
	Entry("past the limit on a query", "GET /perms/users?query=id=="+strings.Repeat("a", 70_000), "", 400, "query length"),
	Entry("past the limit on a filter", "GET /perms/users?hasPermissions="+strings.Repeat("a,", 101), "", 400, "limit is 100"),
	Entry("past the limit on a batch", "GET /perms/access/can?user="+ann+strings.Repeat("&permission=a", 1001), "", 400, "limit is 1000"),
)

func FuzzRequest(f *testing.F) {
	tenant := Graph([]string{"a! > b ghost", "b"}, "a")
	routes := newServer(tenant).Routes()
	for i := range routes {
		f.Add(uint8(i), "query=id%3D*&expanded=true&user="+ann+"&permission=a", `{"userId":"`+bob+`","permissions":["a"]}`)
		f.Add(uint8(i), "indexField=userId", `{"permissionName":"c","subPermissions":["a"],"visible":"true"}`)
		f.Add(uint8(i), "", `{"moduleId":"mod-a-1","perms":[{"permissionName":"a","replaces":["b"]}],"purge":true}`)
	}
	f.Fuzz(func(t *testing.T, which uint8, query, body string) {
		route, g := routes[int(which)%len(routes)], tenant.Clone()
		request := httptest.NewRequestWithContext(t.Context(), route.Method, strings.NewReplacer(":id", ann, ":name", "a").Replace(route.Path), strings.NewReader(body))
		request.URL.RawQuery = query
		request.Header.Set(okapi.TenantHeader, "diku")
		reply, before := httptest.NewRecorder(), g.Revision()

		newServer(g).ServeHTTP(reply, request)

		expect := NewWithT(t).Expect
		expect(reply.Code).To(BeNumerically("<", http.StatusInternalServerError), reply.Body.String())
		if reply.Code >= http.StatusBadRequest {
			expect(g.Revision()).To(Equal(before))
		}
		if slices.Contains(reply.Header()["Content-Type"], "application/json") {
			expect(json.Valid(reply.Body.Bytes())).To(BeTrue(), reply.Body.String())
		}
	})
}
