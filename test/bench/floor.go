package main

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"log"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/internal/cluster"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/tenant"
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

// writeFloor is what the API server alone can do: objects created a second.
type writeFloor struct{ permissions, patrons, holders float64 }

// measureWriteFloor creates the objects that the operator would, directly, on a control plane with no operator.
func (b *bench) measureWriteFloor(ctx context.Context) (floor writeFloor, _ error) {
	log.Print("measuring the write floor")
	const id = "floor"
	var permissions []graph.Record
	for _, p := range b.catalogue.permissions() {
		permissions = append(permissions, &graph.Permission{
			Name: p.PermissionName, ID: graph.DerivedID(id, graph.KindPermission, p.PermissionName), DisplayName: p.DisplayName, Description: p.Description,
			SubPermissions: p.SubPermissions, Visible: bool(p.Visible), ModuleName: "mod-inventory-storage", ModuleVersion: "30.0.5",
		})
	}
	users := func(first, n int, names ...string) (records []graph.Record) {
		now := graph.FormatDate(time.Now())
		for i := range n {
			u := patron(first + i)
			records = append(records, &graph.User{ID: u.ID, UserID: u.UserID, Permissions: names, Audit: &graph.Audit{CreatedDate: now, UpdatedDate: now}})
		}
		return records
	}
	err := b.onPlane(ctx, func(s *site) error {
		c, err := cluster.NewClient(s.plane.Config)
		if err != nil {
			return err
		}
		namespace, err := cluster.EnsureNamespace(ctx, c, tenant.DefaultPrefix, id)
		if err != nil {
			return err
		}
		create := func(rate *float64, records []graph.Record) (err error) {
			*rate, err = inParallel(ctx, len(records), func(ctx context.Context, i int) error {
				key, _ := records[i].Claims()
				_, err := cluster.Create(ctx, c, client.ObjectKey{Namespace: namespace.Name, Name: manifest.ObjectName(key, 0)}, records[i])
				return err
			})
			return err
		}
		return errors.Join(
			create(&floor.permissions, permissions),
			create(&floor.patrons, users(0, b.patrons[0])),
			create(&floor.holders, users(b.patrons[0], b.grantees, "granted-set")),
		)
	})
	return floor, err
}
