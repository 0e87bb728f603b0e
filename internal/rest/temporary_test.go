package rest_test

import (
	"bytes"
	"context"
	"net/http"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/service"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("A temporary grant", func() {
	const day = 24 * time.Hour
	var (
		api       API
		clock     *Clock
		box       *sandbox.Tenant
		ann, boss = UserID(1), UserID(2)
		start     = time.Date(2031, 1, 11, 0, 0, 0, 0, time.UTC)
		end       = start.Add(10 * day)
		atOnce    time.Time
	)
	BeforeEach(func() {
		box = sandbox.New(graph.New("diku"))
		api, clock = ServeAt(box, start.Add(-day))
		api.Install("mod-a-1.0.0", "a.all > a.get", "a.get", "a.put", service.AssignImmutable)
		api.CreateUser(ann, "a.put")
		Expect(api.TryGrantFor(ann, "a.all", start, end)).To(Answer(http.StatusNoContent))
	})
	temporary := func() []graph.Temporary { return box.Graph.UserByUserID(ann).Temporary() }
	declare := func(mark string) {
		user := box.Graph.UserByUserID(ann)
		object := user.Object
		object.DeclaredBy = mark
		box.Graph.Put(graph.WithObject(user, object))
		Must(box.Reconcile(context.Background()))
	}

	It("counts from its start and stops at its end, past every cache, and looks like any other meanwhile", func() {
		reads := func() string {
			return string(bytes.Join([][]byte{api.Get(GrantsOf(ann) + "&expanded=true"), api.Get(GrantsOf(ann) + "&expanded=true&full=true"),
				api.Get("/perms/permissions?query=permissionName==a.all"), api.Get("/perms/users?hasPermissions=a.get&query=permissions=a.all")}, nil))
		}
		without := reads()
		for moment, counts := range map[time.Time]bool{start.Add(-time.Nanosecond): false, start: true, end.Add(-time.Nanosecond): true, end: false} {
			clock.Set(moment)
			differs := reads() != without
			Expect(differs).To(Equal(counts), "at %s", moment)
		}
		clock.Set(start)
		Expect(api.Held(ann)).To(ConsistOf("a.put", "a.all", "a.get"))
		Expect(api.Permission("a.all").GrantedTo).To(ConsistOf(ann))
		Expect(reads()).NotTo(ContainSubstring("2031"))
		Expect(api.TryGrant(ann, "a.all")).To(Answer(http.StatusUnprocessableEntity, "already has"))
	})

	It("is left alone by FOLIO's editor before its start, keeps its dates while it stays in the list, and goes when it is dropped", func() {
		Expect(api.TryPutUser(ann)).To(Answer(http.StatusOK))
		clock.Set(start)
		Expect(api.TryPutUser(ann, "a.get", "a.all")).To(Answer(http.StatusOK, `"a.get", "a.all"`))
		Expect(box.Graph.UserByUserID(ann)).To(And(HaveField("Permissions", ConsistOf("a.get")), HaveField("Temporary()", HaveLen(1))))

		Expect(api.TryPutUser(ann, "a.get")).To(Answer(http.StatusOK))
		Expect(temporary()).To(BeEmpty())
	})

	It("is not made permanent by a form that was open at its end, for a day, but by a grant of its own", func() {
		clock.Set(end.Add(day - time.Second))
		Expect(api.TryPutUser(ann, "a.put")).To(Answer(http.StatusOK))
		Expect(api.TryPutUser(ann, "a.put", "a.all")).To(Answer(http.StatusUnprocessableEntity, "ended at 2031-01-21T00:00:00Z"))
		Expect(api.TryGrant(ann, "a.all")).To(Answer(http.StatusOK))
		Expect(api.TryPutUser(ann, "a.all")).To(Answer(http.StatusOK))

		Expect(api.TryRevoke(ann, "a.all")).To(Answer(http.StatusNoContent))
		clock.Set(end.Add(day))
		Expect(api.TryPutUser(ann, "a.all")).To(Answer(http.StatusOK))
		Expect(temporary()).To(BeEmpty(), "and is then forgotten")
	})

	It("is cancelled before its start only through our own route", func() {
		Expect(api.TryRevoke(ann, "a.all")).To(Answer(http.StatusNotFound))
		Expect(api.Call(http.MethodDelete, "/perms/access/grants?permission=a.all&userId="+ann, "")).To(Answer(http.StatusNoContent))
		Expect(temporary()).To(BeEmpty())
	})

	It("gives its dates to a new name, and goes with a purge", func() {
		api.Install("mod-a-2.0.0", "a.every > a.get < a.all", "a.get", "a.put")
		Expect(api.Purge()).To(ContainElement("a.all"))

		Expect(temporary()).To(Equal([]graph.Temporary{{Name: "a.every", From: start, Until: end}}))
	})

	It("implies a new name for as long while Git manages it, and keeps that when the mark comes off", func() {
		declare("Git")
		api.Install("mod-a-2.0.0", "a.every < a.all", "a.get", "a.put")
		Expect(api.Purge()).NotTo(ContainElement("a.all"))
		Expect(temporary()).To(HaveLen(1))
		clock.Set(start)
		Expect(api.Held(ann)).To(ContainElement("a.every"))

		declare("")
		Expect(api.Held(ann)).To(ContainElement("a.every"))
		clock.Set(end)
		Expect(api.Held(ann)).To(ConsistOf("a.put"))
	})

	It("does not get a revoked new name back from a mark", func() {
		api.Install("mod-a-2.0.0", "a.every < a.all", "a.get", "a.put")
		clock.Set(start)
		Expect(api.TryRevoke(ann, "a.every")).To(Answer(http.StatusNoContent))

		declare("Git")
		Expect(api.Held(ann)).NotTo(ContainElement("a.every"))
	})

	DescribeTable("lets its holder hand out only what ends no later:", func(held string) {
		api.CreateUser(boss)
		api.PutSet("desk")
		Expect(api.TryGrantFor(boss, held, atOnce, start)).To(Answer(http.StatusNoContent))
		Expect(api.TryGrantFor(boss, held, start, end)).To(Answer(http.StatusNoContent))
		as := api.As(boss)

		Expect(as.TryGrant(ann, "a.get")).To(Answer(http.StatusForbidden, "past 2031-01-21T00:00:00Z"))
		Expect(as.TryGrant(boss, "a.get")).To(Answer(http.StatusForbidden))
		Expect(as.TryPutUser(ann, "a.put", "a.get")).To(Answer(http.StatusForbidden))
		Expect(as.TryPutSet("desk", "a.get")).To(Answer(http.StatusForbidden))
		Expect(as.TryGrantFor(ann, "a.get", atOnce, end.Add(time.Second))).To(Answer(http.StatusForbidden))
		Expect(as.TryGrantFor(ann, "a.get", atOnce, end)).To(Answer(http.StatusNoContent))
	}, Entry("a set", "a.all"), Entry("the right to assign", service.AssignImmutable))

	It("is asked about at any moment, with its dates", func() {
		at := "&at=2031-01-12T01:00:00%2B01:00"
		dates := `"temporary":[{"name":"a.all","from":"2031-01-11T00:00:00Z","until":"2031-01-21T00:00:00Z"}]`

		Expect(api.Get("/perms/access/why?permission=a.get&user=" + ann + at)).To(ContainSubstring(dates))
		Expect(api.Get("/perms/access/holders?permission=a.get" + at)).To(ContainSubstring(dates))
		Expect(api.Get("/perms/access/holders?permission=a.get")).To(ContainSubstring(`"totalRecords":0`))
		Expect(api.Call(http.MethodGet, "/perms/access/holders?permission=a.get&at=tomorrow", "")).To(Answer(http.StatusBadRequest, "parameter at"))
	})

	DescribeTable("is refused", func(members string, status int, cause string) {
		Expect(api.Call(http.MethodPost, "/perms/access/grants", `{"userId":"`+ann+`",`+members+`}`)).To(Answer(status, cause))
	},
		Entry("without an end", `"permissionName":"a.get"`, 400, "either until or forGood"),
		Entry("with a misspelt end", `"permissionName":"a.get","expires":"2032-01-01T00:00:00Z"`, 422, "expires"),
		Entry("with an end that has passed", `"permissionName":"a.get","until":"2030-01-01T00:00:00Z"`, 422, "has passed"),
		Entry("with an end before its start", `"permissionName":"a.get","from":"2033-01-01T00:00:00Z","until":"2032-01-01T00:00:00Z"`, 422, "not after its start"),
		Entry("with a date that has no time", `"permissionName":"a.get","until":"2032-01-01"`, 400, "until must be"),
		Entry("of what is granted for good", `"permissionName":"a.put","until":"2032-01-01T00:00:00Z"`, 422, "for good"),
	)
})
