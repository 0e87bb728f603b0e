package envtest_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"path"
	"path/filepath"
	"sync"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/gateway"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/test/harness"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("cutover", func() {
	var p platform
	BeforeEach(func() { p = newPlatform(java, "mod-authtoken-2.17.0") })
	cy := UserID(3)

	DescribeTable("enables the descriptor that suits mod-authtoken, and changes nobody's access", func(ctx SpecContext, permissions, authtoken, id string) {
		p = newPlatform(permissions, authtoken)
		Expect(p.cutover(ctx).Succeeded()).To(MatchRegexp(`(?s)^Checking.*Importing.*Comparing.*Registering.*Enabling.*Proving.*once more.*is on ` + id))
		Expect(p.okapi.settled()).To(Equal(id))
		Expect(p.Held(ann)).To(ConsistOf("desk", "a.get", "okapi.all"))
		Expect(p.Permission("desk").ID).To(Equal(UserID(900)))
		Expect(p.baselines(ctx)).To(BeEmpty())
		Expect(p.okapi.instancesOf(id)).To(HaveLen(1))
	},
		Entry(nil, java, "mod-authtoken-2.17.0", okapi.CurrentID),
		Entry(nil, "mod-permissions-6.5.0", "mod-authtoken-2.15.3", okapi.OlderID),
	)

	unchanged := func() {
		GinkgoHelper()
		Expect(plane.Kubectl("", "get", "namespace", p.namespace, "--ignore-not-found")).To(BeEmpty())
		Expect(p.okapi.registered()).To(HaveLen(1))
		Expect(p.okapi.instancesOf(okapi.CurrentID)).To(BeEmpty())
	}
	forbid := func(route string) func() []string {
		return func() []string {
			p.okapi.before = func(w http.ResponseWriter, r *http.Request) bool {
				if matches, _ := path.Match(route, r.Method+" "+r.URL.Path); !matches {
					return false
				}
				http.Error(w, "Access requires permission: the.one", http.StatusForbidden)
				return true
			}
			return nil
		}
	}
	with := func(args ...string) func() []string { return func() []string { return args } }

	DescribeTable("changes nothing if", func(ctx SpecContext, prepare func() []string, cause string) {
		args := prepare()
		Expect(p.cutover(ctx, args...)).To(failWith(2, cause))
		unchanged()
	},
		Entry("the source never gave out the right to assign", func() []string { p = newPlatform("mod-permissions-5.14.4", "mod-authtoken-2.9.1"); return nil }, "upgrade it to 6.0"),
		Entry("the token may not install", forbid("POST /_/proxy/tenants/*/install"), "requires permission: the.one"),
		Entry("the token may not register", forbid("POST /_/proxy/modules"), "requires permission: the.one"),
		Entry("the token may not read users", forbid("GET /perms/users"), "requires permission: the.one"),
		Entry("Okapi has no address of ours", with("--url", ""), "with --url"),
		Entry("Okapi has only a pod's address, under another id", func() []string {
			p.okapi.instances = append(p.okapi.instances, gateway.Instance{Module: okapi.FirstID, ID: "kube_10.0.0.1:8081", URL: replica.url()})
			return []string{"--url", ""}
		}, "with --url"),
		Entry("Okapi cannot reach us", func() []string {
			gone := httptest.NewServer(nil)
			gone.Close()
			return []string{"--url", gone.URL}
		}, "cannot be reached by Okapi"),
		Entry("the Java module's address is given for ours", func() []string { return []string{"--url", p.source.url + "/"} }, "where Okapi reaches the Java module"),
		Entry("Okapi is given for the original", func() []string { return []string{"--original", p.okapi.url + "/"} }, "is Okapi"),
		Entry("the Java module is enabled beside us", func() []string {
			p.okapi.modules = append(p.okapi.modules, Module(okapi.FirstID))
			return nil
		}, "must have one version"),
	)

	It("changes nothing without the rights in the cluster", func(ctx SpecContext) {
		kubeconfig := filepath.Join(GinkgoT().TempDir(), "kubeconfig")
		Expect(plane.ProxyFor("folio-perms").WriteKubeconfig(kubeconfig, Home)).To(Succeed())
		Expect(Run(ctx, "", "cutover", "--okapi", p.okapi.url, "--username", "admin", "--tenant", p.Tenant, "--kubeconfig", kubeconfig)).To(failWith(2, "create configmaps"))
		unchanged()
	})

	It("takes the address that Okapi was given for another of our ids", func(ctx SpecContext) {
		p.okapi.instances = append(p.okapi.instances, gateway.Instance{Module: okapi.FirstID, ID: "folio-perms", URL: replica.url()})
		p.cutover(ctx, "--url", "").Succeeded()
		Expect(p.okapi.instancesOf(okapi.CurrentID)).To(HaveExactElements(HaveField("URL", replica.url())))
	})

	It("lists in a dry run what would be skipped", func(ctx SpecContext) {
		p.source.users = append(p.source.users, oldRecords(2000, `"userId":"diku_admin"`)...)
		Expect(p.cutover(ctx, "--dry-run").Succeeded()).To(ContainSubstring("its userId is no UUID"))
		unchanged()
	})

	It("tries a wrong password once, and shows no secret", func(ctx SpecContext) {
		GinkgoT().Setenv("OKAPI_PASSWORD", `wr"ong`)
		Expect(p.cutover(ctx)).To(And(failWith(2, `"password":"[password]"`), Not(failWith(2, `ong`))))
		Expect(p.okapi.logins).To(Equal(1))
	})

	It("logs in again whenever its token has run out", func(ctx SpecContext) {
		p.okapi.before = func(_ http.ResponseWriter, _ *http.Request) bool {
			p.okapi.uses = min(p.okapi.uses, 2)
			return false
		}
		Expect(p.cutover(ctx).Succeeded()).NotTo(ContainSubstring("secret.token"))
		Expect(p.okapi.logins).To(BeNumerically(">", 5))
	})

	It("does not switch while the copy gives someone other access, unless told to", func(ctx SpecContext) {
		p.Enable()
		p.declare(UserManifest("cy", cy, "a.put"))
		Expect(p.cutover(ctx)).To(failWith(1, "user "+cy+" differs: lost [], gained [\"a.put\"]"))
		Expect(p.okapi.registered()).To(HaveExactElements(java))
		p.cutover(ctx, "--accept-differences").Succeeded()
		Expect(p.okapi.settled()).To(Equal(okapi.CurrentID))
	})

	It("carries over what slips in, keeps what is written here meanwhile, and reports what it cannot carry", func(ctx SpecContext) {
		p.atSwitch(func() {
			p.revoke(ann, "desk")
			p.grant(bob, "desk")
			p.write(http.MethodPost, "/perms/permissions", `{"id":%q,"permissionName":"late","subPermissions":["a.put"]}`, UserID(901))
			p.write(http.MethodPost, "/perms/users", `{"id":%q,"userId":%[1]q,"permissions":["late"]}`, cy)
			Expect(p.TryGrant(ann, "a.put")).To(Answer(http.StatusOK))
			Expect(p.Call(http.MethodDelete, "/perms/users/"+bob, "")).To(Answer(http.StatusNoContent))
		})
		Expect(p.cutover(ctx)).To(And(failWith(1, `was given "desk", but it has been deleted since`), failWith(1, `was deprived of "desk"`)))
		Expect(p.Held(ann)).To(ConsistOf("okapi.all", "a.put"))
		Expect(p.Held(cy)).To(ConsistOf("late", "a.put"))
		Expect(p.Held(bob)).To(BeNil())
	})

	It("does not carry a write over twice when it has to plan again", func(ctx SpecContext) {
		p.atSwitch(func() {
			p.revoke(ann, "desk")
			p.grant(bob, "desk")
		})
		own, kubeconfig := Must(harness.NewProxy(plane.Config)), filepath.Join(GinkgoT().TempDir(), "kubeconfig")
		DeferCleanup(own.Close)
		Expect(own.WriteKubeconfig(kubeconfig, Home)).To(Succeed())
		overtake := sync.OnceFunc(func() {
			Eventually(p.Granted).WithArguments(ann).ShouldNot(ContainElement("desk"))
			p.grant(ann, "desk")
			p.grant(bob, "a.get")
		})
		own.SetGate(func(w harness.Write) error {
			if w.Method == http.MethodPatch && w.Name == bob {
				overtake()
			}
			return nil
		})
		Expect(Run(ctx, "", "cutover", "--okapi", p.okapi.url, "--username", "admin", "--url", replica.url(), "--tenant", p.Tenant, "--kubeconfig", kubeconfig).Succeeded()).
			To(ContainSubstring("so check it: user " + ann))
		Eventually(p.Granted).WithArguments(bob).Should(ConsistOf("a.all", "a.get", "desk"))
		Expect(p.Granted(ann)).To(ContainElement("desk"))
	})

	It("never brings the old state back to a tenant that has moved", func(ctx SpecContext) {
		p.cutover(ctx).Succeeded()
		p.revoke(ann, "desk")
		Expect(p.old.TryGrant(bob, "desk")).To(Answer(http.StatusOK))
		state := p.State()
		Expect(p.cutover(ctx).Succeeded()).To(ContainSubstring("already"))
		Expect(p.State()).To(Equal(state))
		Expect(p.run(ctx, "", "import", "--from", p.source.url, "--dry-run").Err).To(ContainSubstring("brings back the old state"))
	})

	It("says that the tenant has moved if the proof fails, and finishes when run again", func(ctx SpecContext) {
		p.answer(http.StatusForbidden, p.readingFromUs)
		Expect(p.cutover(ctx, "--retry-for", "0s")).To(failWith(2, "is on "+okapi.CurrentID+", but asking Okapi"))
		p.mend()
		p.revoke(ann, "desk")
		Expect(p.cutover(ctx).Succeeded()).To(And(ContainSubstring("cut short"), ContainSubstring("1 changed since")))
		Expect(p.Held(ann)).To(ConsistOf("okapi.all"))
	})

	It("can be interrupted at any call to Okapi, there and back, and loses no write", func(ctx SpecContext) {
		holds := false
		toggle := func() {
			if holds = !holds; holds {
				p.grant(ann, "a.put")
			} else {
				p.revoke(ann, "a.put")
			}
		}
		for n, cutShort := 1, true; cutShort; n++ {
			cutShort = false
			for _, args := range [][]string{nil, {"--back"}} {
				interruptible, interrupt := context.WithCancel(ctx)
				left := n
				p.okapi.change(func() {
					p.okapi.before = func(http.ResponseWriter, *http.Request) bool {
						if left--; left == 0 {
							interrupt()
						}
						return false
					}
				})
				p.atSwitch(toggle)
				if result := p.cutover(interruptible, args...); result.Code != 0 {
					cutShort = true
					Expect(result).To(failWith(2, "run the same command again"))
				}
				interrupt()
				p.okapi.settled()
				p.grant(bob, "desk")
				p.cutover(ctx, args...).Succeeded()
				Expect(okapi.IsOwn(p.okapi.settled())).To(Equal(args == nil))
				Eventually(heldAt).WithArguments(p.okapi.target(), ann).Should(HaveLen(map[bool]int{false: 3, true: 4}[holds]), "at call %d of %v", n, args)
				p.revoke(bob, "desk")
				Expect(p.baselines(ctx)).To(BeEmpty())
			}
		}
	})

	Context("--back", func() {
		BeforeEach(func(ctx SpecContext) { p.cutover(ctx).Succeeded() })

		It("writes sets, users and grants with their ids, and grants new names once the original has learnt them", func(ctx SpecContext) {
			upgrade := Module("mod-a-2.0.0", "a.all > a.read a.put", "a.read < a.get", "a.put", "a.new")
			p.okapi.change(func() { p.okapi.modules[2] = upgrade })
			Expect(p.TryInstall(upgrade)).To(Answer(http.StatusCreated))
			p.PutSet("z/inner ü", "a.new")
			p.PutSet("outer", "z/inner ü")
			p.PutSet("desk", "a.get") // without the new name, which the original would add
			p.CreateUser(cy, "outer", "a.new")
			p.write(http.MethodDelete, "/perms/users/"+bob, "")
			p.write(http.MethodPost, "/perms/users", `{"id":%q,"userId":%q,"permissions":["a.put"]}`, UserID(77), bob)
			p.atSwitch(func() { p.grant(bob, "outer") })

			Expect(p.cutover(ctx, "--back").Succeeded()).To(ContainSubstring("0 findings"))
			Expect(p.okapi.settled()).To(Equal(java))
			for _, user := range []string{ann, bob, cy} {
				Expect(heldAt(p.old, user)).To(ConsistOf(p.Held(user)))
			}
			Expect(p.source.users).To(ContainElement(And(HaveField("ID", UserID(77)), HaveField("Permissions.List", ConsistOf("a.put", "outer")))))
			Expect(p.source.permissions).To(ContainElement(And(HaveField("PermissionName", "outer"), HaveField("ID", p.Permission("outer").ID))))
		})

		It("lists first what the original cannot hold", func(ctx SpecContext) {
			p.declare(ModuleManifest("mod-git-1.0.0", "git.only"), SetManifest("role", "git.only", "a.put"))
			Eventually(p.Permission).WithArguments("git.only").Should(HaveField("ModuleName", "mod-git"))
			p.grant(bob, "role")
			dry := p.cutover(ctx, "--back", "--dry-run").Succeeded()
			Expect(dry).To(And(ContainSubstring(`does not know: "git.only"`), ContainSubstring("managed by Flux")))
			Expect(heldAt(p.old, bob)).NotTo(ContainElement("role"))

			Expect(p.cutover(ctx, "--back").Succeeded()).To(MatchRegexp(`(?s)git\.only.*Writing`))
			Expect(heldAt(p.old, bob)).To(ConsistOf("role", "a.all", "a.get", "a.put"))
		})

		It("keeps a routine upgrade from reviving the copy, until it has been imported again", func(ctx SpecContext) {
			p.cutover(ctx, "--back").Succeeded()
			Expect(p.okapi.enable(okapi.CurrentID)).To(Answer(http.StatusBadRequest, "gone back", "folio-perms cutover", "permsForce%3Dtrue"))
			p.run(ctx, "", "import", "--from", p.source.url, "--prune").Succeeded()
			Expect(p.okapi.enable(okapi.CurrentID)).To(Equal(harness.Reply{}))
		})

		It("finds the original of a tenant that was moved by hand", func(ctx SpecContext) {
			plane.Kubectl("", "annotate", "namespace", p.namespace, "perms.folio.org/cutover-")
			p.cutover(ctx, "--back").Succeeded()
			Expect(p.okapi.settled()).To(Equal(java))
		})

		It("refuses an original that Okapi cannot reach, or with which logins would hang", func(ctx SpecContext) {
			p.okapi.change(func() {
				p.okapi.instances = append(p.okapi.instances, gateway.Instance{Module: "mod-permissions-6.5.0", URL: p.source.url})
			})
			Expect(p.cutover(ctx, "--back", "--original-id", "mod-permissions-6.5.0")).To(failWith(2, "logins would hang"))
			Expect(p.cutover(ctx, "--back", "--original-id", "mod-permissions-6.8.0", "--original", p.source.url)).To(failWith(2, "whether it reaches"))
			Expect(p.okapi.settled()).To(Equal(okapi.CurrentID))
		})
	})
})
