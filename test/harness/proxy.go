package harness

import (
	"context"
	"errors"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync"
	"time"

	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/clientcmd"
	clientcmdapi "k8s.io/client-go/tools/clientcmd/api"
)

// Proxy stands between a replica and the real API server, where it can count writes and make faults.
type Proxy struct {
	server  *httptest.Server
	forward *httputil.ReverseProxy

	mu     sync.Mutex
	writes []Write
	gate   func(Write) error
	// away is closed when an outage ends, and is nil without one.
	away chan struct{}
	lag  time.Duration
	// lagging is the end of the path of the watches that lag.
	lagging string
	expired map[string]bool
	watches map[*http.Request]context.CancelFunc
}

// Write is a request that changes an object of our kinds. Name is empty for a creation.
type Write struct {
	Method, Namespace, Resource, Name string
	Status                            bool
}

// NewProxy starts a proxy on loopback that calls the API server as config's user.
func NewProxy(config *rest.Config) (*Proxy, error) {
	target, err := url.Parse(config.Host)
	if err != nil {
		return nil, err
	}
	p := &Proxy{forward: httputil.NewSingleHostReverseProxy(target), expired: map[string]bool{}, watches: map[*http.Request]context.CancelFunc{}}
	if p.forward.Transport, err = rest.TransportFor(config); err != nil {
		return nil, err
	}
	p.forward.FlushInterval, p.forward.ErrorLog = -1, log.New(io.Discard, "", 0) // it would log every watch that ends
	p.forward.ErrorHandler = func(http.ResponseWriter, *http.Request, error) { panic(http.ErrAbortHandler) }
	p.forward.ModifyResponse = func(r *http.Response) error {
		if isWatch(r.Request) {
			r.Body = laggingBody{r.Body, p, r.Request.URL.Path}
		}
		return nil
	}
	p.server = httptest.NewServer(p)
	return p, nil
}

// Config leads through the proxy.
func (p *Proxy) Config() *rest.Config { return &rest.Config{Host: p.server.URL, QPS: -1} }

// WriteKubeconfig writes a file that leads through the proxy.
func (p *Proxy) WriteKubeconfig(path, namespace string) error {
	return clientcmd.WriteToFile(clientcmdapi.Config{
		Clusters: map[string]*clientcmdapi.Cluster{"proxy": {Server: p.server.URL}}, CurrentContext: "proxy",
		Contexts: map[string]*clientcmdapi.Context{"proxy": {Cluster: "proxy", Namespace: namespace}},
	}, path)
}

// Close stops the proxy.
func (p *Proxy) Close() {
	p.SetAway(false)
	p.server.CloseClientConnections()
	p.server.Close()
}

func isWatch(r *http.Request) bool { return r.URL.Query().Get("watch") == "true" }

func (p *Proxy) locked(do func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	do()
}

// Writes returns the writes to a namespace that have been let through.
func (p *Proxy) Writes(namespace string) (writes []Write) {
	p.locked(func() {
		for _, w := range p.writes {
			if w.Namespace == namespace {
				writes = append(writes, w)
			}
		}
	})
	return writes
}

// SetGate has gate, unless it is nil, see each write first. It may block, and its error becomes a 503.
func (p *Proxy) SetGate(gate func(Write) error) { p.locked(func() { p.gate = gate }) }

// SetLag delays all that watches deliver.
func (p *Proxy) SetLag(lag time.Duration) { p.SetLagOf("", lag) }

// SetLagOf delays only the watches of one resource.
func (p *Proxy) SetLagOf(resource string, lag time.Duration) {
	p.locked(func() { p.lag, p.lagging = lag, resource })
}

// SetAway starts or ends an outage in which requests and watches hang, as behind a network that drops packets.
func (p *Proxy) SetAway(away bool) {
	p.locked(func() {
		if p.away != nil {
			close(p.away)
		}
		if p.away = nil; away {
			p.away = make(chan struct{})
		}
	})
}

// CutWatches breaks the open watches. With expire, each is told on its return that its version is too old.
func (p *Proxy) CutWatches(expire bool) {
	p.locked(func() {
		for request, cut := range p.watches {
			p.expired[request.URL.Path] = expire
			cut()
		}
	})
}

func (p *Proxy) awaitContact(ctx context.Context) (lag time.Duration, _ error) {
	var away chan struct{}
	if p.locked(func() { away, lag = p.away, p.lag }); away != nil {
		select {
		case <-away:
		case <-ctx.Done():
		}
	}
	return lag, ctx.Err()
}

func (p *Proxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// Only with the body read does net/http notice a client that gives up.
	body, err := io.ReadAll(r.Body)
	r.Body = io.NopCloser(strings.NewReader(string(body)))
	if _, gaveUp := p.awaitContact(r.Context()); errors.Join(err, gaveUp) != nil {
		panic(http.ErrAbortHandler)
	}
	if isWatch(r) {
		p.serveWatch(w, r)
		return
	}
	if path, ours := strings.CutPrefix(r.URL.Path, "/apis/perms.folio.org/v1alpha1/namespaces/"); ours && r.Method != http.MethodGet {
		parts := append(strings.Split(path, "/"), "", "")
		write := Write{r.Method, parts[0], parts[1], parts[2], parts[3] == "status"}
		var gate func(Write) error
		if p.locked(func() { gate = p.gate }); gate != nil {
			if err := gate(write); err != nil {
				http.Error(w, err.Error(), http.StatusServiceUnavailable)
				return
			}
		}
		p.locked(func() { p.writes = append(p.writes, write) })
	}
	p.forward.ServeHTTP(w, r)
}

func (p *Proxy) serveWatch(w http.ResponseWriter, r *http.Request) {
	ctx, cut := context.WithCancel(r.Context())
	defer cut()
	var expired bool
	p.locked(func() { expired, p.expired[r.URL.Path], p.watches[r] = p.expired[r.URL.Path], false, cut })
	defer p.locked(func() { delete(p.watches, r) })
	if expired {
		http.Error(w, "too old resource version", http.StatusGone)
		return
	}
	p.forward.ServeHTTP(w, r.WithContext(ctx))
}

type laggingBody struct {
	io.ReadCloser
	proxy *Proxy
	path  string
}

func (b laggingBody) Read(into []byte) (int, error) {
	n, err := b.ReadCloser.Read(into)
	lag, _ := b.proxy.awaitContact(context.Background()) // which never ends
	b.proxy.locked(func() {
		if !strings.HasSuffix(b.path, b.proxy.lagging) {
			lag = 0
		}
	})
	time.Sleep(lag)
	return n, err
}
