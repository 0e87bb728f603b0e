package cli_test

import (
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/export"
	"github.com/folioperms/folio-perms/internal/graph"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("Dates in the commands", func() {
	const from, until = "2091-01-11T00:00:00Z", "2091-05-15T00:00:00Z"
	var l *library
	BeforeEach(func() { l = newLibrary() })
	temporary := func(userID string) []graph.Temporary { return l.box.Graph.UserByUserID(userID).Temporary() }
	spring := func() {
		GinkgoHelper()
		Expect(l.run("grant", "nico", "Shift lead", "--starting", from, "--until", until, "--reason", "Spring term").Succeeded()).To(ContainSubstring("granted from " + from + " until " + until))
	}

	It("are granted once, shown by each question at any moment, and copied to a colleague", func() {
		spring()
		Expect(l.run("grant", "nico", "Shift lead", "--starting", from, "--until", until, "--reason", "Spring term").Succeeded()).To(HaveSuffix("Made 0 changes.\n"))

		Expect(l.run("can-i", "nico", "desk").Code).To(Equal(1))
		Expect(l.run("why", "nico", "desk", "--at", from).Succeeded()).To(Equal("Shift lead → desk (from " + from + " until " + until + ": Spring term)\n"))
		Expect(l.run("who-can", "fines.waive", "--at", from).Succeeded()).To(MatchRegexp(`NAME +FROM +UNTIL\n(?s:.*)NICO Reader +` + from + ` +` + until + `\n`))
		Expect(l.run("compare", "nico", "ann", "--at", from, "--from", l.backup()).Succeeded()).To(HavePrefix("Both have the same"))

		l.run("grant", "1003", "--like", "nico").Succeeded()
		Expect(temporary(cat)).To(Equal(temporary(newcomer)))
	})

	It("are reported, and narrowed to what is about to end", func() {
		l.run("grant", "bob", "Shift lead", "--for", "10d", "--reason", "=Cover").Succeeded()
		l.run("grant", "1003", "desk", "--for", "3w").Succeeded()

		Expect(l.run("report", "--ending-within", "14d").Succeeded()).To(MatchRegexp(`^userId.*,from,until,reason\n` + strings.Repeat(bob+`.*Shift lead,,\d{4}-.*Z,'=Cover\n`, 2) + `$`))
	})

	It("move an end, give way to a grant for good, and are revoked before their start", func() {
		l.run("grant", "1003", "desk", "--for", "1d").Succeeded()
		Expect(l.run("grant", "1003", "desk", "--until", until).Succeeded()).To(ContainSubstring("granted until " + until + "; was until "))
		Expect(temporary(cat)).To(HaveLen(1))
		l.run("grant", "1003", "desk").Succeeded()
		Expect(l.box.Graph.UserByUserID(cat)).To(And(HaveField("Permissions", ConsistOf("desk")), HaveField("Temporary()", BeEmpty())))

		spring()
		Expect(l.run("revoke", "nico", "Shift lead").Succeeded()).To(ContainSubstring("revoked; was from " + from))
		Expect(temporary(newcomer)).To(BeEmpty())
	})

	It("move before their start only if that is given, and keep their reason", func() {
		spring()
		Expect(l.run("grant", "nico", "Shift lead", "--until", "2091-06-01")).To(failure("give a start"))

		l.run("grant", "nico", "Shift lead", "--starting", "2091-02-01T00:00:00Z", "--until", "2091-03-01T00:00:00Z").Succeeded()
		Expect(temporary(newcomer)).To(ConsistOf(And(HaveField("Span()", "from 2091-02-01T00:00:00Z until 2091-03-01T00:00:00Z"), HaveField("Reason", "Spring term"))))
	})

	It("are never shortened by a copy of a colleague's", func() {
		l.run("grant", "nico", "desk", "--for", "1d").Succeeded()
		l.run("grant", "1003", "desk", "--until", until).Succeeded()

		Expect(l.run("grant", "1003", "--like", "nico").Succeeded()).To(HaveSuffix("Made 0 changes.\n"))
	})

	It("do not end a permanent grant, which is said", func() {
		Expect(l.run("grant", "bob", "desk", "--for", "1d").Err).To(ContainSubstring("for good, and keeps it"))
	})

	It("are refused under another heading, rather than passed over", func() {
		Expect(l.run("grant", "-f", File("a.csv", "user,permission,Start date,until\nnico,desk,2091-01-11,2091-05-14\n"))).To(failure("looks like a start"))
	})

	It("come from a spreadsheet's columns, where a bare date covers its day", func() {
		l.run("grant", "-f", File("a.csv", "user,permission,from,until,reason\nnico,desk,2091-01-11,2091-05-14,Spring\nnico,fines.get,,,\n")).Succeeded()

		day := func(month time.Month, day int) time.Time {
			return time.Date(2091, month, day, 0, 0, 0, 0, time.Local).UTC()
		}
		Expect(temporary(newcomer)).To(Equal([]graph.Temporary{{Name: "desk", From: day(1, 11), Until: day(5, 15), Reason: "Spring"}}))
		Expect(l.Granted(newcomer)).To(ConsistOf("fines.get"))
	})

	It("are checked before the first write, and never left out by mistake", func() {
		Expect(l.run("grant", "-f", File("a.csv", "user,permission,from,until\nnico,desk,,03/04/2091\nbob,fines.all,2091-01-01,\nann,desk,,2020-01-01\n"))).To(
			failure(`a.csv:2: "03/04/2091" is ambiguous`, "a.csv:3: a grant with a start or a reason needs an end", "a.csv:4: the grant would end at"))
		Expect(l.run("grant", "-f", File("a.csv", "user,permission,End date\nnico,desk,2091-01-01\n"))).To(failure("name it from or until"))
		Expect(l.run("grant", "nico", "desk", "--until", "")).To(failure("--until is empty"))
		Expect(l.Writes.Load()).To(BeZero())
	})

	It("are shown by diff", func(ctx SpecContext) {
		change := Manifest("PermissionUser", "name: "+cat, "userId: "+cat+`, temporary: [{name: desk, from: "`+from+`", until: "`+until+`", reason: Spring}]`)

		Expect(Run(ctx, change, "diff", "-", "--base", l.backup(), "--exit-code")).To(And(HaveField("Code", 1),
			HaveField("Out", ContainSubstring("Temporary grants:\n  + desk for "+cat+", from "+from+" until "+until+": Spring\n"))))
	})
})

var _ = Describe("Rules in the commands", func() {
	var l *library
	const noWaiving = "description: Desks do not waive, never: {set: desk, permissions: [fines.waive]}"
	BeforeEach(func() { l = newLibrary() })
	base := func(rules ...string) string {
		return File("diku.yaml", backupOf(l.box.Graph, export.Options{All: true})+strings.Join(rules, ""))
	}

	It("make lint and diff fail on a violation that the change adds, with its chain", func(ctx SpecContext) {
		change, ruled := SetManifest("desk", "fines.all"), base(RuleManifest("no-waiving", noWaiving))

		Expect(Run(ctx, change, "lint", "-", "--base", ruled)).To(And(HaveField("Code", 1),
			HaveField("Out", `<stdin>:5: error: rule "no-waiving" ("Desks do not waive"): the set "desk" gives "desk" → "fines.all" → "fines.waive"`+"\n")))
		Expect(Run(ctx, change, "diff", "-", "--base", ruled, "-o", "markdown")).To(And(HaveField("Code", 1),
			HaveField("Out", ContainSubstring("**Rules that this would break:**\n- rule `no-waiving` (`Desks do not waive`): the set `desk` gives `desk` → `fines.all` → `fines.waive`\n"))))
	})

	It("only mention one that was there before", func(ctx SpecContext) {
		l.PutSet("desk", "fines.waive")
		change, ruled := SetManifest("other"), base(RuleManifest("no-waiving", noWaiving))

		Expect(Run(ctx, change, "lint", "-", "--base", ruled, "--strict").Succeeded()).To(HavePrefix("the base: note: rule"))
		Expect(Run(ctx, change, "diff", "-", "--base", ruled).Succeeded()).To(ContainSubstring("Rules that are broken already"))
		Expect(l.run("check", "--from", ruled)).To(Equal(Result{Code: 1, Out: "rule no-waiving (Desks do not waive):\n  the set desk gives desk → fines.waive\n", Err: "1 rule: 1 violation.\n"}))
	})

	DescribeTable("catch a module's upgrade that would", func(ctx SpecContext, rule, entry string) {
		upgrade := JSON(Module("mod-fines-2.0.0", "fines.waive", entry))

		Expect(Run(ctx, upgrade, "diff", "-", "--base", base(RuleManifest("r", rule)))).To(And(HaveField("Code", 1), HaveField("Out", ContainSubstring("Rules that this would break"))))
	}, Entry("hand the desk a new permission", noWaiving, "fines.get > fines.waive"), Entry("strip it of one", "always: {set: desk, permissions: [fines.get]}", "fines.all"))

	It("fail on a typo in a rule, and refuse one of two forms or none", func(ctx SpecContext) {
		lint := func(spec string) Result { return Run(ctx, RuleManifest("r", spec), "lint", "-", "--base", base()) }

		Expect(lint("never: {set: desk, permissions: [fines.wave]}")).To(And(HaveField("Code", 1), HaveField("Out", ContainSubstring(`nothing defines "fines.wave"; did you mean "fines.waive"?`))))
		Expect(lint(noWaiving + ", always: {set: desk, permissions: [desk]}").Out).To(ContainSubstring("exactly one of"))
		Expect(lint("never: {permissions: [desk]}").Out).To(ContainSubstring("either set or user"))
	})

	It("that are enforced stop a spreadsheet before its first write, also where only two rows together break one", func() {
		l.box.Graph.Put(&graph.Rule{Object: graph.Object{ObjectName: "apart"}, Form: graph.Exclusive, Permissions: []string{"desk"}, Others: []string{"fines.all"}, Enforce: true})

		Expect(l.run("grant", "-f", File("a.csv", "user,permission\nnico,desk\nnico,fines.all\n"))).To(failure(`a.csv:3: this would break the rule "apart"`))
		Expect(l.Writes.Load()).To(BeZero())
	})
})
