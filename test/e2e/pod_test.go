package e2e_test

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/layout"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/util/intstr"

	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

const accountFolder = "/var/run/secrets/kubernetes.io/serviceaccount"

type unpackedImage struct {
	root   string
	config v1.Config
}

// unpackImage unpacks the first image of an OCI archive.
func unpackImage(archive string) unpackedImage {
	dir, root := GinkgoT().TempDir(), GinkgoT().TempDir()
	output(command("tar", "-xf", archive, "-C", dir))
	first := func(index v1.ImageIndex) v1.Hash { return Must(index.IndexManifest()).Manifests[0].Digest }
	folder := Must(layout.ImageIndexFromPath(dir))
	index := Must(folder.ImageIndex(first(folder)))
	image := Must(index.Image(first(index)))

	files := mutate.Extract(image)
	untar := command("tar", "-xf", "-", "-C", root)
	untar.Stdin = files
	output(untar)
	Expect(files.Close()).To(Succeed())
	for _, mountPoint := range []string{"/proc", "/dev", accountFolder} {
		Expect(os.MkdirAll(filepath.Join(root, mountPoint), 0o750)).To(Succeed())
	}
	return unpackedImage{root, Must(image.ConfigFile()).Config}
}

// pod is a container that bubblewrap runs as a kubelet would.
type pod struct {
	*harness.Process
	container corev1.Container
	ip        string
	// pid is the program's. Bubblewrap passes no signals on.
	pid int
}

// startPod gives the pod a loopback address in place of a network, and has it listen there where it would listen everywhere.
func startPod(on Cluster, image unpackedImage, spec corev1.PodSpec) *pod {
	p := &pod{container: spec.Containers[0], ip: fmt.Sprintf("127.%d.%d.%d", 1+rand.N(254), rand.N(256), 1+rand.N(254))}
	Expect(p.container.Command).To(BeEmpty())
	Expect(spec.Volumes).To(BeEmpty())
	Expect(p.container.SecurityContext.ReadOnlyRootFilesystem).To(HaveValue(BeTrue()))
	args := []string{
		"--unshare-all", "--share-net", "--unshare-user", "--as-pid-1", "--die-with-parent", "--cap-drop", "ALL", "--info-fd", "3",
		"--uid", fmt.Sprint(*spec.SecurityContext.RunAsUser), "--gid", fmt.Sprint(*spec.SecurityContext.RunAsGroup),
		"--hostname", "folio-perms-" + strings.ReplaceAll(p.ip, ".", "-"), "--chdir", cmp.Or(image.config.WorkingDir, "/"),
		"--ro-bind", image.root, "/", "--proc", "/proc", "--dev", "/dev", "--ro-bind", accountFiles(on, spec.ServiceAccountName), accountFolder,
	}
	args = append(args, image.config.Entrypoint...)
	environment := p.environment(on)
	for _, arg := range p.container.Args {
		for _, variable := range environment {
			name, value, _ := strings.Cut(variable, "=")
			arg = strings.ReplaceAll(arg, "$("+name+")", value)
		}
		args = append(args, strings.Replace(arg, "=:", "="+p.ip+":", 1))
	}

	info, infoWriter, err := os.Pipe()
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(info.Close)
	cmd := command("bwrap", args...)
	cmd.Env, cmd.ExtraFiles = slices.Concat(image.config.Env, environment), []*os.File{infoWriter}
	p.Process = endWithSpec(Must(harness.Start(GinkgoT().TempDir(), p.address(intstr.FromString("http")), cmd)))
	Expect(infoWriter.Close()).To(Succeed())
	var started struct {
		PID int `json:"child-pid"`
	}
	Expect(json.NewDecoder(info).Decode(&started)).To(Succeed())
	p.pid = started.PID
	return p
}

func accountFiles(on Cluster, account string) string {
	dir := GinkgoT().TempDir()
	for name, content := range map[string]string{
		"token": strings.TrimSpace(on.Kubectl("", "create", "token", account, "-n", Home)), "ca.crt": string(on.Config.CAData), "namespace": Home,
	} {
		Expect(os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600)).To(Succeed())
	}
	return dir
}

func (p *pod) environment(on Cluster) []string {
	server := Must(url.Parse(on.Config.Host))
	variables := []string{"HOME=/", "KUBERNETES_SERVICE_HOST=" + server.Hostname(), "KUBERNETES_SERVICE_PORT=" + server.Port()}
	for _, variable := range p.container.Env {
		if variable.ValueFrom != nil {
			Expect(variable.ValueFrom).To(HaveField("FieldRef.FieldPath", "status.podIP"))
			variable.Value = p.ip
		}
		variables = append(variables, variable.Name+"="+variable.Value)
	}
	return variables
}

func (p *pod) address(port intstr.IntOrString) string {
	return net.JoinHostPort(p.ip, strconv.Itoa(portNumber(p.container, port)))
}

func (p *pod) probe(probe *corev1.Probe) func() error {
	return func() error {
		_, err := harness.Fetch(context.Background(), "http://"+p.address(probe.HTTPGet.Port)+probe.HTTPGet.Path)
		return err
	}
}

func (p *pod) procFile(name string) string {
	return string(Must(os.ReadFile(fmt.Sprintf("/proc/%d/%s", p.pid, name))))
}

func portNumber(container corev1.Container, named intstr.IntOrString) int {
	GinkgoHelper()
	var port corev1.ContainerPort
	Expect(container.Ports).To(ContainElement(HaveField("Name", named.StrVal), &port))
	return int(port.ContainerPort)
}
