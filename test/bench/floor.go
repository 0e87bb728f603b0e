package main

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"

	"github.com/folioperms/folio-perms/test/harness"
)

// replies are bodies by request target.
type replies map[string][]byte

// serveFloor is the read floor: net/http alone, returning recorded bytes from memory.
func serveFloor(ctx context.Context, file, listen string) error {
	content, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	var recorded replies
	if err := gob.NewDecoder(bytes.NewReader(content)).Decode(&recorded); err != nil {
		return err
	}
	server := &http.Server{Addr: listen, Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body := recorded[r.RequestURI]
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Content-Length", strconv.Itoa(len(body)))
		_, _ = w.Write(body) // wrk hangs up on replies in flight at the end of each round
	})}
	stopped := make(chan error, 1)
	go func() { stopped <- server.ListenAndServe() }()
	select {
	case err := <-stopped:
		return err
	case <-ctx.Done():
		return server.Close()
	}
}

// withFloor records the library's replies to targets, and runs work with a floor process that serves them.
func (l *library) withFloor(ctx context.Context, targets []string, work func(url string, meanSize int) error) (err error) {
	recorded, size := replies{}, 0
	for _, target := range targets {
		reply, err := l.api().Call(ctx, http.MethodGet, target, nil)
		if err := errors.Join(err, reply.Expect(http.StatusOK)); err != nil {
			return err
		}
		recorded[target], size = reply.Body, size+len(reply.Body)
	}
	var encoded bytes.Buffer
	file := filepath.Join(l.dir, "replies")
	self, err := os.Executable()
	if err := errors.Join(err, gob.NewEncoder(&encoded).Encode(recorded), os.WriteFile(file, encoded.Bytes(), 0o600)); err != nil {
		return err
	}
	floor, err := harness.Launch(ctx, l.dir, exec.CommandContext(context.WithoutCancel(ctx), self, "--floor", file))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, floor.Stop()) }()
	if err := floor.AwaitHealthy(ctx); err != nil {
		return err
	}
	return work(floor.URL, size/len(targets))
}
