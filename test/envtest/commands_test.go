package envtest_test

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/config"
	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/okapi"
	. "github.com/folioperms/folio-perms/test/fixture"
)

const assistant, head, librarian = "11111111-1111-4111-8111-111111111111", "22222222-2222-4222-8222-222222222222", "33333333-3333-4333-8333-333333333333"

func sampleLibrary() library {
	l := newLibrary()
	l.apply(string(config.SampleLibrary))
	l.kubectl("wait", "--for=condition=Ready", "folio", "--all")
	return l
}

// answers are all that REST says of a tenant, but for the ids of dummies, which are derived from the tenant's.
func (l library) answers() []string {
	all := append(l.State(), string(l.Get("/perms/permissions?limit=100000")), string(l.Get("/perms/users?limit=100000")))
	for _, u := range l.Users("limit=100000") {
		all = append(all, strings.Join(l.Held(u.UserID), " "))
	}
	return all
}

// expectRoundTrip restores a full export into an empty tenant, and returns that.
func expectRoundTrip(ctx context.Context, from library) library {
	GinkgoHelper()
	backup, into := from.run(ctx, "", "export", "--all").Succeeded(), newLibrary()
	Run(ctx, backup, "lint", "-").Succeeded()
	plane.Kubectl(backup, "create", "-n", into.namespace, "-f", "-")
	awaitIdle()
	Expect(into.answers()).To(Equal(from.answers()))
	Expect(into.run(ctx, "", "export", "--all").Succeeded()).To(Equal(backup))
	Expect(strings.Fields(into.kubectl("get", "folio", "-o", "jsonpath={.items[*].metadata.generation}"))).To(HaveEach("1"))
	return into
}

var _ = Describe("export", func() {
	It("round-trips the sample library, with a history of renames, moves, purges and Git's holders", func(ctx SpecContext) {
		l := sampleLibrary()
		l.Install("mod-a-1.0.0", "a.old", "a.moved", "a.purged", "a.CSV")
		l.Install("mod-b-1.0.0", "b.all > a.old a.purged")
		l.declare(UserManifest("ann", ann, "a.old"))
		Eventually(l.user("ann")).Should(beReady())
		l.Install("mod-c-1.0.0", "c")
		l.Install("mod-c-2.0.0", "a.moved")
		l.Install("mod-a-2.0.0", "a.new < a.old", "a.CSV")
		l.Purge()
		l.As(bob, "a.new").PutSet("no: yes\n", "a.new")
		expectRoundTrip(ctx, l)
	})

	It("round-trips a real catalogue", func(ctx SpecContext) {
		l := newLibrary()
		for _, file := range Must(filepath.Glob(Corpus("platform", "*.json"))) {
			content, err := os.ReadFile(Corpus("with-system", filepath.Base(file)))
			if err != nil {
				content = Must(os.ReadFile(file))
			}
			Expect(l.TryInstall(Decode[okapi.ModulePermissions](content))).To(Answer(http.StatusCreated))
		}
		Expect(len(l.State())).To(BeNumerically(">", 3000))
		restored := expectRoundTrip(ctx, l)

		// Other specs restart the operator, which would load all this each time.
		Expect(l.TryPurgeTenant()).To(Answer(http.StatusNoContent))
		Expect(restored.TryPurgeTenant()).To(Answer(http.StatusNoContent))
	})

	It("writes what people made, with nothing that changes by itself", func(ctx SpecContext) {
		l := newLibrary()
		l.Install("mod-a-1.0.0", "a.get")
		l.declare(Manifest("Permission", "name: desk, annotations: {note: kept}", "id: "+bob+", subPermissions: [a.get]"))
		l.CreateUser(ann)
		Expect(l.run(ctx, "", "export", "--skip-empty-users").Succeeded()).To(Equal(`apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: desk
  annotations:
    note: kept
spec:
  id: ` + bob + `
  subPermissions:
    - a.get
`))
	})

	It("writes one file an object, which applies where it came from, and deletes a stale one only with --prune", func(ctx SpecContext) {
		l, dir := sampleLibrary(), GinkgoT().TempDir()
		l.PutSet(strings.Repeat("long.", 50) + "set")
		l.run(ctx, "", "export", "--dir", dir).Succeeded()
		Expect(os.ReadDir(dir)).To(HaveLen(10))
		before := l.answers()
		l.kubectl("apply", "--server-side", "-f", dir)
		Expect(l.answers()).To(Equal(before))

		Expect(l.TryDeleteSet("circulation-lead")).To(Answer(http.StatusNoContent))
		Expect(l.run(ctx, "", "export", "--dir", dir).Err).To(ContainSubstring("permission-circulation-lead.yaml"))
		Expect(os.ReadDir(dir)).To(HaveLen(10))
		l.run(ctx, "", "export", "--dir", dir, "--prune").Succeeded()
		Expect(os.ReadDir(dir)).To(HaveLen(9))
	})

	It("refuses a tenant that does not exist, rather than write an empty backup", func(ctx SpecContext) {
		Expect(libraryOf("absent").run(ctx, "", "export", "--all")).To(And(HaveField("Code", 2), HaveField("Err", ContainSubstring("folio-absent"))))
	})
})

var _ = Describe("diff", func() {
	var l library
	BeforeEach(func() { l = sampleLibrary() })

	It("shows what manifests would do, and writes nothing", func(ctx SpecContext) {
		before, change := l.run(ctx, "", "export", "--all"), SetManifest("reference-desk", "lending.loans.get", "lending.fines.waive")
		Expect(l.run(ctx, change, "diff", "-").Out).To(HaveSuffix(`: 1 user would gain permissions, 1 would lose some.

Rules that this would break:
  ! rule only-the-head-waives (Only the head of circulation waives fines): user ` + librarian + ` holds reference-desk → lending.fines.waive

1 user: ` + librarian + `
  + lending.fines.waive
  - lending.fines.get
  - lending.view
  - members.get

Sets:
  changed: reference-desk; gains lending.fines.waive, lending.loans.get; loses lending.view; has another displayName, visible
`))
		harmless := SetManifest("reference-desk", "lending.loans.get")
		l.run(ctx, harmless, "diff", "-").Succeeded()
		Expect(l.run(ctx, harmless, "diff", "-", "--exit-code").Code).To(Equal(1))
		Expect(l.run(ctx, before.Out, "diff", "-", "--exit-code").Succeeded()).To(ContainSubstring("nobody gains or loses"))
		Expect(l.run(ctx, "", "export", "--all")).To(Equal(before))
	})

	It("shows what a module's upgrade would do, renames included", func(ctx SpecContext) {
		l.Install("mod-a-1.0.0", "a.old")
		l.CreateUser(ann, "a.old")
		upgrade := Module("mod-a-2.0.0", "a.new < a.old")
		for _, file := range []string{JSON(upgrade), BodyManifest(upgrade)} {
			Expect(l.run(ctx, file, "diff", "-", "-o", "json").Succeeded()).To(MatchJSON(fmt.Sprintf(
				`{"tenant":%q,"groups":[{"userIds":[%q],"gains":["a.new"],"losses":[]}],"deprecated":["a.old"],"refusals":[]}`, l.Tenant, ann)))
		}
	})

	It("exits with 1 on a collision, and with 2 on a manifest that is invalid or another tenant's", func(ctx SpecContext) {
		Expect(l.run(ctx, JSON(Module("mod-a-1", "lending.view")), "diff", "-")).To(And(HaveField("Code", 1), HaveField("Out", ContainSubstring("collides"))))
		Expect(l.run(ctx, UserManifest("a", "ann"), "diff", "-")).To(And(HaveField("Code", 2), HaveField("Err", ContainSubstring("<stdin>:5"))))
		Expect(l.run(ctx, Manifest("Permission", "name: a, namespace: folio-other", ""), "diff", "-")).
			To(And(HaveField("Code", 2), HaveField("Err", ContainSubstring("belongs to tenant other"))))
	})
})

var _ = Describe("The questions", Ordered, func() {
	var l library
	BeforeAll(func() { l = sampleLibrary() })
	ask := func(ctx context.Context, args ...string) Result {
		return Run(ctx, "", append(args, "--url", l.URL, "--tenant", l.Tenant)...)
	}

	DescribeTable("answer on stdout, explain on stderr, and exit with 1 for no and 2 for a failure", func(ctx SpecContext, command string, want Result) {
		Expect(ask(ctx, strings.Fields(command)...)).To(Equal(want))
	},
		Entry(nil, "can-i "+assistant+" lending.loans.post", Result{Out: "yes\n"}),
		Entry(nil, "can-i "+librarian+" lending.view lending.loans.post", Result{Code: 1, Out: "PERMISSION           ALLOWED\nlending.view         yes\nlending.loans.post   no\n"}),
		Entry(nil, "can-i "+assistant+" typo", Result{Code: 1, Out: "no\n", Err: "warning: permission \"typo\" does not exist\n"}),
		Entry(nil, "can-i "+ann+" lending.view", Result{Code: 2, Err: `error: no permissions user has userId or id "` + ann + "\" (status 404)\n"}),
		Entry(nil, "why "+head+" lending.view", Result{
			Out: "circulation-lead → reference-desk → lending.view\ncirculation-lead → circulation-desk → lending.checkout → lending.view\n"}),
		Entry(nil, "why "+head+" lending.view --limit 1", Result{
			Out: "circulation-lead → reference-desk → lending.view\n", Err: "warning: there are more chains than this; raise --limit\n"}),
		Entry(nil, "why "+assistant+" lending.all", Result{Code: 1, Out: "no: user " + assistant + " does not hold lending.all\n",
			Err: "warning: people are shown by id, and taken only by id or by the name that kubectl shows, since mod-users cannot be read: no route for \"GET /users\" (status 404)\n"}),
		Entry(nil, "who-can lending.all", Result{Err: "Nobody holds \"lending.all\".\n"}),
		Entry(nil, "tree reference-desk --up", Result{Out: "reference-desk\n└── circulation-lead\n"}),
	)

	It("take the name that kubectl shows", func(ctx SpecContext) {
		Expect(ask(ctx, "can-i", "desk-assistant", "lending.loans.post").Succeeded()).To(Equal("yes\n"))
	})

	It("are joined by kubectl, which shows display names and says which holders it counts", func() {
		Expect(l.kubectl("get", "perm", "circulation-lead")).To(MatchRegexp(`AGE +DISPLAY NAME\n.* Head of circulation\n`))
		Expect(strings.Join(strings.Fields(l.kubectl("explain", "perm.status.grantedToCount")), " ")).To(ContainSubstring("directly, which kubectl shows as HOLDERS"))
	})

	It("list inherited holders with the set they hold it through", func(ctx SpecContext) {
		Expect(Decode[access.Holders]([]byte(ask(ctx, "who-can", "lending.checkout", "-o", "json").Succeeded())).Holders).To(ConsistOf(
			And(HaveField("UserID", assistant), HaveField("Through", ConsistOf("circulation-desk"))),
			And(HaveField("UserID", head), HaveField("Through", ConsistOf("circulation-lead")))))
	})

	It("take a batch that is too long for one request", func(ctx SpecContext) {
		names := append(slices.Repeat([]string{"lending.view"}, 2*access.MaxBatch), "lending.all")
		result := ask(ctx, append([]string{"can-i", "-o", "json", head}, names...)...)
		Expect(result.Code).To(Equal(1))
		Expect(Decode[access.Verdict]([]byte(result.Out)).Permissions).To(HaveLen(len(names)))
	})

	It("complete a permission's name", func(ctx SpecContext) {
		Expect(Run(ctx, "", "__complete", "tree", "--url", l.URL, "--tenant", l.Tenant, "circ").Out).To(HavePrefix("circulation-desk\ncirculation-lead\n:"))
	})
})
