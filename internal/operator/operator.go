// Package operator wires one replica together: the manager and its cache, the store, the peers, the controllers and the REST server.
package operator

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"time"

	"golang.org/x/sync/errgroup"
	"k8s.io/apimachinery/pkg/util/wait"
	"sigs.k8s.io/controller-runtime/pkg/healthz"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	metricsserver "sigs.k8s.io/controller-runtime/pkg/metrics/server"

	"github.com/folioperms/folio-perms/internal/controller"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/metrics"
	"github.com/folioperms/folio-perms/internal/peer"
	"github.com/folioperms/folio-perms/internal/rest"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/store"
)

// drainTimeout leaves room within a pod's usual 30 seconds. A change that takes longer is finished by the leader.
const drainTimeout = 20 * time.Second

type replica struct {
	Options
	peers   *peer.Group
	store   *store.Store
	api     *rest.Server
	manager manager.Manager
}

// Run runs a replica until ctx ends, then drains it.
func Run(ctx context.Context, options Options) (err error) {
	if err := options.Validate(); err != nil {
		return err
	}
	var listeners []net.Listener
	defer func() {
		for _, listener := range listeners {
			err = errors.Join(err, closeListener(listener))
		}
	}()
	for _, address := range append([]string{options.Listen}, options.AlsoListen...) {
		listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
		if err != nil {
			return fmt.Errorf("opening the REST port: %w", err)
		}
		listeners = append(listeners, listener)
	}

	r := &replica{Options: options}
	if err := r.assemble(ctx); err != nil {
		return err
	}
	if r.MetricsListen != "" {
		stop, err := metrics.Watch(r.store)
		if err != nil {
			return fmt.Errorf("registering metrics: %w", err)
		}
		defer stop()
	}
	peerListener, peerAddress, err := listenForPeers(ctx, r.PeerListen, r.Config.Host)
	if err != nil {
		return fmt.Errorf("opening the peer port: %w", err)
	}
	leave, err := r.peers.Join(ctx, peerListener, peerAddress, r.store)
	if err != nil {
		return err
	}
	defer func() {
		if err := leave(); err != nil { // the others drop a Lease that is left behind
			r.Log.Error(err, "leaving the peers")
		}
	}()
	return r.run(ctx, listeners)
}

func closeListener(listener net.Listener) error {
	if err := listener.Close(); !errors.Is(err, net.ErrClosed) {
		return err
	}
	return nil
}

func (r *replica) assemble(ctx context.Context) error {
	direct, err := kube.Connect(ctx, r.Config)
	if err != nil {
		return err
	}
	host, err := os.Hostname()
	if err != nil {
		return fmt.Errorf("naming this replica: %w", err)
	}
	served := map[graph.Kind]bool{}
	for _, kind := range []graph.Kind{manifest.KindPack, graph.KindRule} {
		if served[kind], err = kube.Served(ctx, direct, kind, r.namespaces()); err != nil {
			return err
		} else if !served[kind] {
			r.Log.Info(`a kind is not in use: apply its CRD with "folio-perms crds", and restart`, "kind", kind)
		}
	}
	readsPacks := served[manifest.KindPack]
	name := peer.ReplicaName(host)
	r.peers = peer.New(peer.Options{
		Client: direct, Namespace: r.Namespace, Name: name, Serves: r.namespaces(), ReadsPacks: readsPacks, Wait: r.PeerWait,
		Log: r.Log.WithName("peers"),
	})
	r.store = store.New(store.Options{
		Prefix: r.Prefix, Tenants: r.Tenants, MaxStaleness: r.MaxStaleness, Pack: r.Pack, ReadsPacks: readsPacks, ReadsRules: served[graph.KindRule],
		Client: direct, Peers: r.peers, Log: r.Log.WithName("store"),
	})
	rules := service.New(r.store, r.Log.WithName("trail"))
	r.api = rest.New(rest.Options{Graphs: r.store, Service: rules, DefaultTenant: r.DefaultTenant, People: r.People, Explorer: r.Explorer, Log: r.Log.WithName("rest")})

	r.manager, err = manager.New(r.Config, manager.Options{
		Scheme: direct.Scheme(), Cache: r.store.CacheOptions(), Logger: r.Log,
		Metrics:                metricsserver.Options{BindAddress: orOff(r.MetricsListen)},
		HealthProbeBindAddress: orOff(r.ProbeListen), PprofBindAddress: orOff(r.PprofListen),
	})
	if err != nil {
		return fmt.Errorf("making the manager: %w", err)
	}
	controllers := controller.Controllers{Store: r.store, Service: rules, Client: direct, Log: r.Log}
	return errors.Join(
		r.store.Attach(ctx, r.manager),
		r.manager.AddHealthzCheck("ping", healthz.Ping),
		r.manager.AddReadyzCheck("graph", func(*http.Request) error {
			if r.api.Draining() {
				return errors.New("the replica is shutting down")
			}
			return r.store.Ready()
		}),
		r.manager.Add(manager.RunnableFunc(func(ctx context.Context) error {
			if !r.loaded(ctx) {
				return nil
			}
			return r.lead(ctx, name, controllers.Run)
		})),
	)
}

// loaded waits for the graphs, and reports false if ctx ended first.
func (r *replica) loaded(ctx context.Context) bool {
	return wait.PollUntilContextCancel(ctx, 10*time.Millisecond, true, func(context.Context) (bool, error) { return r.store.Ready() == nil, nil }) == nil
}

// run stops the manager only after the last request, which needs its cache.
func (r *replica) run(ctx context.Context, listeners []net.Listener) error {
	managed, stopManager := context.WithCancel(context.WithoutCancel(ctx))
	defer stopManager()
	server := r.api.HTTPServer()

	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return r.manager.Start(managed) })
	if r.TunesCollector {
		group.Go(func() error { return r.tuneCollector(ctx) })
	}
	for _, listener := range listeners {
		group.Go(func() error {
			if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
				return fmt.Errorf("serving the REST API: %w", err)
			}
			return nil
		})
	}
	group.Go(func() error {
		defer stopManager()
		if r.loaded(ctx) {
			address := listeners[0].Addr().String()
			r.Log.Info("ready", "address", address)
			if r.Ready != nil {
				r.Ready(address)
			}
		}
		<-ctx.Done()
		return r.drain(managed, server)
	})
	return group.Wait()
}

func (r *replica) drain(ctx context.Context, server *http.Server) error {
	r.api.Drain()
	// Okapi and kube-proxy learn only after a while that this replica is going.
	time.Sleep(r.ShutdownDelay)
	ctx, cancel := context.WithTimeout(ctx, drainTimeout)
	defer cancel()
	if err := server.Shutdown(ctx); err != nil {
		r.Log.Error(err, "cutting the requests that are still running")
		return server.Close()
	}
	return nil
}
