package e2e_test

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"k8s.io/client-go/tools/clientcmd"
	"sigs.k8s.io/yaml"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("The page of everyday tasks", Ordered, func() {
	var folder, address string
	var env []string
	shell := func(script string) string {
		GinkgoHelper()
		cmd := command("bash", "-e", "-o", "pipefail", "-c", script)
		cmd.Dir, cmd.Env = folder, env
		return output(cmd)
	}

	BeforeAll(func() {
		folder = GinkgoT().TempDir()
		Expect(os.CopyFS(filepath.Join(folder, "examples"), os.DirFS(Path("examples")))).To(Succeed())
		data := filepath.Join(folder, ".folio-perms")
		local := healthy(launch(command(binary, "local", "--dir", data)))
		Eventually(logOf).WithArguments(local).Should(ContainSubstring("Ctrl-C stops it"))

		address = local.URL
		config, production := Must(clientcmd.LoadFromFile(filepath.Join(data, "kubeconfig"))), Must(clientcmd.LoadFromFile(plane.Kubeconfig))
		context := production.Contexts[production.CurrentContext]
		config.Clusters["production"], config.AuthInfos["production"] = production.Clusters[context.Cluster], production.AuthInfos[context.AuthInfo]
		context.Cluster, context.AuthInfo = "production", "production"
		config.Contexts["test"], config.Contexts["production"] = config.Contexts[config.CurrentContext], context
		Expect(clientcmd.WriteToFile(*config, filepath.Join(folder, "kubeconfig"))).To(Succeed())
		plane.Kubectl("", "create", "namespace", "folio-diku")
		env = []string{
			"PATH=" + filepath.Dir(binary) + ":" + data + ":" + os.Getenv("PATH"), "HOME=" + folder, "RUNNER_TEMP=" + folder,
			"KUBECONFIG=" + filepath.Join(folder, "kubeconfig"), "FOLIO_PERMS_URL=" + local.URL,
		}
	})

	follow := func(page string) {
		blocks := regexp.MustCompile("(?s)```(sh|console)\n(.*?)```").FindAllStringSubmatch(string(Must(os.ReadFile(Path(page)))), -1)
		Expect(blocks).NotTo(BeEmpty())
		for _, block := range blocks {
			if block[1] == "sh" {
				shell(block[2])
				continue
			}
			for _, step := range strings.Split("\n"+block[2], "\n$ ")[1:] {
				line, shown, _ := strings.Cut(step, "\n")
				Expect(strings.TrimSpace(shell(line))).To(Equal(strings.TrimSpace(shown)), line)
			}
		}
	}

	It("has commands that run, and print what it shows", func() {
		follow("docs/tasks.md")

		Expect(plane.Kubectl("", "get", "perm", "-n", "folio-diku", "-o", "name")).To(ContainSubstring("circulation-lead"))
		Expect(shell("cat comment.md")).To(ContainSubstring("- new: `evening-desk`"))
	})

	It("links to a job whose checks need no cluster and no server", func() {
		var workflow struct {
			Jobs map[string]struct {
				Steps []struct{ Run string }
			}
		}
		Expect(yaml.Unmarshal(Must(os.ReadFile(Path("examples/gitops/.github/workflows/permissions.yaml"))), &workflow)).To(Succeed())
		shell("rm comment.md; mkdir -p examples/gitops/target/base; folio-perms export --tenant diku --all --skip-empty-users > examples/gitops/target/base/diku.yaml")

		for _, step := range workflow.Jobs["check"].Steps {
			if strings.HasPrefix(step.Run, "folio-perms ") {
				shell("unset FOLIO_PERMS_URL; export KUBECONFIG=none; cd examples/gitops; " + step.Run)
			}
		}
		Expect(shell("cat comment.md")).To(HavePrefix("### Tenant `diku`"))
	})

	It("is in colour on a terminal, unless NO_COLOR is set", func() {
		if _, err := exec.LookPath("script"); err != nil || runtime.GOOS != "linux" {
			Skip("util-linux's script gives the command its terminal")
		}
		onTerminal := func(line string) string { return shell("script -qec '" + line + "' /dev/null") }

		Expect(onTerminal("folio-perms can-i dana lending.view")).To(ContainSubstring("\x1b[32myes"))
		Expect(onTerminal("NO_COLOR=1 folio-perms can-i dana lending.view")).To(Equal("yes\r\n"))
		Expect(onTerminal("folio-perms revoke -f examples/students.csv")).To(MatchRegexp(`writing +\d+% \|`))
	})

	It("is followed by the page of dates and rules, whose commands do too", func() {
		Expect(NewAPI(address, "diku").Call(http.MethodDelete, "/perms/users/66666666-6666-4666-8666-000000000001?indexField=userId", "")).To(Answer(http.StatusNoContent))
		follow("docs/dates-and-rules.md")
	})
})
