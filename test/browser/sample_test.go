package browser_test

import (
	"context"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/test/harness"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("The explorer of the sample library", Ordered, ContinueOnFailure, func() {
	const hollis, remy = "22222222-2222-4222-8222-222222222222", "33333333-3333-4333-8333-333333333333"
	var page string
	var api API
	var t *tab
	BeforeAll(func(ctx SpecContext) {
		dir, address := GinkgoT().TempDir(), Must(harness.FreeAddress(ctx))
		local := Must(harness.Start(dir, address, exec.CommandContext(context.Background(), Path("bin/folio-perms"), "local", "--dir", filepath.Join(dir, "data"), "--listen", address)))
		DeferCleanup(local.Stop)
		greeting := regexp.MustCompile(`See who can do what at (\S+)`)
		log := func() string { return string(Must(os.ReadFile(local.Log))) }
		Eventually(log).WithTimeout(4 * patience).Should(MatchRegexp(greeting.String()))
		page, api = greeting.FindStringSubmatch(log())[1], NewAPI(local.URL, "diku")
	})
	BeforeEach(func() { t = newTab() })

	It("draws the chains that give a person a permission", Label("screenshot"), func() {
		t.open(page + "#/person?id=" + hollis)
		t.shows("Hollis Head", "Grants 1 Head of circulation", "Effective permissions 11")
		t.click("Why? Lending: see loans")

		t.shows("Head of circulation, which gives Reference desk, which gives Lending: view, which gives Lending: see loans")
		Expect(t.count(".chains .box")).To(Equal(8))
		t.isSound("why")
		if path := os.Getenv("README_SCREENSHOT"); path != "" {
			t.fill("main input", "loans")
			t.shows("Effective permissions 11 Lending: check out")
			evaluate[bool](t, "document.activeElement.blur(), true")
			t.screenshot(path)
		}
	})

	It("opens on an overview, also without the last slash", func() {
		t.open(strings.TrimSuffix(page, "/"))
		t.shows("Broken rules 0 Every rule is kept.", "Grants that end within 14 days 0", "Sets that nobody holds 0", "names in use 0")
		t.isSound("overview")
	})

	It("finds people and permissions with one box, by keyboard alone, and goes back", func() {
		t.open(page)
		Expect(t.InsertText("refer")).To(Succeed())
		t.shows("People 1 Remy Reference remy", "Permissions and sets 1 Reference desk")
		t.isSound("search")

		t.reach("Remy Reference")
		t.shows("Circulation desk circulation-desk from 1 Jul 2099, 00:00 UTC until the end of 31 Aug 2099 · Summer cover not yet begun")
		Expect(t.focused()).To(Equal("Remy Reference"))
		t.isSound("person")

		Expect(t.NavigateBack()).To(Succeed())
		t.shows("Results for “refer”")
		Expect(t.NavigateBack()).To(Succeed())
		t.shows("Broken rules")
	})

	It("suggests what a search may have meant", func() {
		t.open(page + "#/?q=lending.fines.wave")
		t.click("lending.fines.waive")
		t.shows("Permissions and sets 1 Lending: waive fines")
	})

	It("filters a person's permissions, in an address that can be shared", func() {
		t.open(page + "#/person?id=" + remy)
		t.fill("main input", "FINES see")
		Eventually(t.text).ShouldNot(ContainSubstring("loans"))

		t.open(Must(t.Info()).URL)
		Expect(t.text()).To(HaveSuffix("Effective permissions 5 Lending: see fines lending.fines.get Why?"))
	})

	It("shows someone who has no record", func() {
		t.open(page + "#/?q=1005")
		t.click("Nico Newcomer")
		t.shows("no permissions record", "Nothing is granted.")
	})

	It("opens a set's trees on demand, and says who holds it and who owns it", func() {
		t.open(page + "#/permission?name=lending.checkout")
		t.shows("Defined by mod-lending", "Held now by 2 Dana Desk (dana) Through Circulation desk", "Hollis Head (hollis) Through Head of circulation")
		Expect(t.text()).NotTo(ContainSubstring("see fines"))

		t.reach("Contains: Lending: view")
		t.click("Contained in: Circulation desk")
		t.shows("Lending: see fines", "members.getno module defines it", "Head of circulation circulation-lead")
		t.isSound("set")
	})

	It("puts a person and a set side by side", func() {
		t.open(page + "#/person?id=" + remy)
		t.click("Compare with")
		t.fill("main input.wide", "circulation desk")
		t.shows("Permissions and sets 1")
		t.isSound("pick")
		t.click("Circulation desk")

		t.shows("Only Remy Reference has 1 Reference desk reference-desk granted directly", "Only Circulation desk has 4 Lending: check items out and in lending.checkout listed directly", "Both have 4")
		t.isSound("compare")
	})

	It("lists what needs attention", func() {
		Expect(api.TryGrantFor(remy, "lending.fines.waive", time.Time{}, time.Now().Add(time.Hour))).To(Answer(http.StatusNoContent))
		api.PutSet("archives", "lending.view")
		api.Install("mod-maps-1.0.0", "maps.old")
		Expect(api.TryGrant(hollis, "maps.old")).To(Answer(http.StatusOK))
		api.Install("mod-maps-2.0.0", "maps.new")

		t.open(page)
		t.shows("Broken rules 1 violation Only the head of circulation waives fines Remy Reference (remy) holds Lending: waive fines",
			"Grants that end within 14 days 1 Remy Reference (remy) Lending: waive fines until ", "Sets that nobody holds 1 archives", "deprecated Listed by Hollis Head (hollis)")
		t.isSound("attention")
	})
})
