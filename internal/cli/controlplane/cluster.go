// Package controlplane runs a real etcd and kube-apiserver on loopback, for "folio-perms local" and for tests.
package controlplane

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"k8s.io/client-go/discovery"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/clientcmd"
)

const (
	startTimeout = 5 * time.Minute
	// defaultQuota is the most that etcd's authors advise.
	defaultQuota = 8 << 30
)

// Options configure a Cluster.
type Options struct {
	// Dir holds the data, the logs, the kubeconfig and a link to kubectl.
	Dir string
	// Throwaway trades durability for speed.
	Throwaway bool
	// Quota is etcd's size limit in bytes.
	Quota int64
	// Progress is told of a first build.
	Progress io.Writer
}

// Cluster is a running control plane.
type Cluster struct {
	// Config and Kubeconfig give full access.
	Config     *rest.Config
	Kubeconfig string
	// Kubectl is the path of the program.
	Kubectl string
	// EtcdURL is where etcd answers, its metrics too.
	EtcdURL string

	options         Options
	binaries        string
	apiPort         int
	lock            *os.File
	etcd, apiServer *process
}

// Start starts a control plane, or starts again the one whose data is in the folder.
func Start(ctx context.Context, options Options) (_ *Cluster, err error) {
	if options.Dir, err = filepath.Abs(options.Dir); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(options.Dir, 0o700); err != nil {
		return nil, err
	}
	c := &Cluster{options: options}
	c.Kubeconfig, c.Kubectl = c.path("kubeconfig"), c.path("kubectl")
	if c.lock, err = tryLock(c.path("lock")); errors.Is(err, errLocked) {
		return nil, fmt.Errorf("%s is in use by another \"folio-perms local\" that is already running: stop that one, or choose another folder with --dir", options.Dir)
	} else if err != nil {
		return nil, err
	}
	if err := c.start(ctx); err != nil {
		return nil, errors.Join(err, c.Stop())
	}
	return c, nil
}

func (c *Cluster) path(name string) string { return filepath.Join(c.options.Dir, name) }

func (c *Cluster) start(ctx context.Context) (err error) {
	if c.binaries, err = Binaries(ctx, c.options.Progress); err != nil {
		return err
	}
	if err := c.linkKubectl(); err != nil {
		return err
	}
	id, err := loadIdentity(ctx, c.options.Dir)
	if err != nil {
		return err
	}
	if err := id.writeFiles(c.options.Dir); err != nil {
		return err
	}
	if c.Config, err = clientcmd.BuildConfigFromFlags("", c.Kubeconfig); err != nil {
		return err
	}
	c.Config.QPS, c.apiPort = -1, id.APIPort
	if err := c.startEtcd(ctx); err != nil {
		return fmt.Errorf("starting etcd: %w", err)
	}
	return c.StartAPIServer(ctx)
}

func (c *Cluster) linkKubectl() error {
	target := filepath.Join(c.binaries, "kubectl")
	if target == c.Kubectl {
		return nil
	}
	if err := os.Remove(c.Kubectl); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return os.Symlink(target, c.Kubectl)
}

func (c *Cluster) startEtcd(ctx context.Context) error {
	port, err := ReservePort(ctx, 0)
	if err != nil {
		return err
	}
	c.EtcdURL = url("http", port)
	c.etcd, err = startProcess(ctx, c.options.Dir, filepath.Join(c.binaries, "etcd"),
		"--data-dir="+c.path("etcd-data"), "--listen-client-urls="+c.EtcdURL, "--advertise-client-urls="+c.EtcdURL,
		"--listen-peer-urls="+url("http", 0), "--log-level=warn",
		"--quota-backend-bytes="+strconv.FormatInt(cmp.Or(c.options.Quota, defaultQuota), 10),
		"--unsafe-no-fsync="+strconv.FormatBool(c.options.Throwaway))
	return err
}

// StartAPIServer starts kube-apiserver on its usual port, and waits until it is ready.
func (c *Cluster) StartAPIServer(ctx context.Context) (err error) {
	c.apiServer, err = startProcess(ctx, c.options.Dir, filepath.Join(c.binaries, "kube-apiserver"),
		"--etcd-servers="+c.EtcdURL, "--bind-address="+loopback, "--secure-port="+strconv.Itoa(c.apiPort),
		"--advertise-address="+loopback, "--endpoint-reconciler-type=none", "--service-cluster-ip-range=10.0.0.0/24",
		"--tls-cert-file="+c.path("apiserver.crt"), "--tls-private-key-file="+c.path("apiserver.key"),
		"--token-auth-file="+c.path("tokens.csv"), "--authorization-mode=RBAC",
		"--service-account-issuer=https://kubernetes.default.svc",
		"--service-account-key-file="+c.path("service-account.key"), "--service-account-signing-key-file="+c.path("service-account.key"),
		"--disable-admission-plugins=ServiceAccount")
	if err == nil {
		err = c.awaitReady(ctx)
	}
	if err != nil {
		return fmt.Errorf("starting kube-apiserver: %w", err)
	}
	return nil
}

func (c *Cluster) awaitReady(ctx context.Context) error {
	api, err := discovery.NewDiscoveryClientForConfig(c.Config)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	for {
		notReady := api.RESTClient().Get().AbsPath("/readyz").Timeout(2 * time.Second).MaxRetries(0).Do(ctx).Error()
		if notReady == nil {
			return nil
		}
		select {
		case <-c.etcd.exited:
			return c.etcd.obituary()
		case <-c.apiServer.exited:
			return c.apiServer.obituary()
		case <-ctx.Done():
			return errors.Join(ctx.Err(), notReady)
		case <-time.After(100 * time.Millisecond):
		}
	}
}

// Wait returns nil when ctx ends, or an error when one of the programs stops by itself.
func (c *Cluster) Wait(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return nil
	case <-c.etcd.exited:
		return c.etcd.obituary()
	case <-c.apiServer.exited:
		return c.apiServer.obituary()
	}
}

// StopAPIServer kills kube-apiserver. It keeps no state, and asked politely it waits a minute for open watches.
func (c *Cluster) StopAPIServer() error { return c.apiServer.stop(0) }

// Stop ends both programs and frees the folder.
func (c *Cluster) Stop() error {
	return errors.Join(c.StopAPIServer(), c.etcd.stop(10*time.Second), c.lock.Close())
}
