package e2e_test

import (
	"os/exec"
	"strings"

	. "github.com/onsi/gomega"
	appsv1 "k8s.io/api/apps/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/yaml"

	. "github.com/folioperms/folio-perms/test/fixture"
)

func helmCommand(args ...string) *exec.Cmd {
	cmd := command("go", append([]string{"tool", "-modfile=hack/tools/helm.mod", "helm", "--namespace", Home}, args...)...)
	cmd.Dir = Path(".")
	return cmd
}

// helm runs a verb for the release folio-perms of the chart.
func helm(verb string, args ...string) *exec.Cmd {
	return helmCommand(append([]string{verb, "folio-perms", "charts/folio-perms"}, args...)...)
}

func helmTemplate(values string, args ...string) *exec.Cmd {
	return helm("template", append(args, "--kube-version", "1.37.2", "--values", File("values.yaml", values))...)
}

func objectsIn[T any](manifests, kind string) (objects []T) {
	for document := range strings.SplitSeq(manifests, "\n---\n") {
		content := Must(yaml.YAMLToJSON([]byte(document)))
		if Decode[metav1.TypeMeta](content).Kind == kind {
			objects = append(objects, Decode[T](content))
		}
	}
	return objects
}

func deploymentIn(manifests string) appsv1.Deployment {
	deployments := objectsIn[appsv1.Deployment](manifests, "Deployment")
	Expect(deployments).To(HaveLen(1))
	return deployments[0]
}
