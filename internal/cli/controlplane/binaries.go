package controlplane

import (
	"bufio"
	"bytes"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

// The control plane is built from Go modules, since many networks forbid downloading binaries.
var (
	//go:embed controlplane.mod
	moduleFile []byte
	//go:embed controlplane.sum
	sumFile []byte
)

// These must match controlplane.mod.
const (
	kubernetesVersion = "v1.37.2"
	etcdVersion       = "v3.7.4"
)

type program struct{ name, pkg string }

var programs = []program{
	{"kube-apiserver", "k8s.io/kubernetes/cmd/kube-apiserver"},
	{"etcd", "go.etcd.io/etcd/server/v3"},
	{"kubectl", "k8s.io/kubernetes/cmd/kubectl"},
}

// Binaries returns a folder with etcd, kube-apiserver and kubectl. It looks in KUBEBUILDER_ASSETS,
// beside this program and in the user's cache folder, and builds them there if need be.
func Binaries(ctx context.Context, progress io.Writer) (string, error) {
	if dir := os.Getenv("KUBEBUILDER_ASSETS"); dir != "" {
		if lacking := missingIn(dir); len(lacking) > 0 {
			return "", fmt.Errorf("KUBEBUILDER_ASSETS is %s, which has no %s: correct or unset it", dir, lacking[0].name)
		}
		return filepath.Abs(dir)
	}
	if self, err := os.Executable(); err == nil && len(missingIn(filepath.Dir(self))) == 0 {
		return filepath.Dir(self), nil
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("finding a place for the control plane: %w", err)
	}
	dir := filepath.Join(cache, "folio-perms", strings.Join([]string{"k8s", kubernetesVersion, "etcd", etcdVersion, runtime.GOOS, runtime.GOARCH}, "-"))
	if len(missingIn(dir)) > 0 {
		if err := buildAll(ctx, dir, progress); err != nil {
			return "", fmt.Errorf("building the control plane: %w", err)
		}
	}
	return dir, nil
}

func missingIn(dir string) []program {
	return slices.DeleteFunc(slices.Clone(programs), func(p program) bool {
		_, err := os.Stat(filepath.Join(dir, p.name))
		return err == nil
	})
}

func buildAll(ctx context.Context, dir string, progress io.Writer) (err error) {
	if _, err := exec.LookPath("go"); err != nil {
		return errors.New("it needs Go: install that, or set KUBEBUILDER_ASSETS to a folder with etcd, kube-apiserver and kubectl")
	}
	source := filepath.Join(dir, "source")
	if err := os.MkdirAll(source, 0o750); err != nil {
		return err
	}
	lock, err := awaitLock(ctx, filepath.Join(source, "lock"), func() error {
		_, err := fmt.Fprintln(progress, "Waiting for another process that is building the control plane.")
		return err
	})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lock.Close()) }()

	if err := errors.Join(os.WriteFile(filepath.Join(source, "go.mod"), moduleFile, 0o600), os.WriteFile(filepath.Join(source, "go.sum"), sumFile, 0o600)); err != nil {
		return err
	}
	for i, p := range missingIn(dir) {
		if i == 0 {
			if _, err := fmt.Fprintf(progress, "Building Kubernetes %s and etcd %s. This takes about ten minutes, once; they are kept in %s.\n", kubernetesVersion, etcdVersion, dir); err != nil {
				return err
			}
		}
		// Built aside and moved, so that an interrupted build leaves no half-written program.
		if err := errors.Join(build(ctx, source, p, progress), ctx.Err()); err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
		if err := os.Rename(filepath.Join(source, p.name), filepath.Join(dir, p.name)); err != nil {
			return err
		}
	}
	return nil
}

// versionFlags stamp the version, without which the programs report v0.0.0.
func versionFlags() string {
	parts := strings.Split(strings.TrimPrefix(kubernetesVersion, "v"), ".")
	var flags strings.Builder
	flags.WriteString("-s -w")
	for _, pkg := range []string{"k8s.io/component-base/version", "k8s.io/client-go/pkg/version"} {
		fmt.Fprintf(&flags, " -X %[1]s.gitVersion=%[2]s -X %[1]s.gitMajor=%[3]s -X %[1]s.gitMinor=%[4]s", pkg, kubernetesVersion, parts[0], parts[1])
	}
	return flags.String()
}

func build(ctx context.Context, source string, p program, progress io.Writer) error {
	start := time.Now()
	if _, err := fmt.Fprintf(progress, "  %s: fetching and compiling\n", p.name); err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, "go", "build", "-v", "-buildvcs=false", "-ldflags", versionFlags(), "-o", p.name, p.pkg)
	cmd.Dir, cmd.Env = source, append(os.Environ(), "CGO_ENABLED=0", "GOWORK=off", "GOOS="+runtime.GOOS, "GOARCH="+runtime.GOARCH)
	output, err := cmd.StderrPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	var complaints bytes.Buffer
	var reportErr error
	lines := bufio.NewScanner(output)
	for compiled, reported := 0, start; lines.Scan(); {
		if line := lines.Text(); !strings.Contains(line, " ") {
			compiled++
		} else if !strings.HasPrefix(line, "go: downloading") {
			complaints.WriteString("\n" + line)
		}
		if time.Since(reported) > 15*time.Second && reportErr == nil {
			reported = time.Now()
			_, reportErr = fmt.Fprintf(progress, "  %s: %d packages compiled in %s\n", p.name, compiled, time.Since(start).Round(time.Second))
		}
	}
	if err := cmd.Wait(); err != nil {
		return fmt.Errorf("%w%s", err, complaints.String())
	}
	return errors.Join(lines.Err(), reportErr)
}
