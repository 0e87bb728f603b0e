package cli_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/config"
	"github.com/folioperms/folio-perms/internal/cli/ask"
	"github.com/folioperms/folio-perms/internal/cli/export"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/cli/lint"
	"github.com/folioperms/folio-perms/internal/cli/offline"
	"github.com/folioperms/folio-perms/internal/cli/people"
	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/tenant"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/property"
	"github.com/folioperms/folio-perms/test/seeded"
)

func answer[T any](value T, err error) string {
	if err != nil {
		return err.Error()
	}
	return JSON(value)
}

// allAnswers puts every question about some users and names.
func allAnswers(ctx context.Context, client *permsclient.Client, users, names []string) (answers []string) {
	t := &ask.Tenant{Client: client, People: &people.Directory{}, Say: func(_, message string) { answers = append(answers, message) }}
	note := func(all ...string) { answers = append(answers, all...) }
	for i, name := range names {
		note(answer(t.WhoCan(ctx, name)), answer(t.Tree(ctx, name, false)), answer(t.Tree(ctx, name, true)), answer(t.Compare(ctx, name, users[i%len(users)])))
		note(answer(Must(t.Catalogue(ctx)).Search(name), nil), answer(t.Why(ctx, users[i%len(users)], name, 10)))
	}
	for _, user := range users {
		note(answer(t.Can(ctx, user, names)), answer(t.Compare(ctx, user, users[0])))
	}
	note(answer(slices.Collect(Must(t.Report(ctx, ask.Narrowing{})).Rows), nil))
	return answers
}

var _ = Describe("An export", func() {
	It("gives every question the answer that its server does, after any history of FOLIO and Git", func(ctx SpecContext) {
		seeded.Check(25, func(t *rapid.T, g Gomega) {
			world := property.NewMemory()
			property.PlayGitHistory(t, world, 20)
			server := httptest.NewServer(Server(world.Tenant))
			defer server.Close()
			documents := Must(input.Documents("backup", []byte(backupOf(world.Graph, export.Options{All: true}))))
			backup := Must(offline.Load(ctx, lint.Selection{Documents: documents}, lint.Options{Prefix: tenant.DefaultPrefix, Tenant: property.Tenant}))
			names := namelist.Union(property.Names, graph.Names(world.Graph.Nodes()))

			live := allAnswers(ctx, Must(permsclient.New(permsclient.Options{URL: server.URL, Tenant: property.Tenant})), property.UserIDs, names)
			for i, fromExport := range allAnswers(ctx, Must(backup.Client()), property.UserIDs, names) {
				g.Expect(fromExport).To(Equal(live[i]))
			}
		})
	})

	DescribeTable("answers with --from, and names people if Okapi is given too:", func(ctx SpecContext, command string) {
		l, args := newLibrary(), strings.Fields(command)
		live, backup := l.run(args...).Succeeded(), l.backup()
		l.Service = http.NotFoundHandler()

		Expect(l.run(append(args, "--from", backup)...).Succeeded()).To(Equal(live))
		Expect(Run(ctx, "", append(args, "--from", backup)...).Succeeded()).NotTo(ContainSubstring("Reader"))
	},
		Entry(nil, "can-i "+ann+" desk"), Entry(nil, "why "+ann+" desk"), Entry(nil, "who-can desk"), Entry(nil, "tree desk"),
		Entry(nil, "search desk"), Entry(nil, "compare "+ann+" "+bob), Entry(nil, "report"),
	)

	It("is refused if it is damaged or empty, and doubted if it was made without --all", func(ctx SpecContext) {
		l := newLibrary()
		from := func(content string) Result { return Run(ctx, content, "tree", "desk", "--from", "-") }

		Expect(from(strings.Replace(backupOf(l.box.Graph, export.Options{All: true}), "subPermissions", "subpermissions", 1))).To(failure("<stdin>:", "subpermissions"))
		Expect(from("")).To(failure("export --all"))
		Expect(from(backupOf(l.box.Graph, export.Options{})).Err).To(ContainSubstring("no export with --all"))
	})
})

var _ = Describe("A pull request check with --base", func() {
	var l *library
	BeforeEach(func() {
		l = newLibrary()
		l.box.Sync(&graph.Permission{Object: graph.Object{ObjectName: "old"}, Name: "old", ID: UserID(800), SubPermissions: []string{"long.gone", "ghost"}})
		Must(l.box.Reconcile(context.Background()))
	})
	typo := func() string {
		return File("sets.yaml", SetManifest("old", "long.gone", "ghost")+SetManifest("desk", "fines.get", "fines.wave")+SetManifest("unheld", "fines.all"))
	}

	It("has lint report a typo, and only that", func(ctx SpecContext) {
		result := Run(ctx, "", "lint", typo(), "--base", l.backup(), "--strict")

		Expect(result.Code).To(Equal(1))
		Expect(result.Out).To(MatchRegexp(`^\S+sets.yaml:10: warning: "fines.wave" is undefined; did you mean "fines.waive"\?\n$`))
	})

	It("has diff report it too, and list new and changed sets that nobody holds", func(ctx SpecContext) {
		Expect(Run(ctx, "", "diff", typo(), "--base", l.backup()).Succeeded()).To(And(
			ContainSubstring("Undefined, and so granting nothing:\n  ? fines.wave, in the set desk; did you mean fines.waive?\n\n"),
			ContainSubstring("  changed: desk; gains fines.wave"), ContainSubstring("  new: unheld; gains fines.all\n"), Not(ContainSubstring("long.gone"))))
	})

	It("prunes what Git managed, and writes a comment with display names and people", func() {
		change := File("bob.yaml", UserManifest(bob, bob, shiftLead))

		Expect(l.run("diff", change, "--base", l.backup(), "--prune", "-o", "markdown").Succeeded()).To(And(
			ContainSubstring("- deleted: `old`\n"), ContainSubstring("**1 user:** `bob (BOB Reader)`\n- Gains `Shift lead`, `fines.waive`\n")))
	})

	It("has lint report a typo in a module's list, which would make a dummy", func(ctx SpecContext) {
		module := Run(ctx, JSON(Module("mod-maps-1.0.0", "maps.get", "maps.all > maps.gte ghost")), "convert", "-").Succeeded()

		Expect(Run(ctx, module, "lint", "-", "--base", l.backup()).Out).To(MatchRegexp(`^\S+ warning: "maps.gte" is undefined; did you mean "maps.get"\?\n$`))
	})

	It("prunes nothing that opts out", func(ctx SpecContext) {
		kept := strings.ReplaceAll(backupOf(l.box.Graph, export.Options{All: true}), "  annotations:\n", "  annotations:\n    kustomize.toolkit.fluxcd.io/prune: disabled\n")

		Expect(Run(ctx, SetManifest("new"), "diff", "-", "--base", File("diku.yaml", kept), "--prune").Succeeded()).NotTo(ContainSubstring("deleted"))
	})

	It("lets the sample pass lint --strict, whose module lists another's name", func(ctx SpecContext) {
		Run(ctx, string(config.SampleLibrary), "lint", "--strict", "-").Succeeded()
	})
})

var _ = Describe("convert, given saved sets,", func() {
	It("prints manifests that lint takes", func(ctx SpecContext) {
		manifests := Run(ctx, `{"permissions": [{"displayName": "Shift lead", "subPermissions": ["maps.erase"]}, {"displayName": "夜勤"}]}`, "convert", "-").Succeeded()

		Expect(manifests).To(HavePrefix("apiVersion: perms.folio.org/v1alpha1\nkind: Permission\nmetadata:\n  name: shift-lead\n" +
			"spec:\n  displayName: Shift lead\n  subPermissions:\n    - maps.erase\n  visible: true\n  mutable: true\n---\n"))
		Expect(Run(ctx, manifests, "lint", "-").Err).To(HavePrefix("2 manifests: 0 errors"))
	})

	It("keeps the names of a saved reply, and leaves the modules' permissions out", func(ctx SpecContext) {
		result := Run(ctx, string(newLibrary().Get("/perms/permissions?limit=100&expandSubs=true")), "convert", "-")

		Expect(result.Succeeded()).To(And(ContainSubstring("name: "+shiftLead), ContainSubstring("name: desk"), Not(ContainSubstring("name: fines"))))
		Expect(result.Err).To(ContainSubstring(`left out what modules define or list: "fines.all"`))
	})

	DescribeTable("refuses", func(ctx SpecContext, sets, cause string) {
		Expect(Run(ctx, `{"permissions": [`+sets+`]}`, "convert", "-")).To(failure(cause))
	},
		Entry("two of one name", `{"displayName": "Desk"}, {"displayName": "desk!"}`, `two sets would have the name "desk"`),
		Entry("a misspelt member", `{"displayName": "Desk", "subpermissions": ["a"]}`, "permissions[0]: unrecognized field"),
		Entry("one with no name", `{}`, "needs a permissionName or a displayName"),
	)
})
