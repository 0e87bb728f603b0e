package envtest_test

import (
	"bytes"
	"net/http"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/service"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

var _ = Describe("Who may hand out what", func() {
	var l library
	BeforeEach(func() {
		l = newLibrary()
		l.Install("mod-a-1.0.0", "a.all > a.get", "a.get", "a.secret", "okapi.all", service.AssignMutable, service.AssignImmutable, service.AssignOkapi)
		l.PutSet("desk")
		l.PutSet("own")
		l.CreateUser(ann, "a.all", "own")
		l.CreateUser(bob)
	})

	DescribeTable("a caller", func(name string, extra []string, status int) {
		Expect(l.As(ann, extra...).TryGrant(bob, name)).To(Answer(status, name))
		Expect(l.Granted(bob)).To(HaveLen(map[int]int{http.StatusOK: 1}[status]))
	},
		Entry("may pass on what they hold through a set", "a.get", nil, http.StatusOK),
		Entry("may pass on what their token holds", "a.secret", []string{"a.secret"}, http.StatusOK),
		Entry("needs assign.mutable for another set", "desk", []string{service.AssignImmutable}, http.StatusForbidden),
		Entry("may with assign.mutable", "desk", []string{service.AssignMutable}, http.StatusOK),
		Entry("needs assign.immutable for a module's", "a.secret", []string{service.AssignMutable}, http.StatusForbidden),
		Entry("may with assign.immutable", "a.secret", []string{service.AssignImmutable}, http.StatusOK),
		Entry("needs assign.okapi as well for Okapi's", "okapi.all", []string{service.AssignImmutable}, http.StatusForbidden),
		Entry("needs it for assign.okapi itself", service.AssignOkapi, []string{service.AssignImmutable}, http.StatusForbidden),
		Entry("may with both", "okapi.all", []string{service.AssignImmutable, service.AssignOkapi}, http.StatusOK),
	)

	It("does not look inside a mutable set, as mod-permissions does not", func() {
		l.PutSet("admins", "okapi.all")
		Expect(l.As(ann, service.AssignMutable).TryGrant(ann, "admins")).To(Answer(http.StatusOK))
		Expect(l.Held(ann)).To(ContainElement("okapi.all"))
	})

	DescribeTable("is judged on what the caller held before", func(call func(API) harness.Reply) {
		l.CreateUser(cat, "a.secret")
		before := l.State()
		Expect(call(l.As(ann))).To(Answer(http.StatusForbidden, "a.secret"))
		Expect(l.State()).To(Equal(before))
	},
		Entry("in a grant to themselves", func(a API) harness.Reply { return a.TryGrant(ann, "a.secret") }),
		Entry("in a new record", func(a API) harness.Reply { return a.TryCreateUser(UserID(9), "a.secret") }),
		Entry("in their own record", func(a API) harness.Reply {
			return a.Call(http.MethodPut, "/perms/users/"+ann, JSON(User{ID: ann, UserID: ann, Permissions: []string{"a.secret", service.AssignImmutable}}))
		}),
		Entry("in a record that moves to another user", func(a API) harness.Reply {
			return a.Call(http.MethodPut, "/perms/users/"+cat, JSON(User{ID: cat, UserID: UserID(9), Permissions: []string{"a.secret"}}))
		}),
		Entry("in a new set", func(a API) harness.Reply { return a.TryPutSet("new", "a.secret") }),
		Entry("in a set that they hold", func(a API) harness.Reply { return a.TryPutSet("own", "a.secret") }),
	)

	It("keeps tokens out of errors and out of the log", func() {
		caller := l.As(ann)
		token := caller.Header.Get(okapi.TokenHeader)
		Expect(caller.TryGrant(bob, "a.get")).To(Answer(http.StatusOK))
		caller.Header.Set(okapi.TokenHeader, "unreadable-"+token[5:])
		reply := caller.TryGrant(bob, "a.all")
		Expect(reply).To(Answer(http.StatusBadRequest, okapi.TokenHeader))
		Expect(string(reply.Body) + string(output.Contents())).NotTo(ContainSubstring(token[5:30]))
	})
})

type trailLine struct {
	Msg, Tenant, Actor, RequestID, Action, Subject string
	Added, Removed                                 []string
}

var _ = Describe("The trail", func() {
	It("has one line for each change of who holds what, and none for a refusal", func() {
		l := newLibrary()
		l.Install("mod-a-1.0.0", "a.old")
		l.CreateUser(bob)
		from := len(output.Contents())

		caller := l.As(ann, service.AssignImmutable, service.AssignMutable)
		caller.PutSet("desk\n\"x\"", "a.old")
		caller.PutSet("desk\n\"x\"")
		Expect(caller.TryGrant(bob, "a.old")).To(Answer(http.StatusOK))
		Expect(caller.TryGrant(bob, "a.old")).To(Answer(http.StatusUnprocessableEntity))
		caller.Install("mod-a-2.0.0", "a.new < a.old")
		Expect(caller.TryRevoke(bob, "a.new")).To(Answer(http.StatusNoContent))
		caller.Purge()

		var trail []trailLine
		for entry := range bytes.Lines(output.Contents()[from:]) {
			if line := Decode[trailLine](entry); line.Msg == "access changed" {
				trail = append(trail, line)
			}
		}
		none, old, renamed := []string{}, []string{"a.old"}, []string{"a.new"}
		line := func(action, subject string, added, removed []string) trailLine {
			return trailLine{"access changed", l.Tenant, ann, "123/perms", action, subject, added, removed}
		}
		Expect(trail).To(Equal([]trailLine{
			line("create-set", "desk\n\"x\"", old, none), line("edit-set", "desk\n\"x\"", none, old), line("grant", bob, old, none),
			line("install", "mod-a-2.0.0", renamed, old), line("rename", "mod-a-2.0.0", renamed, old),
			line("revoke", bob, none, renamed), line("purge", "", none, old),
		}))
	})
})
