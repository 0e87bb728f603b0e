// Package e2e_test runs bin/folio-perms in processes of its own, on a real control plane. "make test-e2e" builds it first.
package e2e_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"

	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

var (
	binary string
	plane  Cluster

	ann, bob = UserID(1), UserID(2)
)

func TestSuite(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(time.Minute)
	SetDefaultEventuallyPollingInterval(25 * time.Millisecond)
	// Ginkgo's summary gives no causes, and the end of a long log is often all that is shown.
	ReportAfterSuite("causes", func(report Report) {
		for _, spec := range report.SpecReports {
			if spec.Failed() {
				cause := strings.Join(strings.Fields(spec.Failure.Message), " ")
				t.Cleanup(func() { t.Logf("%s: %.600s", spec.Failure.Location, cause) })
			}
		}
	})
	RunSpecs(t, "e2e")
}

var _ = BeforeSuite(func() {
	ctrllog.SetLogger(GinkgoLogr)
	binary = Path("bin/folio-perms")
	Expect(binary).To(BeARegularFile(), "run make test-e2e")
	plane = StartCluster(0)
})

func command(name string, args ...string) *exec.Cmd {
	return exec.CommandContext(context.Background(), name, args...)
}

// output returns what a command that must succeed wrote to stdout.
func output(cmd *exec.Cmd) string {
	GinkgoHelper()
	var complaints strings.Builder
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	Expect(err).NotTo(HaveOccurred(), "%s%s", out, complaints.String())
	return string(out)
}

// launch starts a server that lasts at most as long as the spec.
func launch(cmd *exec.Cmd) *harness.Process {
	return endWithSpec(Must(harness.Launch(context.Background(), GinkgoT().TempDir(), cmd)))
}

func endWithSpec(p *harness.Process) *harness.Process {
	DeferCleanup(func() {
		Expect(p.Kill()).To(Succeed())
		if CurrentSpecReport().Failed() {
			GinkgoWriter.Println(logOf(p))
		}
	})
	return p
}

func healthy(p *harness.Process) *harness.Process {
	GinkgoHelper()
	Expect(p.AwaitHealthy(context.Background())).To(Succeed())
	return p
}

func logOf(p *harness.Process) string { return string(Must(os.ReadFile(p.Log))) }

// replica is "folio-perms serve" as the chart's service account, behind a proxy of its own.
type replica struct {
	*harness.Process
	proxy                  *harness.Proxy
	metrics, probes, peers string
}

// packs is what the tenants of the running spec's servers pack.
var packs string

// describeBothWays has its specs run with tenants that pack nothing, and again with ones that pack all they can.
func describeBothWays(text string, specs func()) bool { //nolint:unparam // as Describe, so that it can stand in a var
	return DescribeTableSubtree(text, func(setting string) {
		BeforeEach(func() {
			packs = setting
			DeferCleanup(func() { packs = "" })
		})
		specs()
	}, Entry("unpacked", ""), Entry("packed", "users,modules"))
}

func launchReplica(on Cluster, flags ...string) *replica {
	r := &replica{
		proxy: on.ProxyFor("folio-perms"), metrics: Must(harness.FreeAddress(context.Background())), probes: Must(harness.FreeAddress(context.Background())),
	}
	r.peers = Must(harness.FreeAddress(context.Background()))
	kubeconfig := filepath.Join(GinkgoT().TempDir(), "kubeconfig")
	Expect(r.proxy.WriteKubeconfig(kubeconfig, Home)).To(Succeed())
	// The next spec is not to meet this replica as a dead peer or leader.
	DeferCleanup(func() { on.Kubectl("", "delete", "leases", "--all", "-n", Home) })
	r.Process = launch(command(binary, append([]string{
		"serve", "--pack", packs, "--kubeconfig", kubeconfig, "--metrics-bind-address", r.metrics, "--health-probe-bind-address", r.probes, "--peer-listen", r.peers,
	}, flags...)...))
	return r
}

func startReplica(flags ...string) *replica {
	GinkgoHelper()
	r := launchReplica(plane, flags...)
	healthy(r.Process)
	return r
}

// startPair returns two replicas, and a new tenant as each of them serves it.
func startPair(flags ...string) (replicas [2]*replica, apis [2]API) {
	GinkgoHelper()
	id := NewTenantID()
	for i := range replicas {
		replicas[i] = startReplica(flags...)
		apis[i] = NewAPI(replicas[i].URL, id).Enable()
	}
	return replicas, apis
}

func (r *replica) metric(name string, labels ...string) func() (float64, error) {
	return func() (float64, error) { return Metric(r.metrics, "folio_perms_"+name, labels...) }
}

func (r *replica) ready() error {
	_, err := harness.Fetch(context.Background(), "http://"+r.probes+"/readyz")
	return err
}

// leaderOf waits for one of the replicas to lead, and returns its place.
func leaderOf(replicas [2]*replica) (leader int) {
	GinkgoHelper()
	Eventually(func() (leaders float64) {
		for i, r := range replicas {
			if Must(r.metric("leader")()) == 1 {
				leader, leaders = i, leaders+1
			}
		}
		return leaders
	}).Should(BeEquivalentTo(1))
	return leader
}

// replay runs the API suite that REPLAY names, a command that takes --url once for each server.
func replay(urls ...string) {
	GinkgoHelper()
	args := strings.Fields(os.Getenv("REPLAY"))
	for _, url := range urls {
		args = append(args, "--url", url)
	}
	GinkgoWriter.Println(output(command(args[0], args[1:]...)))
}

func needReplay() {
	if os.Getenv("REPLAY") == "" {
		Skip("REPLAY names no API suite")
	}
}
