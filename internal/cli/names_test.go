package cli_test

import (
	"fmt"
	"net/http"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/ask"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/naming"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("A set whose name is a UUID", func() {
	var l *library
	BeforeEach(func() { l = newLibrary() })

	DescribeTable("is shown by its display name, in", func(command string) {
		Expect(l.run(strings.Fields(command)...).Succeeded()).To(And(ContainSubstring("Shift lead"), Not(ContainSubstring(shiftLead))))
	},
		Entry(nil, "why ann fines.get"), Entry(nil, "who-can fines.waive"), Entry(nil, "tree desk --up"), Entry(nil, "tree desk --up -o dot"),
		Entry(nil, "tree desk --up -o mermaid"), Entry(nil, "compare ann bob"), Entry(nil, "report --permission fines.waive"), Entry(nil, "grant bob --like ann"),
	)

	It("keeps its name in JSON, which gains the display name beside it", func() {
		Expect(Decode[ask.Explanation]([]byte(l.run("why", ann, "desk", "-o", "json").Succeeded()))).To(And(
			HaveField("Chains", Equal([][]string{{shiftLead, "desk"}})), HaveField("Titles", naming.Titles{shiftLead: "Shift lead"})))
	})

	It("is accepted by its display name, in any case", func() {
		Expect(l.run("tree", "Shift lead")).To(Equal(Result{
			Out: "Shift lead\n├── desk\n│   └── fines.get\n└── fines.waive\n", Err: `note: "Shift lead" is the display name of ` + shiftLead + "\n"}))
		Expect(l.run("can-i", "ann", "shift LEAD ").Succeeded()).To(Equal("yes\n"))
	})

	It("cannot pass for the permission whose name it shows", func() {
		l.titledSet(UserID(901), "fines.waive")
		Expect(l.TryGrant(bob, UserID(901))).To(Answer(http.StatusOK))

		Expect(l.run("can-i", "bob", "fines.waive")).To(Equal(Result{Code: 1, Out: "no\n"}))
		Expect(l.run("compare", "bob", "ann").Succeeded()).To(ContainSubstring("fines.waive (" + UserID(901) + ")"))
		Expect(l.run("can-i", "bob", "fines.waive ("+UserID(901)+")").Succeeded()).To(Equal("yes\n"))
	})

	It("is refused, with the candidates, if another has its display name", func() {
		l.titledSet(UserID(901), "Shift lead")

		Expect(l.run("who-can", "Shift lead")).To(failure("any of 2", shiftLead, UserID(901)))
		Expect(l.run("grant", "bob", "Shift lead")).To(failure("any of 2"))
	})

	It("is shown by name to a caller who may not list permissions, who can still use exact names", func() {
		service := l.Service
		l.Service = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/perms/permissions" {
				http.Error(w, "Access requires permission", http.StatusForbidden)
				return
			}
			service.ServeHTTP(w, r)
		})

		Expect(l.run("why", "ann", "desk")).To(And(HaveField("Out", shiftLead+" → desk\n"), HaveField("Err", ContainSubstring("cannot be listed"))))
		Expect(l.run("grant", "1003", "desk").Succeeded()).To(ContainSubstring("Made 1 change"))
	})
})

var _ = Describe("An unknown permission", func() {
	DescribeTable("gets suggestions", func(command string, code int, suggestion string) {
		Expect(newLibrary().run(strings.Split(command, ",")...)).To(And(HaveField("Code", code), HaveField("Err", ContainSubstring("did you mean "+suggestion))))
	},
		Entry(nil, "who-can,waive", 2, `"fines.waive"`), Entry(nil, "can-i,ann,fines.wave", 1, `"fines.waive"?`),
		Entry(nil, "tree,Shift laed", 2, `"Shift lead"?`), Entry(nil, "search,fines.wave", 1, `"fines.waive"?`),
	)
})

var _ = Describe("search", func() {
	It("finds all the words in the name, display name and description, the closest first", func() {
		l := newLibrary()
		Expect(l.Call(http.MethodPost, "/perms/permissions", `{"permissionName":"a","description":"May WAÏVE small\nfines"}`)).To(Answer(http.StatusCreated))

		Expect(l.run("search", "waive", "fines").Succeeded()).To(Equal("" +
			"PERMISSION    DISPLAY NAME           MODULE      DESCRIPTION\n" +
			"fines.waive   Title of fines.waive   mod-fines\n" +
			"a                                                May WAÏVE small fines\n"))
	})
})

var _ = Describe("A user", func() {
	var l *library
	BeforeEach(func() { l = newLibrary() })
	name := func(objectName, userID string) {
		user := l.box.Graph.UserByUserID(userID)
		l.box.Graph.Delete(graph.RefOf(user))
		l.box.Graph.Put(graph.WithObject(user, graph.Object{ObjectName: objectName}))
	}

	It("is given by username, barcode, object name or id, and shown with username and name", func() {
		name("desk-assistant", ann)
		for _, word := range []string{"ann", "ANN ", "1001", "desk-assistant", ann} {
			Expect(l.run("can-i", word, "fines.waive")).To(Equal(Result{Out: "yes\n"}), word)
		}
		Expect(l.run("who-can", "fines.waive").Succeeded()).To(MatchRegexp(`^USER ID +RECORD ID +THROUGH +USERNAME +NAME\n` + ann + ` .* ann +ANN Reader\n$`))
		Expect(l.run("why", "bob", "fines.waive").Out).To(Equal("no: user bob (BOB Reader) does not hold fines.waive\n"))
	})

	It("is refused if the word fits two people", func() {
		l.People = append(l.People, Person(UserID(5), "1001", ""))
		name("bob", cat)

		Expect(l.run("can-i", "1001", "desk")).To(failure("fits 2 people", ann+" is ann (ANN Reader)", UserID(5)))
		Expect(l.run("grant", "bob", "desk")).To(failure("fits 2 people", bob, cat))
	})

	DescribeTable("is text in the query to mod-users, and no pattern:", func(word string) {
		Expect(l.run("can-i", word, "desk")).To(failure("nobody has"))
		l.People = append(l.People, Person(ann, word, ""))
		Expect(l.run("can-i", word, "desk").Succeeded()).To(Equal("yes\n"))
	}, Entry(nil, "an*"), Entry(nil, "an?"), Entry(nil, `x" or username="ann`), Entry(nil, `a\`), Entry(nil, "^a&limit=0"))

	It("holds nothing if they have no record yet", func() {
		Expect(l.run("can-i", "nico", "desk")).To(And(HaveField("Code", 1), HaveField("Out", "no\n"), HaveField("Err", ContainSubstring("no permissions record"))))
		Expect(l.run("why", "nico", "Shift lead")).To(And(HaveField("Code", 1), HaveField("Out", "no: user nico (NICO Reader) does not hold Shift lead\n")))
	})

	It("is not guessed for a change while mod-users fails, and is for a question", func() {
		l.box.Sync(&graph.User{Object: graph.Object{ObjectName: "clerk"}, ID: UserID(700), UserID: UserID(70), Permissions: []string{"desk"}})
		l.Status.Store(http.StatusUnauthorized)

		Expect(l.run("revoke", "clerk", "desk")).To(failure("asking mod-users"))
		Expect(l.run("can-i", "clerk", "desk").Succeeded()).To(Equal("yes\n"))
	})

	It("needs no match in mod-users as a userId", func() {
		Expect(l.run("grant", UserID(77), "desk")).To(HaveField("Code", 0))
		Expect(l.Granted(UserID(77))).To(ConsistOf("desk"))
	})

	It("is looked up in batches that mod-users takes", func() {
		sheet := "user,permission\n"
		for n := 100; n < 230; n++ {
			l.People = append(l.People, Person(UserID(n), fmt.Sprint(strings.Repeat("é", 30), n), ""))
			sheet += l.People[len(l.People)-1].Username + ",fines.all\n"
		}
		l.run("grant", "-f", File("staff.csv", sheet)).Succeeded()
		l.Lookups.Store(0)

		Expect(strings.Count(l.run("who-can", "fines.all").Succeeded(), " Reader\n")).To(Equal(130))
		Expect(l.Lookups.Load()).To(BeEquivalentTo(3))
	})

	DescribeTable("is shown by id, with one warning,", func(takeAway func()) {
		takeAway()
		result := l.run("who-can", "fines.get")

		Expect(result.Succeeded()).To(And(ContainSubstring(bob), Not(ContainSubstring("USERNAME"))))
		Expect(result.Err).To(MatchRegexp(`^warning: people are shown by id, .*\n$`))
		Expect(l.run("can-i", "ann", "desk")).To(failure("mod-users"))
	},
		Entry("without the right to read mod-users", func() { l.holds = nil }),
		Entry("without mod-users", func() { l.Status.Store(http.StatusNotFound) }),
		Entry("while mod-users fails", func() { l.Status.Store(http.StatusUnauthorized) }),
	)
})

var _ = Describe("compare", func() {
	var l *library
	BeforeEach(func() { l = newLibrary() })

	DescribeTable("shows what only one side has", func(a, b, want string) {
		Expect(l.run("compare", a, b).Succeeded()).To(Equal(want))
	},
		Entry("of two users", "ann", "bob", "Only ann (ANN Reader):\n  Shift lead (directly)\n  fines.waive\nBoth have 2 other permissions.\n"),
		Entry("of two sets", "desk", "fines.all", "Only fines.all:\n  fines.waive (directly)\n  ghost (directly)\nBoth have 1 other permission.\n"),
		Entry("of a set and one that contains it", "desk", "Shift lead", "Only Shift lead:\n  fines.waive (directly)\nBoth have 2 other permissions.\n"),
		Entry("of a user and a set", "bob", "desk", "Both have the same 2 permissions.\n"),
		Entry("of someone with no record", "nico", "bob", "Only bob (BOB Reader):\n  desk (directly)\n  fines.get (directly)\nBoth have 0 other permissions.\n"),
	)

	It("asks which is meant if a word is both a user and a set", func() {
		l.PutSet("bob")

		Expect(l.run("compare", "bob", "ann")).To(failure("user: or set:"))
		Expect(l.run("compare", "user:bob", "set:bob").Succeeded()).To(ContainSubstring("Only bob (BOB Reader)"))
	})
})

var _ = Describe("The habits", func() {
	It("take the address and the tenant from the environment", func(ctx SpecContext) {
		GinkgoT().Setenv("FOLIO_PERMS_URL", newLibrary().URL)
		Expect(Run(ctx, "", "can-i", ann, "desk")).To(failure("Tenant must be set"))
		GinkgoT().Setenv("FOLIO_PERMS_TENANT", "diku")
		Expect(Run(ctx, "", "can-i", ann, "desk").Succeeded()).To(Equal("yes\n"))
	})

	It("include --version", func(ctx SpecContext) {
		Expect(Run(ctx, "", "--version")).To(Equal(Run(ctx, "", "version")))
	})
})
