package cli_test

import (
	"net/http"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/unicode"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/service"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("grant and revoke", func() {
	var l *library
	BeforeEach(func() { l = newLibrary() })
	declare := func(userID string) {
		user := l.box.Graph.UserByUserID(userID)
		l.box.Graph.Put(graph.WithObject(user, graph.Object{ObjectName: user.ObjectName, DeclaredBy: "Flux"}))
	}

	It("make a missing record, and change nothing the second time", func() {
		Expect(l.run("grant", "nico", "Shift lead", "desk").Succeeded()).To(Equal("" +
			"USER                 PERMISSION   RESULT\n" +
			"nico (NICO Reader)   Shift lead   granted, in a new record\n" +
			"nico (NICO Reader)   desk         granted\n" +
			"Made 2 changes.\n"))
		Expect(l.Granted(newcomer)).To(Equal([]string{shiftLead, "desk"}))

		Expect(l.run("grant", "nico", "Shift lead", "desk").Succeeded()).To(HaveSuffix("granted already\nMade 0 changes.\n"))
		Expect(l.Writes.Load()).To(BeEquivalentTo(3))
	})

	It("copy a colleague's grants, implied ones too, but for what nobody can grant", func() {
		l.CreateUser(UserID(5), "fines.get", "ghost")
		declare(UserID(5))
		l.Install("mod-fines-2.0.0", "fines.all > ghost", "fines.view < fines.get")

		Expect(l.run("grant", "nico", "--like", UserID(5), "desk")).To(And(HaveField("Code", 0), HaveField("Err", ContainSubstring(`left out: permission "ghost" is a dummy`))))
		Expect(l.Granted(newcomer)).To(ConsistOf("fines.get", "fines.view", "desk"))
	})

	It("say through which sets a revoked name is still held", func() {
		Expect(l.run("revoke", "bob", "fines.get").Succeeded()).To(ContainSubstring("revoked; still held through desk\n"))
		Expect(l.run("revoke", "ann", "desk").Succeeded()).To(ContainSubstring("not granted directly; still held through Shift lead\n"))
		Expect(l.run("revoke", "bob", "fines.get", "desk").Succeeded()).NotTo(ContainSubstring("still"))
		Expect(l.Granted(bob)).To(BeEmpty())
	})

	DescribeTable("take any name", func(name string) {
		l.PutSet(name)
		l.run("grant", "1003", "--dry-run=false", name).Succeeded()
		Expect(l.Granted(cat)).To(ConsistOf(name))
		l.run("revoke", "1003", name).Succeeded()
		Expect(l.Granted(cat)).To(BeEmpty())
	}, Entry(nil, "SYS#a/b+c#[GET, PUT]"), Entry(nil, ".."), Entry(nil, "a/../b/"), Entry(nil, " desk"), Entry(nil, "50% ?"))

	It("revoke a name that nothing defines any more", func() {
		l.box.Graph.Delete(graph.RefOf(l.box.Graph.Permission("desk")))

		l.run("revoke", "bob", "desk").Succeeded()
		Expect(l.Granted(bob)).To(ConsistOf("fines.get"))
	})

	It("check every row before the first write, and name each line that is faulty", func() {
		declare(bob)
		l.holds = []string{ReadsUsers, service.AssignMutable}

		Expect(l.run("grant", "-f", File("a.csv", "user,permission\nnico,desk\nnobody,desk\n\nann,dsek\nbob,Shift lead\nann,fines.all\nann,ghost\nann,\n2.12E+13,desk\n"))).To(failure(
			"nothing was changed", "a.csv:3: nobody has", `a.csv:5: permission "dsek" does not exist; did you mean "desk"?`, "a.csv:6: user "+bob+" is managed by Flux",
			"a.csv:7: cannot hand out", `a.csv:8: permission "ghost" is a dummy`, "a.csv:9: both a user and a permission", "a.csv:10: \"2.12E+13\" looks like a barcode"))
		Expect(l.Writes.Load()).To(BeZero())
	})

	It("show the effect of a dry run, and count a repeated row once", func() {
		sheet := File("a.csv", "user,permission\nnico,desk\n1004,desk\nann,desk\n")

		Expect(l.run("grant", "-f", sheet, "--dry-run").Succeeded()).To(MatchRegexp(
			`would be granted, in a new record\n.*granted already\n.*would be granted; a set gives it already\nThis was a dry run: 2 changes`))
		Expect(l.Writes.Load()).To(BeZero())
	})

	It("stop at a write that fails, say how far they came, and go on when run again", func() {
		service, sheet := l.Service, File("a.csv", "user,permission\n1003,desk\nbob,fines.all\nann,desk\n")
		l.Service = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodPost && l.Writes.Load() == 2 {
				http.Error(w, "away", http.StatusServiceUnavailable)
				return
			}
			service.ServeHTTP(w, r)
		})

		Expect(l.run("grant", "-f", sheet)).To(And(HaveField("Code", 2), HaveField("Out", HaveSuffix("Made 1 change.\n")), HaveField("Err", ContainSubstring("stopped at line 3"))))
		Expect(l.run("grant", "-f", sheet).Succeeded()).To(HaveSuffix("Made 2 changes.\n"))
	})

	DescribeTable("read a spreadsheet", func(content string) {
		l.titledSet(UserID(901), "Accueil, prêt")

		l.run("grant", "-f", File("a.csv", content)).Succeeded()
		Expect(l.Granted(newcomer)).To(ConsistOf(UserID(901)))
	},
		Entry("as Excel's CSV UTF-8", "\uFEFFuser,permission\r\nnico,\"Accueil, prêt\"\r\n,\r\n"),
		Entry("as its plain CSV, with semicolons", "User;Permission;\r\nnico;Accueil, pr\xeat;\r\n"),
		Entry("as its Unicode text", Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("user\tpermission\r\n1004\t\"Accueil, prêt\"\r\n"))),
		Entry("as Sheets' TSV, with a title and other columns", "Spring staff\t\t\n\nnote\t Permission\tUSER\n6\" tall\tAccueil, prêt\tnico"),
		Entry("with blanks around its cells", "sep=;\nuser;permission\n nico\u00a0; Accueil, prêt \n"),
	)

	DescribeTable("lose no row of Sheets' TSV to a quote", func(first, last string) {
		l.run("grant", "-f", File("a.tsv", "user\tpermission\tnote\r\nnico\tdesk\t"+first+"\r\n1003\tdesk\t\r\nann\tdesk\t"+last)).Succeeded()

		Expect([][]string{l.Granted(newcomer), l.Granted(cat), l.Granted(ann)}).To(HaveEach(ContainElement("desk")))
	}, Entry(nil, `"Sam" to friends`, "ok"), Entry(nil, `"Sam`, `6"`), Entry(nil, `"`, ""))

	It("warn of a cell under no heading, and of an id that mod-users does not know", func() {
		Expect(l.run("grant", "-f", File("a.csv", "user,permission,\n"+UserID(77)+",desk,fines.all\n")).Err).To(And(
			ContainSubstring("column 3 has no heading"), ContainSubstring("mod-users knows nobody with the id "+UserID(77))))
	})

	It("refuse a slip of case that a set's display name lies in wait for", func() {
		l.titledSet(UserID(901), "fines.get", "fines.waive")

		Expect(l.run("grant", "nico", "Fines.get")).To(failure("could be any of 2", `"fines.get"`))
	})

	It("trim a cell only when nothing matches it exactly", func() {
		l.PutSet("desk ")
		l.run("grant", "-f", File("a.csv", "user,permission\nnico,desk \n1003, desk\n")).Succeeded()

		Expect(l.Granted(newcomer)).To(ConsistOf("desk "))
		Expect(l.Granted(cat)).To(ConsistOf("desk"))
	})

	DescribeTable("refuse a spreadsheet", func(content, cause string) {
		Expect(l.run("revoke", "-f", File("a.csv", content))).To(failure(cause))
	},
		Entry("without the heading", "bob,desk\n", "no row that names the columns user and permission"),
		Entry("with only that", "user,permission\n", "no row below"),
		Entry("with a column twice", "user,permission,permission\nbob,desk,fines.get\n", "a.csv:1: there are two columns"),
		Entry("with a cell too many", "user,permission\nbob,desk,fines.get\n", "a.csv:2: the row has more cells"),
		Entry("with an open quote", "user,permission\nbob,\"desk\nann,desk\n", "a.csv:2: "),
		Entry("that is a workbook", "PK\x03\x04", "save the sheet as CSV"),
	)
})
