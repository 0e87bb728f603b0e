package e2e_test

import (
	"fmt"
	"os"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	appsv1 "k8s.io/api/apps/v1"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"

	. "github.com/folioperms/folio-perms/test/fixture"
)

const allValues = `
replicas: 3
image: {repository: example.org/folio-perms, tag: "1"}
imagePullSecrets: [{name: pull}]
tenants: [diku, east_1]
explorer: {enabled: true}
createNamespaces: false
maxStaleness: 30s
extraArgs: [--peer-wait=1s]
okapi: {refreshInterval: 60s, namespace: okapi, podLabels: {app: okapi, app.kubernetes.io/name: null}}
networkPolicy: {restFrom: [{podSelector: {}}], metricsFrom: [{namespaceSelector: {}}]}
podAnnotations: {note: "a: b"}
nodeSelector: {pool: folio}
tolerations: [{operator: Exists}]
priorityClassName: high
`

const numericValues = `
image: {tag: 20260101}
imagePullSecrets: [{name: 1}]
namespacePrefix: 7
maxStaleness: 30
shutdownDelay: 90
extraArgs: [--peer-wait, 0]
okapi: {refreshInterval: 10, namespace: 2026, podLabels: {release: 20260101, gateway: true}}
podAnnotations: {prometheus.io/port: 8080, prometheus.io/scrape: true}
nodeSelector: {pool: 2}
resources: {requests: {cpu: 0.5}, limits: {cpu: 2, memory: 2000000000}}
tolerations: [{key: spot, value: true, effect: NoExecute, tolerationSeconds: 0}]
priorityClassName: 1000
`

var _ = DescribeTable("The API server accepts, under the restricted pod security standard,", func(manifests func() string) {
	cluster := StartCluster(0)
	cluster.Kubectl("", "label", "namespace", Home, "pod-security.kubernetes.io/warn=restricted")
	cluster.Kubectl(manifests(), "apply", "--server-side", "--force-conflicts", "--validate=strict", "--warnings-as-errors", "-f", "-")
	get := func(args ...string) string {
		return cluster.Kubectl("", append([]string{"get", "-n", Home}, args...)...)
	}
	Expect(get("poddisruptionbudget,networkpolicy", "-o", "name")).To(And(ContainSubstring("poddisruptionbudget"), ContainSubstring("networkpolicy")))

	By("passing flags that the binary has")
	container := Decode[appsv1.Deployment]([]byte(get("deployment", "folio-perms", "-o", "json"))).Spec.Template.Spec.Containers[0]
	Expect(output(command(binary, append(container.Args, "--help")...))).To(ContainSubstring("Runs one replica"))
	Expect(container.SecurityContext.ReadOnlyRootFilesystem).To(HaveValue(BeTrue()))
},
	Entry("the chart", func() string { return output(helmTemplate("")) }),
	Entry("the chart with every value set", func() string { return output(helmTemplate(allValues)) }),
	Entry("the chart with numbers for text", func() string { return output(helmTemplate(numericValues)) }),
	Entry("the kustomize output", func() string { return plane.Kubectl("", "kustomize", Path("config/default")) }),
)

var _ = Describe("The chart", func() {
	It("keeps its CRDs through an uninstall", func() {
		Expect(strings.Count(output(helmTemplate("")), "helm.sh/resource-policy: keep")).To(Equal(5))
	})

	DescribeTable("takes as the image's tag", func(tag string) {
		Expect(deploymentIn(output(helmTemplate("", "--set", "image.tag="+tag))).Spec.Template.Spec.Containers[0].Image).To(Equal("folio-perms:" + tag))
	}, Entry(nil, "2"), Entry(nil, "0"), Entry(nil, "1.10"), Entry(nil, "0123456"), Entry(nil, "20260101120000"))

	It("writes the numbers of a file as they were written, and takes bare durations as seconds", func() {
		pod := deploymentIn(output(helmTemplate(numericValues))).Spec.Template.Spec
		Expect(pod.Containers[0].Image).To(Equal("folio-perms:20260101"))
		Expect(pod.Containers[0].Args).To(ContainElements("--max-staleness=30s", "--shutdown-delay=90s", "0"))
		Expect(pod.Tolerations).To(ConsistOf(And(HaveField("Value", "true"), HaveField("TolerationSeconds", HaveValue(BeZero())))))
	})

	DescribeTable("gives a pod time to outlast Okapi's poll", func(values string, seconds int) {
		pod := deploymentIn(output(helmTemplate(values))).Spec.Template.Spec
		Expect(pod.Containers[0].Args).To(ContainElement(fmt.Sprintf("--shutdown-delay=%ds", seconds)))
		Expect(pod.TerminationGracePeriodSeconds).To(HaveValue(BeEquivalentTo(seconds + 30)))
	},
		Entry("by default", "", 40),
		Entry("with the values that the first chart left", "{shutdownDelay: 15s, okapi: {refreshInterval: null}}", 40),
		Entry("that is slower", "okapi: {refreshInterval: 120s}", 130),
		Entry("or more if told", "shutdownDelay: 50s", 50),
		Entry("unless there is none", "okapi: {discovery: false}", 15),
	)

	DescribeTable("refuses", func(values, cause string) {
		refusal, err := helmTemplate(values).CombinedOutput()
		Expect(err).To(HaveOccurred())
		Expect(string(refusal)).To(ContainSubstring(cause))
	},
		Entry("a misspelt value", "replica: 2", "replica"),
		Entry("a tag whose digits YAML may have dropped", "image: {tag: 1.10}", "tag"),
		Entry("Okapi's interval in milliseconds", "okapi: {refreshInterval: 30000}", "refreshInterval"),
		Entry("a malformed tenant", "tenants: [a-b]", "tenants"),
		Entry("a policy that would admit every pod as Okapi", "okapi: {podLabels: null}", "podLabels"),
		Entry("the same with nothing but nulls", "okapi: {podLabels: {app.kubernetes.io/name: null, app: null}}", "podLabels"),
		Entry("a policy that would be off by omission", "networkPolicy: {enabled: null}", "enabled"),
	)
})

var _ = DescribeTable("Neither Argo CD nor Flux may prune the CRDs of", func(manifests func() string) {
	crds := objectsIn[apiextensionsv1.CustomResourceDefinition](manifests(), "CustomResourceDefinition")
	Expect(crds).To(HaveLen(5))
	Expect(crds).To(HaveEach(HaveField("Annotations", And(
		HaveKeyWithValue("argocd.argoproj.io/sync-options", "Delete=false,Prune=false"),
		HaveKeyWithValue("kustomize.toolkit.fluxcd.io/prune", "disabled"),
	))))
},
	Entry("the chart", func() string { return output(helmTemplate("")) }),
	Entry("config/default", func() string { return plane.Kubectl("", "kustomize", Path("config/default")) }),
	Entry("config/install.yaml", func() string { return string(Must(os.ReadFile(Path("config/install.yaml")))) }),
	Entry("the command crds", func() string { return output(command(binary, "crds")) }),
)
