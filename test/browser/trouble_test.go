package browser_test

import (
	"net/http"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/usertext"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("Names full of markup", func() {
	const markup = `<img/src=x/onerror=alert(1)>"'</a><script>alert(2)</script>&amp;#?x=javascript:%zz`

	It("stay text in every view", func() {
		p, long := newPlatform(Person(UserID(1), markup, "1")), strings.Repeat("W", 200)
		p.putSet(markup, "\u202E"+markup, "__proto__", long, markup+".gone")
		p.putSet("__proto__", markup)
		p.putSet(long, long)
		p.putUser(1, markup)
		t := p.adminsTab()

		for name, address := range map[string]string{
			"overview": p.at(""), "search": p.at("", "q", markup), "person": p.at("person", "id", UserID(1), "why", long, "filter", markup),
			"set": p.at("permission", "name", markup), "compare": p.at("compare", "a", "set:"+markup, "b", "set:__proto__"),
		} {
			t.open(address)
			Expect(t.text()).To(And(ContainSubstring(markup), Not(ContainSubstring("Try again"))), name)
			Expect(t.count(`main :is(img, script, [onerror], a:not([href^="#/"]))`)).To(BeZero(), name)
			t.isSound("markup-" + name)
		}
		t.open(p.at("", "q", markup))
		t.shows("People 1")
	})

	DescribeTable("let no set pass for another permission", func(name, title string) {
		p := newPlatform()
		p.putSet("view", "View")
		p.putSet(name, title, "view")
		p.putUser(1, name)
		t := p.adminsTab()

		t.open(p.at("permission", "name", "view"))
		t.shows("Through " + title + " (" + name + ")")
	}, Entry("by its display name", "mine", "View"), Entry("with a character that cannot be seen", UserID(7), "Vi\u200bew"))

	It("could not become script if the page had a fault", func() {
		p := newPlatform()
		t := p.adminsTab()
		t.open(p.at(""))

		Expect(evaluate[string](t, `try { document.body.innerHTML = "<b>"; "parsed" } catch (e) { e.message }`)).To(ContainSubstring("TrustedHTML"))
		Eventually(t.takeErrors).Should(ContainElement(ContainSubstring("TrustedHTML")))
	})

	It("become no formula in the CSV, by the rule of the command report", func() {
		names := []string{"=1+1", " \u200b@a", "a;-b", "a\t\"+c", "＝x", "a-b", "==x", ";;=x", "a\x1b[2Jb"}
		p := newPlatform()
		p.putSet("desk", "Desk")
		for n, name := range names {
			p.People = append(p.People, Person(UserID(n), name, ""))
			p.putUser(n, "desk")
		}
		t := p.adminsTab()
		t.open(p.at("permission", "name", "desk"))

		rows := readCSV(t.download("Download CSV"))
		for n, name := range names {
			Expect(rows[n+1][1]).To(Equal(usertext.Cell(name)))
		}
	})
})

var _ = Describe("The explorer says clearly", func() {
	var p *platform
	var t *tab
	BeforeEach(func() {
		p, t = newPlatform(Person(UserID(1), "ann", "1")), newTab()
		t.expectsRefusals = true
		p.putSet("desk", "Desk")
		p.putUser(1, "desk")
	})
	signIn := func() { p.signIn(t, Token(UserID(0), ReadsUsers)) }

	DescribeTable("in each view, until that is mended, that", func(cause func(), name string, words ...string) {
		cause()
		for _, address := range []string{p.at(""), p.at("", "q", "desk"), p.at("permission", "name", "desk"), p.at("compare", "a", "set:desk"), p.at("person", "id", UserID(1))} {
			t.open(address)
			t.shows(words...)
		}
		t.isSound(name)

		p.outage.Store(0)
		signIn()
		t.click("Try again")
		t.shows("ANN Reader")
	},
		Entry("the viewer is signed out", func() {}, "signed-out", "You are signed out"),
		Entry("their session has ended", func() { p.signIn(t, "expired") }, "expired", "You are signed out"),
		Entry("they lack a permission", func() { p.signIn(t, "patron") }, "forbidden", "You lack a permission", "perms.users.get"),
		Entry("the service is not ready", func() { signIn(); p.outage.Store(http.StatusServiceUnavailable) }, "unready", "The service is not answering"),
		Entry("Okapi knows no instance of it", func() { signIn(); p.outage.Store(http.StatusNotFound) }, "gone", "The service is not answering"),
	)

	It("that nothing answers at all", func() {
		signIn()
		t.open(p.at("person", "id", UserID(1)))
		p.server.Close()
		t.click("Desk")
		t.shows("The service is not answering")
	})

	It("that people are shown by id, to a viewer who may not read mod-users", func() {
		p.signIn(t, Token(UserID(0))).open(p.at("permission", "name", "desk"))
		t.shows("People are shown and found by id only", ReadsUsers, "Held now by 1 "+UserID(1))
		t.isSound("no-names")
	})

	DescribeTable("that there is nothing at an address", func(view string, pairs ...string) {
		signIn()
		t.open(p.at(view, pairs...))
		t.shows("There is nothing at this address")
	}, Entry(nil, "permission", "name", "typo"), Entry(nil, "person", "id", UserID(9)), Entry(nil, "compare"), Entry(nil, "compare", "a", "person:"+UserID(9)), Entry(nil, "constructor"))
})
