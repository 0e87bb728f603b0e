package main

import (
	"archive/tar"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/google/go-containerregistry/pkg/authn"
	"github.com/google/go-containerregistry/pkg/name"
	"github.com/google/go-containerregistry/pkg/registry"
	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/layout"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/remote"
	"github.com/google/go-containerregistry/pkg/v1/validate"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"k8s.io/client-go/util/cert"

	. "github.com/folioperms/folio-perms/test/fixture"
)

// pack runs the command on two stand-ins for the binaries, and returns what it printed.
func pack(args ...string) (string, error) {
	var out strings.Builder
	err := run(context.Background(), append([]string{
		"--version=v9.8.7", "--binary=arm64=" + File("arm64", "for arm64"), "--binary=amd64=" + File("amd64", "for amd64"),
	}, args...), &out)
	return out.String(), err
}

func filesOf(image v1.Image) map[string]string {
	content := mutate.Extract(image)
	DeferCleanup(content.Close)
	files := map[string]string{}
	for archive := tar.NewReader(content); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return files
		}
		Expect(err).NotTo(HaveOccurred())
		if header.Typeflag == tar.TypeReg {
			files["/"+header.Name] = string(Must(io.ReadAll(archive)))
		}
	}
}

func expectBothImages(index v1.ImageIndex) {
	GinkgoHelper()
	Expect(validate.Index(index)).To(Succeed())
	manifests := Must(index.IndexManifest()).Manifests
	Expect(manifests).To(HaveExactElements(HaveField("Platform.String()", "linux/amd64"), HaveField("Platform.String()", "linux/arm64")))
	for _, manifest := range manifests {
		image := Must(index.Image(manifest.Digest))
		Expect(Must(image.ConfigFile()).Config.Labels).To(HaveKeyWithValue("org.opencontainers.image.version", "v9.8.7"))
		files := filesOf(image)
		Expect(files).To(HaveKeyWithValue("/folio-perms", "for "+manifest.Platform.Architecture))
		Expect(cert.ParseCertsPEM([]byte(files["/etc/ssl/certs/ca-certificates.crt"]))).To(ContainElement(HaveField("Subject.CommonName", "ISRG Root X1")))
	}
}

var _ = Describe("The image", func() {
	It("goes to an OCI archive, with the same digest each time", func(ctx context.Context) {
		dir := GinkgoT().TempDir()
		file := filepath.Join(dir, "new", "image.tar")
		printed := Must(pack("--file", file))
		Expect(pack("--file", file)).To(Equal(printed))

		Expect(exec.CommandContext(ctx, "tar", "-xf", file, "-C", dir).Run()).To(Succeed())
		folder := Must(layout.ImageIndexFromPath(dir))
		expectBothImages(Must(folder.ImageIndex(Must(v1.NewHash(strings.Fields(printed)[1])))))
	})

	It("is what the Dockerfile describes", func() {
		_, stage, _ := strings.Cut(string(Must(os.ReadFile(Path("Dockerfile")))), "FROM scratch\n")
		var described v1.Config
		var paths []string
		for _, line := range regexp.MustCompile(`(?m)^([A-Z]+) (.*)$`).FindAllStringSubmatch(stage, -1) {
			switch words := strings.Fields(line[2]); line[1] {
			case "ARG":
			case "COPY":
				paths = append(paths, words[len(words)-1])
			case "USER":
				described.User = line[2]
			case "EXPOSE":
				described.ExposedPorts = map[string]struct{}{line[2] + "/tcp": {}}
			case "ENTRYPOINT":
				described.Entrypoint = Decode[[]string]([]byte(line[2]))
			case "CMD":
				described.Cmd = Decode[[]string]([]byte(line[2]))
			case "LABEL":
				described.Labels = map[string]string{}
				for _, label := range words {
					key, value, _ := strings.Cut(label, "=")
					described.Labels[key] = value
				}
			default:
				Fail("the image has nothing like " + line[0])
			}
		}
		image := Must(buildImage("$VERSION", v1.Platform{OS: "linux", Architecture: "amd64"}, File("binary", "")))
		Expect(Must(image.ConfigFile()).Config).To(Equal(described))
		files := filesOf(image)
		Expect(files).To(HaveLen(len(paths)))
		Expect(paths).To(HaveEach(BeKeyOf(files)))
	})

	Describe("in a registry", func() {
		login := authn.Basic{Username: "builder", Password: "made-up"}
		var host, logins string
		BeforeEach(func() {
			images := registry.New(registry.Logger(log.New(GinkgoWriter, "", 0)))
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if user, password, _ := r.BasicAuth(); user == login.Username && password == login.Password {
					images.ServeHTTP(w, r)
					return
				}
				w.Header().Set("WWW-Authenticate", `Basic realm="test"`)
				w.WriteHeader(http.StatusUnauthorized)
			}))
			DeferCleanup(server.Close)
			host = server.Listener.Addr().String()
			// This file is found first, so the logins of whoever runs the tests are never read.
			logins = File("config.json", fmt.Sprintf(`{"auths": {%q: {"username": %q, "password": %q}}}`, host, login.Username, login.Password))
			GinkgoT().Setenv("DOCKER_CONFIG", filepath.Dir(logins))
		})

		DescribeTable("is tagged", func(given, tag string) {
			printed := Must(pack("--push", host+"/folio/perms"+given))
			index := Must(remote.Index(Must(name.NewTag(host+"/folio/perms:"+tag)), remote.WithAuth(&login)))
			Expect(printed).To(Equal(fmt.Sprintf("%s/folio/perms:%s %s\n", host, tag, Must(index.Digest()))))
			expectBothImages(index)
		},
			Entry("as told", ":2", "2"),
			Entry("with its version otherwise", "", "v9.8.7"),
		)

		It("is refused without a login", func() {
			Expect(os.WriteFile(logins, []byte("{}"), 0o600)).To(Succeed())
			Expect(pack("--push", host+"/folio/perms")).Error().To(MatchError(ContainSubstring("401")))
		})
	})

	DescribeTable("has no default registry", func(target string) {
		Expect(parseTarget(target, "1")).Error().To(MatchError(ContainSubstring("names no registry")))
	},
		Entry(nil, "folio-perms:1"),
		Entry("as when $REGISTRY is unset", "/folio-perms:1"),
		Entry(nil, "folio/perms"),
	)

	It("needs a place to go, and binaries that exist", func() {
		Expect(pack()).Error().To(MatchError(ContainSubstring("either --file or --push")))
		file := filepath.Join(GinkgoT().TempDir(), "image.tar")
		Expect(pack("--file", file, "--binary=s390x="+file+".missing")).Error().To(MatchError(os.ErrNotExist))
		Expect(file).NotTo(BeAnExistingFile())
	})
})
