package envtest_test

import (
	"context"
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/migrate"
	"github.com/folioperms/folio-perms/internal/okapi"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

const ofModuleA = `"mutable":false,"moduleName":"mod-a","moduleVersion":"1.10.0"`

func oldLibrary() *original {
	users := []string{
		`"userId":"` + ann + `","permissions":["desk","a.old","orphan","held.dummy","desk"],"metadata":{"createdDate":"2019-03-04T05:06:07.089+0100","createdByUserId":"` + bob + `"}`,
		`"userId":"` + bob + `","permissions":["a.all",null,"undefined.name"]`,
		`"permissions":["a.all"]`,
		`"userId":"diku_admin","permissions":["a.all"]`,
		`"userId":"` + ann + `"`,
		`"userId":7`,
	}
	for i := range 20 {
		users = append(users, `"userId":"`+UserID(100+i)+`","permissions":[]`)
	}
	return startOriginal(oldRecords(1000,
		`"permissionName":"a.all","displayName":"Title of a.all","subPermissions":["a.get","listed.dummy"],"childOf":["wrong"],`+ofModuleA,
		`"permissionName":"a.get","displayName":"Title of a.get","grantedTo":["wrong"],"mutable":false,"moduleName":"mod-a","moduleVersion":"1.9.0"`,
		`"permissionName":"a.old","displayName":"(deprecated) Old","deprecated":true,`+ofModuleA,
		`"permissionName":"orphan","mutable":false`,
		`"permissionName":"desk","description":"","subPermissions":["orphan","a.get","orphan"],"tags":["x"],"mutable":true,"metadata":{"createdDate":1551675967089}`,
		`"permissionName":"listed.dummy","dummy":true`,
		`"permissionName":"held.dummy","dummy":true`,
		`"permissionName":"unused.dummy","dummy":true`,
		`"displayName":"no name"`,
	), oldRecords(2000, users...))
}

var _ = Describe("import", func() {
	var l library
	var source *original
	BeforeEach(func() { l, source = libraryOf(NewTenantID()), oldLibrary() })
	run := func(ctx context.Context, args ...string) Result {
		return l.run(ctx, "", append([]string{"import", "--from", source.url, "-o", "json"}, args...)...)
	}
	report := func(ctx context.Context, args ...string) migrate.Report {
		GinkgoHelper()
		return Decode[migrate.Report]([]byte(run(ctx, args...).Succeeded()))
	}
	imported := func() {
		GinkgoHelper()
		Eventually(func() harness.Reply { return l.Call(http.MethodGet, "/perms/users?limit=0", "") }).Should(Answer(http.StatusOK, `"totalRecords" : 22`))
		Eventually(l.module("mod-a")).Should(beReady())
		Eventually(l.Held).WithArguments(ann).Should(ConsistOf("desk", "a.old", "orphan", "held.dummy", "a.get"))
	}

	It("makes the tenant, keeps ids, metadata, order, ownership and deprecation, and reports what it skips", func(ctx SpecContext) {
		result := report(ctx)
		imported()

		Expect(result.Compared).To(Equal(22))
		skipped := func(id int, reason string) OmegaMatcher {
			return And(HaveField("ID", UserID(id)), HaveField("Reason", ContainSubstring(reason)))
		}
		Expect(result.Skipped).To(ConsistOf(skipped(1007, "a dummy that nothing lists"), skipped(1008, "permissionName"),
			skipped(2002, "no userId"), skipped(2003, "no UUID"), skipped(2004, "duplicate"), skipped(2005, "cannot be read")))
		Expect(result.Remarks).To(ConsistOf(skipped(2001, "1 list item"), skipped(2001, "undefined.name")))

		Expect(l.Get("/perms/users/" + UserID(2000))).To(MatchJSON(fmt.Sprintf(`{"id":%q,"userId":%q,"permissions":["desk","a.old","orphan","held.dummy"],
			"metadata":{"createdDate":"2019-03-04T04:06:07.089+00:00","createdByUserId":%q}}`, UserID(2000), ann, bob)))
		Expect(l.Get("/perms/permissions/" + UserID(1004))).To(MatchJSON(fmt.Sprintf(`{"id":%q,"permissionName":"desk","description":"","tags":["x"],
			"subPermissions":["orphan","a.get","orphan"],"childOf":[],"grantedTo":[%q],"mutable":true,"visible":false,"dummy":false,"deprecated":false,
			"metadata":{"createdDate":"2019-03-04T05:06:07.089+00:00"}}`, UserID(1004), UserID(2000))))
		Expect(l.Permission("a.old")).To(And(HaveField("DisplayName", "(deprecated) Old"), HaveField("Deprecated", true), HaveField("ModuleName", "mod-a")))
		Expect(l.Permission("a.get")).To(And(HaveField("ID", UserID(1001)), HaveField("Deprecated", false), HaveField("ModuleVersion", "1.9.0")))
		Expect(l.module("mod-a")()).To(HaveField("Spec.ModuleVersion", "1.10.0"))
		Expect(l.Permission("listed.dummy").Dummy).To(BeTrue())
		Expect(l.permission("held.dummy")()).To(HaveField("Spec.Adoptable", true))
		Expect(l.specWrites()).To(BeEmpty(), "the controllers find nothing to mend")
	})

	It("leaves a tenant in which Okapi's modules adopt their own, and change no id, user or set", func(ctx SpecContext) {
		report(ctx)
		imported()
		users, desk := l.Get("/perms/users?limit=100"), l.Get("/perms/permissions/"+UserID(1004))

		l.Install("mod-a-1.10.0", "a.all > a.get listed.dummy", "a.get < a.old")
		l.Install("mod-b-1.0.0", "orphan", "held.dummy")

		Expect(l.Permission("orphan")).To(And(HaveField("ID", UserID(1003)), HaveField("ModuleName", "mod-b")))
		Expect(l.Permission("held.dummy")).To(And(HaveField("ID", UserID(1006)), HaveField("ModuleName", "mod-b")))
		Expect(l.Permission("a.all").ID).To(Equal(UserID(1000)))
		Expect(l.Get("/perms/users?limit=100")).To(Equal(users))
		Expect(l.Get("/perms/permissions/" + UserID(1004))).To(Equal(desk))
	})

	It("writes nothing in a dry run, and reports what a real one does", func(ctx SpecContext) {
		dry := report(ctx, "--dry-run")
		Expect(plane.Kubectl("", "get", "namespace", l.namespace, "--ignore-not-found")).To(BeEmpty())
		dry.DryRun = false
		Expect(report(ctx)).To(Equal(dry))
	})

	It("can be interrupted and run again, and then has nothing left to do", func(ctx SpecContext) {
		interruptible, interrupt := context.WithCancel(ctx)
		own := plane.ProxyFor("folio-perms")
		var writes atomic.Int32
		own.SetGate(func(harness.Write) error {
			if writes.Add(1) == 12 {
				interrupt()
			}
			if writes.Load()%5 == 0 {
				return http.ErrHandlerTimeout
			}
			return nil
		})
		kubeconfig := filepath.Join(GinkgoT().TempDir(), "kubeconfig")
		Expect(own.WriteKubeconfig(kubeconfig, Home)).To(Succeed())
		Expect(Run(interruptible, "", "import", "--from", source.url, "--kubeconfig", kubeconfig, "--tenant", l.Tenant, "--parallel=1")).
			To(And(HaveField("Code", 2), HaveField("Err", ContainSubstring("run the import again"))))

		Expect(report(ctx).Counts).To(ContainElement(HaveField("Created", BeNumerically("~", 19, 2))))
		imported()
		Expect(report(ctx).Counts).To(HaveEach(And(HaveField("Created", 0), HaveField("Updated", 0))))
	})

	It("brings a later state of the source over, and deletes only with --prune", func(ctx SpecContext) {
		report(ctx)
		imported()
		source.change(func() {
			source.permissions[0] = oldRecords(1000, `"permissionName":"a.all","subPermissions":["a.new"],`+ofModuleA)[0]
			source.permissions[5] = oldRecords(1100, `"permissionName":"a.new",`+ofModuleA)[0]
			source.users = append(oldRecords(2000, `"userId":"`+ann+`","permissions":["a.all"]`), source.users[2:]...)
		})
		Expect(report(ctx).Counts).To(ContainElement(migrate.Count{Kind: "PermissionUser", Imported: 21, Updated: 1, Extra: 1}))
		Eventually(l.Held).WithArguments(ann).Should(ConsistOf("a.all", "a.new"))
		Eventually(l.Permission).WithArguments("a.new").Should(And(HaveField("ID", UserID(1100)), HaveField("Deprecated", false)))
		Expect(l.Held(bob)).NotTo(BeEmpty())

		report(ctx, "--prune")
		Eventually(l.Held).WithArguments(bob).Should(BeNil())
	})

	It("fails if a user's effective permissions differ", func(ctx SpecContext) {
		source.before = func(_ http.ResponseWriter, r *http.Request) bool {
			if strings.Contains(r.URL.Path, "/users/") { // the source goes on changing
				source.users[1].Permissions.List = []string{"a.get", "orphan"}
			}
			return false
		}
		result := run(ctx)
		Expect(result.Code).To(Equal(1))
		Expect(Decode[migrate.Report]([]byte(result.Out)).Differences).To(Equal([]migrate.Difference{
			{UserID: bob, Lost: []string{"orphan"}, Gained: []string{"a.all", "listed.dummy"}},
		}))
	})

	It("asks only about those who hold something, and still finds a patron who got a grant meanwhile", func(ctx SpecContext) {
		var asked []string
		readings := 0
		source.before = func(_ http.ResponseWriter, r *http.Request) bool {
			if user := heldPath.FindStringSubmatch(r.URL.Path); user != nil {
				asked = append(asked, user[1])
			} else if r.URL.Path == "/perms/users" && strings.HasPrefix(r.URL.Query().Get("query"), "cql.allRecords") {
				if readings++; readings == 2 {
					source.users[6] = oldRecords(2006, `"userId":"`+UserID(100)+`","permissions":["orphan"]`)[0]
					source.users[7] = oldRecords(2007, `"userId":"`+UserID(101)+`"`)[0] // no list is not an empty one
				}
			}
			return false
		}
		result := run(ctx)
		Expect(result.Code).To(Equal(1))
		Expect(Decode[migrate.Report]([]byte(result.Out)).Differences).To(ConsistOf(And(HaveField("UserID", UserID(100)), HaveField("Lost", ConsistOf("orphan")))))
		source.change(func() { Expect(asked).To(ConsistOf(UserID(2000), UserID(2001), UserID(2006), UserID(2007))) })
	})

	It("says that the copy stands when only the comparison fails", func(ctx SpecContext) {
		readings := 0
		source.before = func(w http.ResponseWriter, r *http.Request) bool {
			if r.URL.Path == "/perms/users" && strings.HasPrefix(r.URL.Query().Get("query"), "cql.allRecords") {
				if readings++; readings > 1 {
					http.Error(w, "no longer allowed", http.StatusForbidden)
					return true
				}
			}
			return false
		}
		Expect(run(ctx)).To(failWith(2, "the copy has ended, but could not be compared"))
		imported()
	})

	It("gets through Okapi with a token, and through failures that pass", func(ctx SpecContext) {
		requests := 0
		source.before = func(w http.ResponseWriter, r *http.Request) bool {
			switch requests++; {
			case r.Header.Get(okapi.TokenHeader) != "right.token":
				http.Error(w, "Invalid token "+r.Header.Get(okapi.TokenHeader), http.StatusUnauthorized)
			case requests%7 == 0:
				http.Error(w, "busy", http.StatusBadGateway)
			case requests%11 == 0:
				w.Header().Set("Content-Length", "100")
			default:
				return false
			}
			return true
		}
		GinkgoT().Setenv("OKAPI_TOKEN", "expired.token")
		Expect(run(ctx)).To(And(HaveField("Code", 2), HaveField("Err", ContainSubstring("Invalid token [token] (status 401)"))))
		Expect(report(ctx, "--token-file", File("token", "\uFEFFright.token\r\n")).Compared).To(Equal(22))
	})

	DescribeTable("takes no page with diagnostics for the end, and deletes nothing", func(ctx SpecContext, list string) {
		report(ctx)
		imported()
		source.before = func(w http.ResponseWriter, r *http.Request) bool {
			if r.URL.Path != "/perms/users" || !strings.HasPrefix(r.URL.Query().Get("query"), "id>") {
				return false
			}
			Must(fmt.Fprintf(w, `{"permissionUsers":[%s],"totalRecords":0,"resultInfo":{"diagnostics":[{"code":"500","message":"Cannot deserialize"}]}}`, list))
			return true
		}
		Expect(run(ctx, "--prune")).To(failWith(2, "Cannot deserialize"))
		imported()
	}, Entry("an empty one", ""), Entry("a cut one", `{"id":"`+UserID(9999)+`"}`))

	It("waits for the source's database, whose absence it reports as 400", func(ctx SpecContext) {
		outage := []string{"Connection refused: /127.0.0.1:5432", "FATAL: the database system is starting up (57P03)", "Timeout"}
		source.before = func(w http.ResponseWriter, r *http.Request) bool {
			if len(outage) == 0 || r.URL.Path != "/perms/users" {
				return false
			}
			http.Error(w, outage[0], http.StatusBadRequest)
			outage = outage[1:]
			return true
		}
		Expect(report(ctx).Compared).To(Equal(22))
	})

	It("counts the records that keep their ids, and lists them on request", func(ctx SpecContext) {
		l.Enable().Install("mod-a-1.10.0", "a.all > a.get listed.dummy", "a.get")
		text := func(args ...string) string { return run(ctx, append(args, "-o", "text")...).Succeeded() }
		Expect(text()).To(And(ContainSubstring("id is kept for 2 records"), Not(ContainSubstring("keeps its id"))))
		Expect(strings.Count(text("--verbose"), "keeps its id")).To(Equal(2))
	})

	DescribeTable("writes nothing from a source that", func(ctx SpecContext, answer func(http.ResponseWriter), cause string) {
		source.before = func(w http.ResponseWriter, _ *http.Request) bool { answer(w); return true }
		Expect(run(ctx)).To(And(HaveField("Code", 2), HaveField("Err", ContainSubstring(cause))))
		Expect(l.Call(http.MethodGet, "/perms/users", "")).To(Answer(http.StatusBadRequest, "does not exist"))
	},
		Entry("ignores the paging", func(w http.ResponseWriter) { Must(fmt.Fprint(w, `{"permissions":[{"id":"a"}]}`)) }, "does not page"),
		Entry("is something else", func(w http.ResponseWriter) { Must(fmt.Fprint(w, `{}`)) }, "is it a permissions service?"),
		Entry("sends the token elsewhere", func(w http.ResponseWriter) {
			w.Header().Set("Location", "/login")
			w.WriteHeader(http.StatusFound)
		}, "is not followed"),
	)
})
