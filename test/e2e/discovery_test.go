package e2e_test

import (
	"maps"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"

	"github.com/folioperms/folio-perms/internal/okapi"
	. "github.com/folioperms/folio-perms/test/fixture"
)

const (
	currentID                 = okapi.CurrentID
	olderID                   = okapi.OlderID
	releasedID                = okapi.FirstID
	earlierID, earlierOlderID = okapi.ModuleName + "-6.99.0", okapi.ModuleName + "-6.98.0"
)

// discovered returns the pod's port for each module id, as Okapi's Kubernetes discovery would find them.
func discovered(manifests string) map[string]int {
	pod := deploymentIn(manifests).Spec.Template
	admitted := objectsIn[networkingv1.NetworkPolicy](manifests, "NetworkPolicy")[0].Spec.Ingress[0].Ports
	ports := map[string]int{}
	for _, service := range objectsIn[corev1.Service](manifests, "Service") {
		version, labelled := service.Labels["app.kubernetes.io/version"]
		if !labelled {
			continue
		}
		Expect(len(service.Name)).To(BeNumerically("<=", 63))
		Expect(service.Spec.Selector).To(Equal(pod.Labels))
		Expect(service.Spec.Ports).To(ConsistOf(HaveField("Name", "http")))
		target := service.Spec.Ports[0].TargetPort
		Expect(admitted).To(ContainElement(HaveField("Port", &target)))

		id, port := service.Labels["app.kubernetes.io/name"]+"-"+version, portNumber(pod.Spec.Containers[0], target)
		Expect(ports).NotTo(HaveKey(id))
		Expect(ports).NotTo(ContainElement(port), "an address under two ids stops Okapi's discovery of every module")
		ports[id] = port
	}
	return ports
}

var _ = Describe("Okapi's discovery", func() {
	// These never change, since Okapi also stalls when an address moves to another id.
	usual := map[string]int{releasedID: 8081, earlierID: 8084, earlierOlderID: 8085, currentID: 8087, olderID: 8088}
	withMain := func(id string) map[string]int {
		ports := maps.Clone(usual)
		ports[id], ports[releasedID] = 8081, 8086
		return ports
	}

	DescribeTable("finds each module id on a port of its own", func(values string, ports map[string]int) {
		Expect(discovered(output(helmTemplate(values)))).To(Equal(ports))
	},
		Entry("by default", "", usual),
		Entry("with the values that the first chart left", "okapi: {moduleVersion: 6.99.0-operator.1, refreshInterval: null}", usual),
		Entry("when the main Service has another released id", "okapi: {moduleVersion: 6.99.0}", withMain(earlierID)),
		Entry("beside an id of the admin's", "okapi: {moduleVersion: 6.99.77}", withMain("mod-permissions-6.99.77")),
		Entry("unless it is off", "okapi: {discovery: false}", map[string]int{}),
	)

	It("finds them without Helm, and under the longest name of a release", func() {
		Expect(discovered(plane.Kubectl("", "kustomize", Path("config/default")))).To(Equal(usual))
		Expect(discovered(output(helmCommand("template", strings.Repeat("x", 53), "charts/folio-perms", "--kube-version", "1.37.2")))).To(Equal(usual))
	})

	It("keeps the released id on the Service that had it", func() {
		Expect(objectsIn[corev1.Service](output(helmTemplate("")), "Service")).To(ContainElement(And(
			HaveField("Name", "folio-perms"), HaveField("Labels", HaveKeyWithValue("app.kubernetes.io/version", "6.99.0-operator.1")),
		)))
	})
})
