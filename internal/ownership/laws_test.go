package ownership_test

import (
	"context"
	"encoding/json"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/cli/diff"
	"github.com/folioperms/folio-perms/internal/cli/export"
	"github.com/folioperms/folio-perms/internal/cli/lint"
	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/property"
	"github.com/folioperms/folio-perms/test/seeded"
)

// memory is a tenant in a sandbox. Histories are cheap here, and so many; test/envtest plays a few on a real API server.
type memory struct {
	*sandbox.Tenant
	api API
}

func newMemory() memory {
	box := sandbox.New(graph.New(property.Tenant))
	return memory{box, Serve(box)}
}

func (m memory) API() API { return m.api }

func (m memory) Settle() { Must(m.Reconcile(context.Background())) }

func (m memory) Export() (manifests []json.RawMessage) {
	for _, document := range Must(export.Tenant(context.Background(), m.Graph, nil, export.Options{All: true})).Documents {
		manifests = append(manifests, json.RawMessage(JSON(document)))
	}
	return manifests
}

func changeOf(manifests []property.Manifest, pruned []graph.Ref) diff.Change {
	change := diff.Change{Prunable: pruned}
	for _, m := range manifests {
		object := manifest.New(m.Kind)
		Expect(json.Unmarshal([]byte(JSON(m)), object)).To(Succeed())
		change.Manifests = append(change.Manifests, lint.Update{Record: Must(manifest.Record(property.Tenant, object))})
	}
	return change
}

func (m memory) Diff(manifests []property.Manifest, pruned []graph.Ref) diff.Effect {
	return Must(diff.Of(context.Background(), m.Graph, changeOf(manifests, pruned)))
}

func (m memory) Sync(manifests []property.Manifest, pruned []graph.Ref) {
	Must(diff.Sync(context.Background(), m.Tenant, changeOf(manifests, pruned)))
}

func (m memory) setMark(ref graph.Ref, mark string) {
	record := m.Graph.Record(ref)
	object := *record.Stored()
	object.DeclaredBy = mark
	m.Graph.Put(graph.WithObject(record, object))
	m.Settle()
}

func (m memory) Mark(ref graph.Ref) { m.setMark(ref, "hand") }

func (m memory) Unmark(ref graph.Ref) { m.setMark(ref, "") }

var _ = Describe("Random histories of calls, installs, rollbacks, purges, exports, marks, syncs and prunes", func() {
	It("keep the three laws", func() {
		seeded.Check(150, func(t *rapid.T, _ Gomega) { property.PlayGitHistory(t, newMemory(), 30) })
	})
})
