// Package peer lets replicas find each other, and wait until all of them show a write.
//
// Each replica keeps a Lease that says where its peer port is. A new one greets the others before it
// loads its data, so every write is either in what it loads or waited for.
package peer

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/go-logr/logr"
	"k8s.io/apimachinery/pkg/util/wait"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/internal/kube"
)

// The limits on how long a write waits for a peer.
const (
	DefaultWait = 1500 * time.Millisecond
	MaxWait     = 2 * time.Second
)

// Options configure a Group.
type Options struct {
	Client client.Client
	// Namespace holds the Leases; Name is this replica's.
	Namespace, Name string
	// Serves are the namespaces of this replica's tenants. Empty means all.
	Serves []string
	// ReadsPacks tells the others whether this replica does.
	ReadsPacks bool
	// Wait bounds a write's wait for its peers. Zero switches it off.
	Wait time.Duration
	Log  logr.Logger
}

// Graphs are what peers wait for.
type Graphs interface {
	Show(ctx context.Context, namespace string, receipts []kube.Receipt) error
}

// Group is this replica and those it knows.
type Group struct {
	Options
	address string
	// token is in our Lease, so only those who may read that can call the peer port.
	token  string
	caller *http.Client

	// refreshing keeps an older list of Leases from replacing a newer one.
	refreshing sync.Mutex
	mu         sync.Mutex
	members    map[string]*member
}

// New returns a group that has not been joined yet.
func New(options Options) *Group {
	return &Group{
		Options: options, token: rand.Text(), members: map[string]*member{},
		caller: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 64, IdleConnTimeout: time.Minute}},
	}
}

// Join answers peers on listener, which they reach at address, and returns once they all wait for this replica.
func (g *Group) Join(ctx context.Context, listener net.Listener, address string, graphs Graphs) (leave func() error, err error) {
	g.address = address
	server := &http.Server{Handler: g.handler(graphs), ReadTimeout: 10 * time.Second, WriteTimeout: 30 * time.Second, IdleTimeout: 2 * time.Minute}
	background, stop := context.WithCancel(context.WithoutCancel(ctx))
	var running sync.WaitGroup
	running.Go(func() {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			g.Log.Error(err, "the peer port has closed")
		}
	})
	leave = func() error {
		stop()
		err := server.Close()
		running.Wait()
		g.forgetAll()
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), renewInterval)
		defer cancel()
		return errors.Join(err, g.deleteLease(ctx))
	}
	if err := g.register(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("registering this replica in namespace %s: %w", g.Namespace, err), leave())
	}
	running.Go(func() { wait.UntilWithContext(background, g.keepUp, renewInterval) })
	return leave, nil
}

// register creates our Lease and makes sure that the others have seen it.
func (g *Group) register(ctx context.Context) error {
	if err := g.Client.Create(ctx, g.lease()); err != nil {
		return err
	}
	if err := g.refresh(ctx); err != nil {
		return err
	}
	var greetings sync.WaitGroup
	for _, m := range g.others() {
		greetings.Go(func() {
			greeting, cancel := context.WithTimeout(ctx, renewInterval+MaxWait)
			defer cancel()
			// One that is alive but does not answer finds our Lease by itself within this time.
			if err := g.call(greeting, m, helloPath, nil); err != nil {
				g.Log.Info("a peer did not answer the greeting", "peer", m.name, "reason", err.Error())
			}
		})
	}
	greetings.Wait()
	return ctx.Err()
}

// ReplicaName returns a name that no other process has: the host's, and a random part.
func ReplicaName(host string) string {
	return strings.ToLower(host + "-" + rand.Text()[:8])
}
