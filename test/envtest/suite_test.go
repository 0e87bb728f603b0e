// Package envtest_test runs the operator in this process against a real API server. It runs as the
// service account that the chart makes, so every spec also shows that this account may do enough.
package envtest_test

import (
	"context"
	"io"
	"log/slog"
	"testing"
	"time"

	"github.com/go-logr/logr"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
	"k8s.io/klog/v2"
	"sigs.k8s.io/controller-runtime/pkg/client"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/operator"
	"github.com/folioperms/folio-perms/internal/peer"
	"github.com/folioperms/folio-perms/internal/tenant"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

var (
	plane Cluster
	admin client.Client
	proxy *harness.Proxy
	// replica is the operator that all specs share, and output is its log.
	replica *running
	output  = gbytes.NewBuffer()

	ann, bob, cat = UserID(1), UserID(2), UserID(3)
)

func TestSuite(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(time.Minute)
	SetDefaultEventuallyPollingInterval(25 * time.Millisecond)
	RunSpecs(t, "envtest")
}

var _ = BeforeSuite(func(ctx SpecContext) {
	ctrllog.SetLogger(GinkgoLogr)
	klog.SetLogger(GinkgoLogr)
	plane = StartCluster(0)
	admin = Must(kube.NewClient(plane.Config))
	proxy = plane.ProxyFor("folio-perms")
	replica = start(proxy, func(o *operator.Options) { o.MetricsListen = Must(harness.FreeAddress(ctx)) })
	DeferCleanup(func() { replica.stop() })
})

var _ = AfterEach(func() { proxy.SetGate(nil) })

type running struct {
	options operator.Options
	stop    func()
}

func start(through *harness.Proxy, adjust func(*operator.Options)) *running {
	r := &running{options: operator.Options{
		Config: through.Config(), Namespace: Home, Prefix: tenant.DefaultPrefix, Listen: "127.0.0.1:0", PeerWait: peer.DefaultWait,
		Log: logr.FromSlogHandler(slog.NewJSONHandler(io.MultiWriter(output, GinkgoWriter), nil)),
	}}
	r.options.Config.UserAgent = kube.UserAgent
	adjust(&r.options)
	r.run()
	return r
}

// run returns once the replica answers. After a stop it comes back at the same address.
func (r *running) run() {
	ctx, cancel := context.WithCancel(context.Background())
	ready, ended := make(chan string, 1), make(chan error, 1)
	options := r.options
	options.Ready = func(address string) { ready <- address }
	go func() { ended <- operator.Run(ctx, options) }()
	r.stop = func() {
		cancel()
		Eventually(ended).Should(Receive(Succeed()))
	}
	select {
	case r.options.Listen = <-ready:
	case err := <-ended:
		Fail("the operator did not start: " + err.Error())
	}
}

func (r *running) url() string { return "http://" + r.options.Listen }
