package browser_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/proto"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
)

const patience = 30 * time.Second

// tab is one page of the browser, with cookies of its own. A spec fails if its console has had an error.
type tab struct {
	*rod.Page
	session *rod.Browser
	// expectsRefusals lets Chromium's own note of a failed request pass.
	expectsRefusals bool

	mu     sync.Mutex
	errors []string
}

func newTab() *tab {
	session := Must(browser.Incognito())
	t := &tab{Page: Must(session.Page(proto.TargetCreateTarget{})), session: session}
	t.resize(1200, 760)
	Expect(proto.EmulationSetTimezoneOverride{TimezoneID: "UTC"}.Call(t)).To(Succeed())
	Expect(proto.EmulationSetFocusEmulationEnabled{Enabled: true}.Call(t)).To(Succeed())
	go t.EachEvent(
		func(e *proto.RuntimeExceptionThrown) { t.note(JSON(e.ExceptionDetails)) },
		func(e *proto.RuntimeConsoleAPICalled) { t.note(JSON(e.Args)) },
		func(e *proto.LogEntryAdded) { t.note(e.Entry.Text + " " + e.Entry.URL) },
	)()
	DeferCleanup(func() {
		Expect(session.Close()).To(Succeed())
		Expect(slices.DeleteFunc(t.takeErrors(), func(e string) bool { return t.expectsRefusals && strings.HasPrefix(e, "Failed to load resource") })).To(BeEmpty())
	})
	return t
}

func (t *tab) note(message string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.errors = append(t.errors, message)
}

func (t *tab) takeErrors() (taken []string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	taken, t.errors = t.errors, nil
	return taken
}

func (t *tab) resize(width, height int) {
	Expect(t.SetViewport(&proto.EmulationSetDeviceMetricsOverride{Width: width, Height: height, DeviceScaleFactor: 1})).To(Succeed())
}

// evaluate is exempt from the page's Content-Security-Policy, as the console is.
func evaluate[T any](t *tab, expression string) T {
	GinkgoHelper()
	reply := Must(proto.RuntimeEvaluate{Expression: expression, AwaitPromise: true, ReturnByValue: true}.Call(t.Timeout(4 * patience)))
	Expect(reply.ExceptionDetails).To(BeNil())
	return Decode[T]([]byte(reply.Result.Value.JSON("", "")))
}

// open loads an address anew, and notes in the report how long it took to show.
func (t *tab) open(address string) {
	GinkgoHelper()
	Expect(t.Navigate("about:blank")).To(Succeed())
	Expect(t.Navigate(address)).To(Succeed())
	Must(t.Timeout(patience).Element(`main[aria-busy="false"]`))
	AddReportEntry("shown after", fmt.Sprintf("%.0f ms: %.60s", evaluate[float64](t, "performance.now()"), evaluate[string](t, "document.title")), ReportEntryVisibilityFailureOrVerbose)
}

// text is what the view shows once it has loaded, with single blanks between its words.
func (t *tab) text() string {
	return strings.Join(strings.Fields(evaluate[string](t, `document.querySelector('main[aria-busy="false"]')?.innerText ?? ""`)), " ")
}

func (t *tab) shows(words ...string) {
	GinkgoHelper()
	for _, word := range words {
		Eventually(t.text).Should(ContainSubstring(word))
	}
}

func (t *tab) count(selector string) int {
	return evaluate[int](t, "document.querySelectorAll("+JSON(selector)+").length")
}

// click takes a link or button by the start of its accessible name.
func (t *tab) click(name string) {
	GinkgoHelper()
	find := rod.Eval(`name => [...document.querySelectorAll('main[aria-busy="false"] :is(a, button)')].find(e => (e.ariaLabel ?? e.textContent).startsWith(name)) ?? null`, name)
	Expect(Must(t.Timeout(patience).ElementByJS(find)).Click(proto.InputMouseButtonLeft, 1)).To(Succeed())
}

func (t *tab) fill(selector, text string) {
	GinkgoHelper()
	field := Must(t.Timeout(patience).Element(selector))
	Expect(field.SelectAllText()).To(Succeed())
	Expect(field.Input(text)).To(Succeed())
}

func (t *tab) focused() string {
	return evaluate[string](t, "document.activeElement.ariaLabel ?? document.activeElement.textContent")
}

// reach presses Tab until the focus is on what has a name, and then Enter.
func (t *tab) reach(name string) {
	GinkgoHelper()
	Eventually(func() string {
		Expect(t.Keyboard.Type(input.Tab)).To(Succeed())
		return t.focused()
	}).Should(HavePrefix(name))
	Expect(t.Keyboard.Type(input.Enter)).To(Succeed())
}

func (t *tab) download(button string) []byte {
	GinkgoHelper()
	dir := GinkgoT().TempDir()
	wait := t.session.Timeout(patience).WaitDownload(dir)
	t.click(button)
	return Must(os.ReadFile(filepath.Join(dir, wait().GUID)))
}

func (t *tab) colours(scheme string) {
	Expect(proto.EmulationSetEmulatedMedia{Features: []*proto.EmulationMediaFeature{{Name: "prefers-color-scheme", Value: scheme}}}.Call(t)).To(Succeed())
}

func (t *tab) screenshot(path string) {
	Expect(os.WriteFile(path, Must(t.Screenshot(true, nil)), 0o600)).To(Succeed())
}

// isSound holds the view against axe-core, wide and light, and then narrow and dark. $SCREENSHOTS names a folder for pictures of both.
func (t *tab) isSound(name string) {
	GinkgoHelper()
	evaluate[bool](t, "if (!window.axe) {"+string(Must(os.ReadFile(Path("hack/web/node_modules/axe-core/axe.min.js"))))+"\n}; true")
	for _, look := range []struct {
		scheme string
		width  int
	}{{"dark", 380}, {"light", 1200}} {
		t.colours(look.scheme)
		t.resize(look.width, 760)
		Expect(evaluate[[]string](t, `axe.run({preload: false}).then(r => r.violations.filter(v => ["serious", "critical"].includes(v.impact))
			.map(v => v.id + ": " + v.nodes[0].html + " " + v.nodes[0].failureSummary))`)).To(BeEmpty(), "%s, %s", name, look.scheme)
		Expect(evaluate[int](t, "document.documentElement.scrollWidth")).To(BeNumerically("<=", look.width), "%s scrolls sideways", name)
		if dir := os.Getenv("SCREENSHOTS"); dir != "" {
			t.screenshot(filepath.Join(dir, name+"-"+look.scheme+".png"))
		}
	}
}
