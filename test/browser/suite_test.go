package browser_test

import (
	"os"
	"testing"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/launcher"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var browser *rod.Browser

func TestBrowser(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(patience)
	RunSpecs(t, "browser")
}

var _ = BeforeSuite(func() {
	program, found := launcher.LookPath()
	Expect(found).To(BeTrue(), "these tests need Chromium or Chrome")
	start := launcher.New().Bin(program).Leakless(false).NoSandbox(os.Geteuid() == 0).UserDataDir(GinkgoT().TempDir()).
		Set("no-proxy-server").Set("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
	browser = rod.New().ControlURL(Must(start.Launch())).NoDefaultDevice()
	Expect(browser.Connect()).To(Succeed())
	DeferCleanup(func() {
		Expect(browser.Close()).To(Succeed())
		start.Cleanup()
	})
})
