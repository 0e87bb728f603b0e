package e2e_test

import (
	"context"
	"os/exec"
	"regexp"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/controlplane"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("helm install", func() {
	var cluster Cluster
	// StartCluster would install the CRDs, and deleting new ones can stall for minutes.
	BeforeEach(func() {
		cluster = Cluster{Cluster: Must(controlplane.Start(context.Background(), controlplane.Options{Dir: GinkgoT().TempDir(), Throwaway: true, Progress: GinkgoWriter}))}
		DeferCleanup(cluster.Stop)
		cluster.Kubectl("", "create", "namespace", Home)
	})
	release := func(verb string, args ...string) *exec.Cmd {
		return helm(verb, append(args, "--kubeconfig", cluster.Kubeconfig)...)
	}

	It("works in an empty cluster and again after an uninstall, and prints the next steps", func() {
		Expect(output(release("install"))).To(And(
			ContainSubstring("folio-perms cutover --okapi URL --tenant T --username NAME --dry-run\n"), ContainSubstring("add --url http://folio-perms.folio\n"),
			ContainSubstring("docs/okapi.md"), ContainSubstring("app.kubernetes.io/name: okapi"),
		))
		output(helmCommand("uninstall", "folio-perms", "--kubeconfig", cluster.Kubeconfig))
		Expect(strings.Fields(cluster.Kubectl("", "get", "crds", "-o", "name"))).To(HaveLen(5))
		Expect(output(release("install", "--set", "okapi.discovery=false,networkPolicy.enabled=false"))).To(And(
			ContainSubstring("--tenant T --username NAME --url http://folio-perms.folio --dry-run\n"), ContainSubstring("The NetworkPolicy is off"),
		))
	})

	It("keeps removed what a null has removed, through an upgrade with --reuse-values", func() {
		output(release("install", "--values", File("values.yaml", `
crds: {install: false}
okapi: {podLabels: {app: okapi, app.kubernetes.io/name: null}}
resources: {limits: {memory: null}}`)))
		output(release("upgrade", "--reuse-values", "--set", "image.tag=2"))
		Expect(cluster.Kubectl("", "get", "-n", Home, "networkpolicy,deployment", "-o", "jsonpath={..ingress[0].from..matchLabels}{..limits.memory}")).To(Equal(`{"app":"okapi"}`))
	})

	Context("with the CRDs already there", func() {
		var advice string
		BeforeEach(func() {
			cluster.Kubectl(output(command(binary, "crds")), "apply", "--server-side", "-f", "-")
			refusal, err := release("install").CombinedOutput()
			Expect(err).To(HaveOccurred())
			advice = string(refusal)
		})

		It("says how to leave them alone", func() {
			Expect(advice).To(ContainSubstring("--set crds.install=false"))
			Expect(output(release("install", "--set", "crds.install=false"))).To(ContainSubstring("folio-perms crds | kubectl apply"))
		})

		It("says how to hand them over, older ones too", func() {
			const firstColumn = "/spec/versions/0/additionalPrinterColumns/0/name"
			cluster.Kubectl("", "patch", "crd", "permissions.perms.folio.org", "--type=json", "-p", `[{"op": "replace", "path": "`+firstColumn+`", "value": "Outdated"}]`)
			for _, line := range regexp.MustCompile(`(?m)^ +kubectl (.*)$`).FindAllStringSubmatch(advice, -1) {
				cluster.Kubectl("", strings.Fields(line[1])...)
			}
			Expect(advice).To(ContainSubstring("--force-conflicts"))
			output(release("install", "--force-conflicts"))
			Expect(cluster.Kubectl("", "get", "crds", "-o", "yaml")).NotTo(ContainSubstring("Outdated"))
			output(release("upgrade", "--reuse-values", "--set", "image.tag=2"))
		})
	})
})
