package peer

import (
	"bytes"
	"context"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/util/wait"

	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/metrics"
)

// Replicas of different releases meet during an upgrade, so these paths and their bodies must stay compatible.
const (
	helloPath = "/v1/hello"
	showPath  = "/v1/show"

	maxBody       = 8 << 20
	probeInterval = 100 * time.Millisecond
)

type showRequest struct {
	Namespace string         `json:"namespace"`
	Receipts  []kube.Receipt `json:"receipts"`
}

// Await returns once every peer shows the writes, or after Wait.
func (g *Group) Await(ctx context.Context, namespace string, receipts []kube.Receipt) {
	members := slices.DeleteFunc(g.serving(namespace), func(m *member) bool { return m.lagging.Load() })
	if g.Wait == 0 || len(members) == 0 {
		return
	}
	start := time.Now()
	request := &showRequest{namespace, receipts}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), g.Wait)
	defer cancel()
	var calls sync.WaitGroup
	for _, m := range members {
		calls.Go(func() {
			if err := g.call(ctx, m, showPath, request); err != nil && !m.lagging.Swap(true) {
				metrics.PeerFailures.Inc()
				g.Log.Error(err, "a peer did not confirm a write: not waiting for it until it has", "peer", m.name)
				go g.readmit(m, request)
			}
		})
	}
	calls.Wait()
	metrics.BarrierWait.WithLabelValues("peers").Observe(time.Since(start).Seconds())
}

// Insist returns an error unless every peer shows the writes, one that lags too.
func (g *Group) Insist(ctx context.Context, namespace string, receipts []kube.Receipt) error {
	ctx, cancel := context.WithTimeout(ctx, dropAfter)
	defer cancel()
	for _, m := range g.serving(namespace) {
		if err := g.call(ctx, m, showPath, &showRequest{namespace, receipts}); err != nil {
			return fmt.Errorf("waiting for the replica %s: %w", m.name, err)
		}
	}
	return nil
}

// readmit asks a lagging peer again and again for the write it missed, so that only one write pays for a dead peer.
func (g *Group) readmit(m *member, missed *showRequest) {
	err := wait.PollUntilContextCancel(m.present, probeInterval, true, func(ctx context.Context) (bool, error) {
		ctx, cancel := context.WithTimeout(ctx, MaxWait)
		defer cancel()
		return g.call(ctx, m, showPath, missed) == nil, nil
	})
	if err == nil { // otherwise it has been dropped
		m.lagging.Store(false)
		g.Log.Info("a peer has caught up", "peer", m.name)
	}
}

func (g *Group) call(ctx context.Context, m *member, path string, body *showRequest) error {
	encoded, err := json.Marshal(body)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, "http://"+m.address+path, bytes.NewReader(encoded))
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+m.token)
	request.Header["Idempotency-Key"] = nil // lets net/http retry on a connection that was closed while idle
	response, err := g.caller.Do(request)
	if err != nil {
		return err
	}
	reason, err := io.ReadAll(io.LimitReader(response.Body, 1024))
	if response.StatusCode != http.StatusNoContent {
		err = errors.Join(err, fmt.Errorf("%s: %s", response.Status, bytes.TrimSpace(reason)))
	}
	return errors.Join(err, response.Body.Close())
}

func (g *Group) handler(graphs Graphs) http.Handler {
	mux := http.NewServeMux()
	handle := func(path string, work func(*http.Request) error) {
		mux.HandleFunc("POST "+path, func(w http.ResponseWriter, r *http.Request) {
			r.Body = http.MaxBytesReader(w, r.Body, maxBody)
			if subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte("Bearer "+g.token)) != 1 {
				http.Error(w, "this port is for the service's own replicas", http.StatusUnauthorized)
			} else if err := work(r); err != nil {
				http.Error(w, err.Error(), http.StatusServiceUnavailable)
			} else {
				w.WriteHeader(http.StatusNoContent)
			}
		})
	}
	handle(helloPath, func(r *http.Request) error { return g.refresh(r.Context()) })
	handle(showPath, func(r *http.Request) error {
		var request showRequest
		if err := json.NewDecoder(r.Body).Decode(&request); err != nil {
			return err
		}
		return graphs.Show(r.Context(), request.Namespace, request.Receipts)
	})
	return mux
}
