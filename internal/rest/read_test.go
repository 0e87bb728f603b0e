package rest_test

import (
	"net/http"
	"net/url"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/graph"
	. "github.com/folioperms/folio-perms/test/fixture"
)

func library() API {
	api := serve(graph.New("diku"))
	api.Install("mod-a-1.0.0", "a.all > a.get a.put ghost", "a.get", "a.put")
	api.PutSet("desk", "a.get")
	api.CreateUser(ann, "a.all")
	api.CreateUser(bob, "desk")
	return api
}

var _ = Describe("Reads", func() {
	var api API
	BeforeEach(func() { api = library() })

	DescribeTable("select permissions", func(params string, want ...string) {
		var names []string
		for _, p := range api.Permissions(params) {
			names = append(names, p.PermissionName)
		}
		Expect(names).To(Equal(want))
	},
		Entry("by name, without dummies", "", "a.all", "a.get", "a.put", "desk"),
		Entry("with dummies", "includeDummy=true&offset=3", "desk", "ghost"),
		Entry("a page by limit and offset", "limit=2&offset=1", "a.get", "a.put"),
		Entry("a page by length and start", "length=1&start=2", "a.get"),
		Entry("in another order", "sortBy=permissionName/sort.descending&limit=1", "desk"),
		Entry("below a set", "memberOf=a.all", "a.get", "a.put"),
		Entry("that two users hold", "ownedBy="+ann+","+bob, "a.get"),
		Entry("that have no parent", "query=childOf==[]", "a.all", "desk"),
		Entry("that a record lists", "query=grantedTo="+bob, "desk"),
		Entry("by a list of names", "query="+url.QueryEscape(`permissionName==(DESK or a.p* or nothing)`), "a.put", "desk"),
	)

	It("select the users who hold a name through a set", func() {
		Expect(api.Users("hasPermissions=a.get")).To(HaveLen(2))
		Expect(api.Users("hasPermissions=a.get,ghost")).To(ConsistOf(HaveField("UserID", ann)))
	})

	It("expand a user's grants, dummies included, in the layout that scripts grep", func() {
		Expect(string(api.Get(GrantsOf(ann) + "&expanded=true"))).
			To(Equal("{\n  \"permissionNames\" : [ \"a.all\", \"a.get\", \"a.put\", \"ghost\" ],\n  \"totalRecords\" : 4\n}"))
	})

	It("never repeat a reply that a write has outdated", func() {
		Expect(api.Held(bob)).To(ConsistOf("desk", "a.get"))
		Expect(api.Permission("a.put").GrantedTo).To(BeEmpty())

		api.PutSet("desk")
		Expect(api.Held(bob)).To(ConsistOf("desk"))
		Expect(api.Permission("a.put").GrantedTo).To(BeEmpty())

		Expect(api.TryGrant(bob, "a.put")).To(Answer(http.StatusOK))
		Expect(api.Held(bob)).To(ConsistOf("desk", "a.put"))
		Expect(api.Permission("a.put").GrantedTo).To(ConsistOf(bob))
	})

	It("take a name with slashes and blanks from the path", func() {
		const name = "SYS#mod-a#/a/{id}+#[GET, PUT]/"
		api.PutSet(name)
		Expect(api.TryGrant(bob, name)).To(Answer(http.StatusOK))
		Expect(api.TryRevoke(bob, name)).To(Answer(http.StatusNoContent))
		Expect(api.Granted(bob)).To(ConsistOf("desk"))
	})
})
