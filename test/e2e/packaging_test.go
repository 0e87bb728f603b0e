package e2e_test

import (
	"debug/elf"
	"os"
	"path/filepath"
	"regexp"
	"runtime"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("A copy of the source", Ordered, func() {
	var source string
	BeforeAll(func() {
		source = GinkgoT().TempDir()
		for _, name := range []string{"api", "charts", "cmd", "config", "docs", "examples", "hack", "internal"} {
			Expect(os.CopyFS(filepath.Join(source, name), os.DirFS(Path(name)))).To(Succeed())
		}
		output(command("cp", Path("Makefile"), Path("README.md"), Path("go.mod"), Path("go.sum"), source))
	})
	run := func(script string, env ...string) {
		cmd := command("sh", "-c", script)
		cmd.Dir, cmd.Env = source, append(os.Environ(), env...)
		output(cmd)
	}

	It("builds a static, stamped binary with the Dockerfile's command", func() {
		build := regexp.MustCompile(`(?m)^RUN (.*make build.*)$`).FindSubmatch(Must(os.ReadFile(Path("Dockerfile"))))
		run(string(build[1]), "TARGETOS=linux", "TARGETARCH="+runtime.GOARCH, "VERSION=v9.8.7")
		built := Must(elf.Open(filepath.Join(source, "bin", "folio-perms")))
		DeferCleanup(built.Close)
		Expect(built.Progs).NotTo(ContainElement(HaveField("Type", elf.PT_INTERP)))
		Expect(os.ReadFile(filepath.Join(source, "bin", "folio-perms"))).To(ContainSubstring("v9.8.7"))
	})

	It("makes an archive whose local runs with no Go and no cache", func() {
		run("make dist VERSION=v9.8.7 && mkdir unpacked && tar -xzf dist/*.tar.gz -C unpacked --strip-components=1")
		unpacked := filepath.Join(source, "unpacked", "folio-perms")
		Expect(output(command(unpacked, "version"))).To(ContainSubstring("v9.8.7"))

		local := command(unpacked, "local", "--dir", GinkgoT().TempDir())
		local.Env = []string{"HOME=" + GinkgoT().TempDir(), "PATH="}
		p := healthy(launch(local))
		Eventually(NewAPI(p.URL, "diku").State).Should(ContainElement("circulation-desk > lending.checkout"))
		Expect(p.Stop()).To(Succeed())
	})

	It("has put in that archive all that its docs link to", func() {
		Expect(brokenLinks(filepath.Join(source, "unpacked"))).To(BeEmpty())
	})
})
