package property

import (
	"context"
	"encoding/json"

	"github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/diff"
	"github.com/folioperms/folio-perms/internal/cli/export"
	"github.com/folioperms/folio-perms/internal/cli/lint"
	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/test/fixture"
)

// Memory is a World in a sandbox. Histories are cheap here, and so many; test/envtest plays a few on a real API server.
type Memory struct {
	*sandbox.Tenant
	api fixture.API
}

// NewMemory returns an empty one.
func NewMemory() Memory {
	box := sandbox.New(graph.New(Tenant))
	return Memory{box, fixture.Serve(box)}
}

// API implements World.
func (m Memory) API() fixture.API { return m.api }

// Settle implements World.
func (m Memory) Settle() { fixture.Must(m.Reconcile(context.Background())) }

// Export implements World.
func (m Memory) Export() (manifests []json.RawMessage) {
	for _, document := range fixture.Must(export.Tenant(context.Background(), m.Graph, nil, export.Options{All: true})).Documents {
		manifests = append(manifests, json.RawMessage(fixture.JSON(document)))
	}
	return manifests
}

func changeOf(manifests []Manifest, pruned []graph.Ref) diff.Change {
	change := diff.Change{Prunable: pruned}
	for _, m := range manifests {
		object := manifest.New(m.Kind)
		gomega.Expect(json.Unmarshal([]byte(fixture.JSON(m)), object)).To(gomega.Succeed())
		change.Manifests = append(change.Manifests, lint.Update{Record: fixture.Must(manifest.Record(Tenant, object))})
	}
	return change
}

// Diff implements World.
func (m Memory) Diff(manifests []Manifest, pruned []graph.Ref) diff.Effect {
	return fixture.Must(diff.Of(context.Background(), m.Graph, changeOf(manifests, pruned)))
}

// Sync implements World.
func (m Memory) Sync(manifests []Manifest, pruned []graph.Ref) {
	fixture.Must(diff.Sync(context.Background(), m.Tenant, changeOf(manifests, pruned)))
}

func (m Memory) setMark(ref graph.Ref, mark string) {
	record := m.Graph.Record(ref)
	object := *record.Stored()
	object.DeclaredBy = mark
	m.Graph.Put(graph.WithObject(record, object))
	m.Settle()
}

// Mark implements World.
func (m Memory) Mark(ref graph.Ref) { m.setMark(ref, "hand") }

// Unmark implements World.
func (m Memory) Unmark(ref graph.Ref) { m.setMark(ref, "") }
