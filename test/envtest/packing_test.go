package envtest_test

import (
	"net/http/httptest"
	"slices"
	"sync"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/tenant"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("Changing what a tenant packs", func() {
	DescribeTable("changes no answer and no export, either way, for a tenant stored in", func(file string) {
		l := newLibrary()
		replica.stop()
		l.kubectl("create", "-f", file)
		replica.run()
		InParallel(150, func(i int) { l.As(ann).CreateUser(UserID(100 + i)) })
		l.apply(UserManifest(UserID(99), UserID(99)))
		l.settle()
		awaitIdle()
		lists, backup := l.lists(), l.export("--all")
		unchanged := func() Stored {
			Expect(l.lists()).To(Equal(lists))
			Expect(l.export("--all")).To(Equal(backup))
			return l.stored()
		}

		l.pack(packAll)
		Eventually(unchanged).Should(And(HaveField("Packed", ContainElements("a.old", UserID(99), UserID(249))), HaveField("Objects", Not(ContainElement(HavePrefix(UserID(100)[:34])))), HaveField("Leftovers", BeEmpty())))
		l.pack("")
		Eventually(unchanged).Should(And(HaveField("Packed", BeEmpty()), HaveField("Leftovers", BeEmpty())))
		unchanged()
		Expect(l.kubectl("get", "permpack", "-o", "name")).To(BeEmpty())
	}, Entry("the first format", "testdata/stored-v1alpha1.yaml"), Entry("the second", "testdata/stored-format-2.yaml"))

	DescribeTable("is finished after a stop at any write, with no record lost or doubled", func(from, to string, writes int) {
		var lists sync.Map
		furnish := func() library {
			l := newLibraryPacking(from)
			l.CreateUser(ann)
			lists.Store(l.Tenant, l.lists())
			return l
		}
		libraries := stoppedAfterEachWrite(writes, furnish, func(l library) {
			written := len(l.specWrites())
			l.pack(to)
			Eventually(func() string { return string(output.Contents()) }).WithPolling(250*time.Millisecond).
				Should(MatchRegexp(`"permissionpack","tenant":"`+l.Tenant+`"`), "stopped after %d writes", len(l.specWrites())-written)
		})

		for _, l := range libraries {
			Eventually(l.stored).Should(And(HaveField("Packed", HaveLen(min(len(to), 1))), HaveField("Objects", HaveLen(min(len(from), 1))), HaveField("Leftovers", BeEmpty())))
			before, _ := lists.Load(l.Tenant)
			Expect(l.lists()).To(Equal(before))
		}
	}, Entry("packing", "", "users", 5), Entry("unpacking", "users", "", 5))

	It("opens packs as the third format has them, with moves that were half done in another cluster", func() {
		l := newLibraryPacking(packAll)
		replica.stop()
		l.kubectl("create", "-f", "testdata/stored-format-3.yaml")
		replica.run()

		users := l.Users("")
		l.awaitTidy()
		Expect(l.Users("")).To(Equal(users), "they are right from the first answer")
		Expect(l.State()).To(ConsistOf("a.old @mod-a deprecated > a.new", "a.new @mod-a", ann, bob, cat, UserID(4), UserID(30)))
		Expect(l.Get("/perms/users/" + UserID(12))).To(And(ContainSubstring("2026-01-02T03:04:05.006+00:00"), ContainSubstring("2026-02-03T04:05:06.007+00:00"), ContainSubstring(UserID(7))))
		Expect(l.metric("packs_damaged")()).To(BeZero())
	})
})

var _ = Describe("import --pack", func() {
	It("stores what an import without it does, changes packed records when run again, and says when it has no effect", func(ctx SpecContext) {
		source, packed, plain := oldLibrary(), libraryOf(NewTenantID()), libraryOf(NewTenantID())
		same := func() {
			GinkgoHelper()
			packed.run(ctx, "", "import", "--from", source.url, "--prune", "--pack", packAll).Succeeded()
			imported := plain.run(ctx, "", "import", "--from", source.url, "--prune")
			Expect(packed.export()).To(Equal(plain.export()), imported.Succeeded())
			Eventually(packed.State).Should(Equal(Serve(sandbox.New(Must(Must(kube.OpenTenant(ctx, plane.Config, tenant.DefaultPrefix, tenant.ID(plain.Tenant))).Load(ctx)).Graph)).State()))
		}
		packed.run(ctx, "", "import", "--from", source.url, "--pack", packAll).Succeeded()
		Expect(packed.stored().Objects).To(ConsistOf(ann, bob, "desk", "orphan", "held.dummy"))
		packed.awaitTidy()
		same()

		source.change(func() {
			source.users = slices.Concat(oldRecords(2000, `"userId":"`+ann+`","metadata":{"createdDate":1551675967089,"updatedDate":1651675967089}`), oldRecords(2006, `"userId":"`+UserID(100)+`","permissions":["desk"]`))
		})
		same()
		Eventually(packed.stored).Should(And(HaveField("Packed", ConsistOf("a.all", "a.get", "a.old", ann)), HaveField("Leftovers", BeEmpty())))
		Expect(plain.run(ctx, "", "import", "--from", source.url, "--pack", "users").Err).To(ContainSubstring("kubectl annotate --overwrite namespace " + plain.namespace))
	})

	It("is suggested for more than 10,000 users", func(ctx SpecContext) {
		source := httptest.NewServer(Server(sandbox.New(Graph(nil, make([]string, 10_001)...))))
		defer source.Close()

		Expect(libraryOf(NewTenantID()).run(ctx, "", "import", "--from", source.URL, "--dry-run").Err).To(ContainSubstring("10001 PermissionUser objects are more than the 10000"))
	})
})
