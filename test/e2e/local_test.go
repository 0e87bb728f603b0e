package e2e_test

import (
	"context"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/controlplane"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

var _ = Describe("folio-perms local", func() {
	var folder string
	BeforeEach(func() { folder = GinkgoT().TempDir() })
	start := func(flags ...string) *harness.Process {
		cmd := command(binary, append([]string{"local"}, flags...)...)
		cmd.Dir = folder
		p := healthy(launch(cmd))
		Eventually(logOf).WithArguments(p).Should(ContainSubstring("Ctrl-C stops it"))
		return p
	}
	controlPlane := func() (pids []int) {
		for _, file := range Must(filepath.Glob(filepath.Join(folder, ".folio-perms", "*.pid"))) {
			pids = append(pids, Must(strconv.Atoi(string(Must(os.ReadFile(file))))))
		}
		return pids
	}

	DescribeTable("passes an API suite", func(setting string) {
		needReplay()
		replay(start("--pack", setting).URL)
	}, Entry("unpacked", ""), Entry("packed", "users,modules"))

	It("prints lines that work, refuses a second on its folder, and leaves no process after Ctrl-C", func(ctx SpecContext) {
		p := start()
		lines := regexp.MustCompile(`curl '(.*)'\n +(.*)\n`).FindStringSubmatch(logOf(p))
		Expect(harness.Fetch(ctx, lines[1])).To(ContainSubstring("lending.loans.post"))
		kubectl := command("sh", "-c", lines[2]+" --cache-dir kubectl-cache")
		kubectl.Dir = folder
		Expect(output(kubectl)).To(MatchRegexp(`circulation-desk +True`))

		second, err := command(binary, "local", "--dir", filepath.Join(folder, ".folio-perms"), "--listen", "127.0.0.1:0").CombinedOutput()
		Expect(err).To(MatchError("exit status 2"))
		Expect(string(second)).To(ContainSubstring("already running"))

		Expect(p.Signal(syscall.SIGINT)).To(Succeed())
		Expect(p.Wait()).To(Succeed())
		Expect(controlPlane()).To(And(HaveLen(2), HaveEach(WithTransform(func(pid int) error { return syscall.Kill(pid, 0) }, MatchError(syscall.ESRCH)))))
	})

	It("is joined by a serve that is given only its kubeconfig and an address", func() {
		first := NewAPI(start().URL, "diku")
		second := NewAPI(healthy(launch(command(binary, "serve", "--kubeconfig", filepath.Join(folder, ".folio-perms", "kubeconfig")))).URL, "diku")
		for i := range 20 {
			first.CreateUser(UserID(i), "reference-desk")
			Expect(second.Granted(UserID(i))).To(ConsistOf("reference-desk"))
		}
	})

	It("comes back from kill -9 with what it acknowledged, and does not load the sample again", func() {
		p := start()
		api := NewAPI(p.URL, "diku")
		api.CreateUser(ann, "circulation-desk")
		Expect(api.TryDeleteSet("circulation-lead")).To(Answer(http.StatusNoContent))
		before := api.State()
		Expect(p.Kill()).To(Succeed())

		Expect(NewAPI(start().URL, "diku").State()).To(Equal(before))
	})
})

var _ = Describe("folio-perms serve", func() {
	It("says what to apply when the CRDs are missing, and runs once they are", func() {
		bare := Must(controlplane.Start(context.Background(), controlplane.Options{Dir: GinkgoT().TempDir(), Throwaway: true}))
		DeferCleanup(bare.Stop)
		refusal, err := command(binary, "serve", "--kubeconfig", bare.Kubeconfig, "--listen", "127.0.0.1:0").CombinedOutput()
		Expect(err).To(MatchError("exit status 2"))
		Expect(string(refusal)).To(ContainSubstring("folio-perms crds | kubectl apply --server-side -f -"))

		cluster := Cluster{Cluster: bare}
		cluster.Kubectl(output(command(binary, "crds")), strings.Fields("apply --server-side -f -")...)
		Eventually(cluster.TryKubectl).WithArguments("", "get", "--raw", "/apis/perms.folio.org/v1alpha1").
			Should(And(ContainSubstring(`"Permission"`), ContainSubstring(`"PermissionUser"`), ContainSubstring(`"PermissionModule"`)))
		healthy(launch(command(binary, "serve", "--kubeconfig", bare.Kubeconfig)))
	})
})
