package cli_test

import (
	"net/http"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/cli/ask"
	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/property"
	"github.com/folioperms/folio-perms/test/seeded"
)

var _ = Describe("report", func() {
	var l *library
	BeforeEach(func() { l = newLibrary() })
	rows := func(args ...string) (rows []string) {
		for _, row := range Decode[[]ask.Row]([]byte(l.run(append([]string{"report", "-o", "json"}, args...)...).Succeeded())) {
			rows = append(rows, row.Username+" "+row.Permission)
		}
		return rows
	}

	It("lists who holds what, through nested sets too", func() {
		l.People[1].Active = new(false)

		Expect(l.run("report").Succeeded()).To(Equal("userId,username,name,active,permission,displayName,through,from,until,reason\n" +
			ann + ",ann,ANN Reader,true," + shiftLead + ",Shift lead,Shift lead,,,\n" +
			ann + ",ann,ANN Reader,true,desk,,Shift lead,,,\n" +
			ann + ",ann,ANN Reader,true,fines.get,Title of fines.get,Shift lead,,,\n" +
			ann + ",ann,ANN Reader,true,fines.waive,Title of fines.waive,Shift lead,,,\n" +
			bob + ",bob,BOB Reader,false,desk,,desk,,,\n" +
			bob + ",bob,BOB Reader,false,fines.get,Title of fines.get,desk | fines.get,,,\n"))
	})

	It("is narrowed by permission, to what is visible, and to direct grants", func() {
		Expect(rows("--permission", "fines.waive", "--permission", "Shift lead")).To(Equal([]string{"ann " + shiftLead, "ann fines.waive"}))
		Expect(rows("--visible")).To(Equal([]string{"ann " + shiftLead, "ann desk", "bob desk"}))
		Expect(rows("--direct")).To(Equal([]string{"ann " + shiftLead, "bob desk", "bob fines.get"}))
		Expect(rows("--permission", "fines.all")).To(BeEmpty())
		Expect(l.run("report", "--permission", "fines.wave")).To(failure("did you mean"))
	})

	It("has no cell that a spreadsheet would take for a formula, whichever separator it expects", func() {
		for i, title := range []string{"=1+1", " +1", "-2", "@SUM(A1)", "a;=1", "a\t\"=1", "a\n=1", "＝1"} {
			l.titledSet(UserID(910+i), title)
			Expect(l.TryGrant(cat, UserID(910+i))).To(Answer(http.StatusOK))
		}
		l.People[2].Username = "=cmd"

		Expect(l.run("report").Succeeded()).To(And(ContainSubstring("'=1+1"), Not(MatchRegexp(`[,;\t\n][" ]*[-=+@＝]`))))
	})

	It("lets no display name pass for a permission that nobody holds, or steer a terminal", func() {
		l.titledSet(UserID(901), "fines.all", "fines.get")
		l.titledSet(UserID(902), "\x1b[31mred")
		l.run("grant", "1003", UserID(901), UserID(902)).Succeeded()

		Expect(l.run("report").Succeeded()).To(And(ContainSubstring(",fines.all ("+UserID(901)+"),"), ContainSubstring(`\x1b[31mred`), Not(ContainSubstring("\x1b"))))
	})

	It("writes nothing if mod-users fails, since it would not be whole", func() {
		l.Status.Store(http.StatusUnauthorized)

		Expect(l.run("report")).To(failure("mod-users"))
	})

	It("agrees with each user's expansion, for any tenant", func() {
		seeded.Check(100, func(t *rapid.T, g Gomega) {
			tenant, _ := property.Graph(t)
			chart := Decode[access.Chart](Serve(sandbox.New(tenant)).Get("/perms/access/holders?all=true"))
			held, expand := map[string][]string{}, chart.Expander()
			for _, user := range chart.Users {
				for _, holding := range expand(user) {
					held[user.UserID] = append(held[user.UserID], holding.PermissionName)
					all := Must(tenant.Snapshot().Holdings(budget.Unlimited(), tenant.Snapshot().Lookup(holding.PermissionName)))
					g.Expect(holding.Through).To(ConsistOf(all.Through(tenant.UserByUserID(user.UserID))))
				}
			}
			for _, userID := range property.UserIDs {
				g.Expect(held[userID]).To(ConsistOf(tenant.HeldNames(userID)))
			}
		})
	})
})
