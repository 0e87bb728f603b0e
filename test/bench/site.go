package main

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/client-go/discovery"

	"github.com/folioperms/folio-perms/internal/cli/controlplane"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/test/harness"
)

// site is what is measured: a server at a URL and, if it is ours, the control plane under it. That is the
// durable one of "folio-perms local", with the operator in a process of its own so that it can be stopped.
type site struct {
	*bench
	plane    *controlplane.Cluster
	planeDir string
	operator *harness.Process
	metrics  string
	// pack is what its tenants pack.
	pack string
}

// onPlane runs work on a new control plane with no operator.
func (b *bench) onPlane(ctx context.Context, work func(*site) error) (err error) {
	s := &site{bench: b}
	if s.planeDir, err = os.MkdirTemp(b.dir, "plane-"); err != nil {
		return err
	}
	if s.plane, err = controlplane.Start(ctx, controlplane.Options{Dir: s.planeDir, Progress: os.Stderr}); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.stopOperator(), s.plane.Stop(), os.RemoveAll(s.planeDir)) }()
	if err := kube.InstallCRDs(ctx, s.plane.Config); err != nil {
		return err
	}
	if b.quick {
		return work(s)
	}
	if err := s.outlastStart(ctx); err != nil {
		return err
	}
	return work(s)
}

// outlastStart gets past two delays that only new CRDs have. The API server holds up the first list of each kind
// for a second while it starts its cache, and each creation for two until the CRD is five seconds old.
func (s *site) outlastStart(ctx context.Context) error {
	aged := time.After(5 * time.Second)
	empty, err := kube.OpenTenant(ctx, s.plane.Config, tenant.DefaultPrefix, "none")
	if err == nil {
		_, err = empty.Load(ctx)
	}
	if err != nil {
		return err
	}
	select {
	case <-aged:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// onSite runs work on the server at --url, or on a new one.
func (b *bench) onSite(ctx context.Context, work func(*site) error) error {
	return b.onSitePacking(ctx, "", work)
}

func (b *bench) onSitePacking(ctx context.Context, pack string, work func(*site) error) error {
	if b.url != "" {
		return work(&site{bench: b})
	}
	return b.onPlane(ctx, func(s *site) error {
		s.pack = pack
		if err := s.startOperator(ctx); err != nil {
			return err
		}
		return work(s)
	})
}

func (s *site) ours() bool { return s.plane != nil }

func (s *site) address() string {
	if s.ours() {
		return s.operator.URL
	}
	return strings.TrimSuffix(s.url, "/")
}

func (s *site) startOperator(ctx context.Context) (err error) {
	if s.metrics, err = harness.FreeAddress(ctx); err != nil {
		return err
	}
	profile := s.profile
	if s.pack == "" && slices.Contains(s.parts, "packing") { // two operators cannot share the address
		profile = ""
	}
	s.operator, err = harness.Launch(ctx, s.planeDir, exec.CommandContext(context.WithoutCancel(ctx), s.binary, "serve",
		"--kubeconfig", s.plane.Kubeconfig, "--shutdown-delay=0s", "--metrics-bind-address", s.metrics, "--pprof-bind-address", profile, "--pack", s.pack))
	if err != nil {
		return err
	}
	return s.operator.AwaitHealthy(ctx)
}

func (s *site) stopOperator() error {
	if s.operator == nil {
		return nil
	}
	defer func() { s.operator = nil }()
	return s.operator.Stop()
}

func (s *site) fromAPIServer(ctx context.Context, path string) ([]byte, error) {
	api, err := discovery.NewDiscoveryClientForConfig(s.plane.Config)
	if err != nil {
		return nil, err
	}
	return api.RESTClient().Get().AbsPath(path).SetHeader("Accept-Encoding", "identity").Timeout(5 * time.Minute).DoRaw(ctx)
}

// writes returns how many writes to our kinds the API server has been asked for, of those with all the labels.
func (s *site) writes(ctx context.Context, labels ...string) (total float64, _ error) {
	if !s.ours() {
		return 0, nil
	}
	page, err := s.fromAPIServer(ctx, "/metrics")
	for _, verb := range []string{"POST", "PUT", "PATCH", "DELETE"} {
		n, sumErr := harness.Sum(page, "apiserver_request_total", append([]string{`group="perms.folio.org"`, `verb="` + verb + `"`}, labels...)...)
		total, err = total+n, errors.Join(err, sumErr)
	}
	return total, err
}

// settle returns once the controllers have had nothing to do for a while, and says how long that took.
func (s *site) settle(ctx context.Context) (time.Duration, error) {
	start := time.Now()
	if !s.ours() {
		return 0, nil
	}
	idleSince, before := start, -1.0
	err := wait.PollUntilContextCancel(ctx, 250*time.Millisecond, true, func(ctx context.Context) (bool, error) {
		page, err := harness.Fetch(ctx, "http://"+s.metrics+"/metrics")
		reconciles, err1 := harness.Sum(page, "controller_runtime_reconcile_total")
		active, err2 := harness.Sum(page, "controller_runtime_active_workers")
		leading, err3 := harness.Sum(page, "folio_perms_leader")
		moving, err4 := harness.Sum(page, "folio_perms_moving_records")
		if reconciles != before || active+moving > 0 || leading == 0 {
			idleSince, before = time.Now(), reconciles
		}
		return time.Since(idleSince) > time.Second, errors.Join(err, err1, err2, err3, err4)
	})
	return idleSince.Sub(start), err
}

// planePID returns the process id of kube-apiserver or etcd.
func (s *site) planePID(program string) (int, error) {
	pid, err := os.ReadFile(filepath.Join(s.planeDir, program+".pid"))
	if err != nil {
		return 0, err
	}
	return strconv.Atoi(string(pid))
}
