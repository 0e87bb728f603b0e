package e2e_test

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/util/intstr"

	. "github.com/folioperms/folio-perms/test/fixture"
)

// okapiPoll is the default of Okapi's kube_refresh_interval.
const okapiPoll = 30 * time.Second

var _ = It("Two replicas of the image, started as the chart says, pass their probes and serve", func() {
	if runtime.GOOS != "linux" {
		Skip("bubblewrap needs Linux")
	}
	Expect(exec.LookPath("bwrap")).Error().NotTo(HaveOccurred(), "install bubblewrap")
	archive := filepath.Join(GinkgoT().TempDir(), "image.tar")
	// Another architecture could not run here, and would compile every dependency again.
	output(command("make", "-C", Path("."), "image", "VERSION=v9.8.7", "ARCHES="+runtime.GOARCH, "IMAGE=", "IMAGE_FILE="+archive))
	image := unpackImage(archive)
	Expect(output(command(filepath.Join(image.root, "folio-perms"), "version"))).To(ContainSubstring("v9.8.7"))

	cluster, manifests := StartCluster(0), output(helmTemplate(""))
	spec := deploymentIn(manifests).Spec.Template.Spec
	pods := []*pod{startPod(cluster, image, spec), startPod(cluster, image, spec)}
	for _, p := range pods {
		healthy(p.Process)
		for _, probe := range []*corev1.Probe{p.container.StartupProbe, p.container.LivenessProbe, p.container.ReadinessProbe} {
			Eventually(p.probe(probe)).Should(Succeed())
		}
		Expect(p.procFile("uid_map")).To(MatchRegexp(`^\s*65532\s`))
		Expect(p.procFile("status")).To(MatchRegexp(`CapEff:\s+0+\n`))
		Expect(p.procFile("mounts")).To(MatchRegexp(`(?m)^\S+ / \S+ ro,`))
		Eventually(func() (float64, error) { return Metric(p.address(intstr.FromString("metrics")), "folio_perms_peers") }).Should(BeEquivalentTo(1))
	}

	By("showing a write to one on the other, behind every Service")
	id, leaving := NewTenantID(), pods[1]
	writer := NewAPI(pods[0].URL, id).Enable()
	writer.PutSet("desk")
	writer.CreateUser(ann, "desk")
	serves := func() {
		for _, service := range objectsIn[corev1.Service](manifests, "Service") {
			Expect(NewAPI("http://"+leaving.address(service.Spec.Ports[0].TargetPort), id).Held(ann)).To(ConsistOf("desk"))
		}
	}
	serves()

	By("answering after SIGTERM until Okapi has polled again, and ending within the grace period")
	deadline := time.Now().Add(time.Duration(*spec.TerminationGracePeriodSeconds) * time.Second)
	Expect(syscall.Kill(leaving.pid, syscall.SIGTERM)).To(Succeed())
	Eventually(leaving.probe(leaving.container.ReadinessProbe)).ShouldNot(Succeed())
	Consistently(func(Gomega) { serves() }, okapiPoll+time.Second, 250*time.Millisecond).Should(Succeed())
	Eventually(leaving.Exited, time.Until(deadline)).Should(BeTrue())
	Expect(leaving.Wait()).To(Succeed())
})
