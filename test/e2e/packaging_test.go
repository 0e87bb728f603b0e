package e2e_test

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	appsv1 "k8s.io/api/apps/v1"

	"github.com/folioperms/folio-perms/internal/okapi"
	. "github.com/folioperms/folio-perms/test/fixture"
)

func helmTemplate(values string) *exec.Cmd {
	cmd := command("go", "tool", "-modfile=hack/tools/helm.mod", "helm", "template", "folio-perms", "charts/folio-perms",
		"--namespace", Home, "--kube-version", "1.37.2", "--values", File("values.yaml", values))
	cmd.Dir = Path(".")
	return cmd
}

const allValues = `
replicas: 3
image: {repository: example.org/folio-perms, tag: "1"}
imagePullSecrets: [{name: pull}]
tenants: [diku, east_1]
createNamespaces: false
maxStaleness: 30s
extraArgs: [--peer-wait=1s]
okapi: {namespace: okapi, podLabels: {app: okapi, app.kubernetes.io/name: null}}
networkPolicy: {restFrom: [{podSelector: {}}], metricsFrom: [{namespaceSelector: {}}]}
podAnnotations: {note: "a: b"}
nodeSelector: {pool: folio}
tolerations: [{operator: Exists}]
priorityClassName: high
`

var _ = DescribeTable("The API server accepts, under the restricted pod security standard,", func(manifests func() string) {
	cluster := StartCluster(0)
	cluster.Kubectl("", "label", "namespace", Home, "pod-security.kubernetes.io/warn=restricted")
	cluster.Kubectl(manifests(), "apply", "--server-side", "--force-conflicts", "--validate=strict", "--warnings-as-errors", "-f", "-")
	get := func(args ...string) string {
		return cluster.Kubectl("", append([]string{"get", "-n", Home}, args...)...)
	}
	Expect(get("poddisruptionbudget,networkpolicy", "-o", "name")).To(And(ContainSubstring("poddisruptionbudget"), ContainSubstring("networkpolicy")))

	By("labelling the Service with the module id that Okapi looks for")
	Expect(get("service", "folio-perms", "-o", `jsonpath={.metadata.labels.app\.kubernetes\.io/name}-{.metadata.labels.app\.kubernetes\.io/version} {.spec.ports[*].name}`)).
		To(Equal(Decode[okapi.Descriptor](okapi.OwnDescriptor).ID + " http"))

	By("passing flags that the binary has")
	container := Decode[appsv1.Deployment]([]byte(get("deployment", "folio-perms", "-o", "json"))).Spec.Template.Spec.Containers[0]
	Expect(output(command(binary, append(container.Args, "--help")...))).To(ContainSubstring("Runs one replica"))
	Expect(container.SecurityContext.ReadOnlyRootFilesystem).To(HaveValue(BeTrue()))
},
	Entry("the chart", func() string { return output(helmTemplate("")) }),
	Entry("the chart with every value set", func() string { return output(helmTemplate(allValues)) }),
	Entry("the kustomize output", func() string { return plane.Kubectl("", "kustomize", Path("config/default")) }),
)

var _ = Describe("The chart", func() {
	It("keeps its CRDs through an uninstall", func() {
		Expect(strings.Count(output(helmTemplate("")), "helm.sh/resource-policy: keep")).To(Equal(3))
	})

	DescribeTable("refuses", func(values, cause string) {
		refusal, err := helmTemplate(values).CombinedOutput()
		Expect(err).To(HaveOccurred())
		Expect(string(refusal)).To(ContainSubstring(cause))
	},
		Entry("a misspelt value", "replica: 2", "replica"),
		Entry("a malformed tenant", "tenants: [a-b]", "tenants"),
		Entry("a policy that would admit every pod as Okapi", "okapi: {podLabels: null}", "podLabels"),
		Entry("a policy that would be off by omission", "networkPolicy: {enabled: null}", "enabled"),
	)
})

var _ = Describe("A copy of the source", Ordered, func() {
	var source string
	BeforeAll(func() {
		source = GinkgoT().TempDir()
		for _, name := range []string{"api", "cmd", "config", "docs", "hack", "internal"} {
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
})
