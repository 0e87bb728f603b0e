package envtest_test

import (
	"encoding/json"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/cli/diff"
	"github.com/folioperms/folio-perms/internal/graph"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/property"
	"github.com/folioperms/folio-perms/test/seeded"
)

// cluster is a tenant on the real API server, where the ownership of fields lives, and the tool that syncs it.
type cluster struct {
	library
	tool  Tool
	packs string
}

func (c cluster) API() API { return c.library.API }

func (c cluster) Settle() { c.settle() }

func (c cluster) Export() []json.RawMessage {
	return Decode[struct {
		Items []json.RawMessage `json:"items"`
	}]([]byte(c.export("--all", "-o", "json"))).Items
}

func stream(manifests []property.Manifest) string {
	all := SetManifest(property.Anchor) // neither diff nor kubectl takes an empty repository
	for _, m := range manifests {
		all += "---\n" + JSON(m) + "\n"
	}
	return all
}

func (c cluster) Diff(manifests []property.Manifest, pruned []graph.Ref) diff.Effect {
	if len(pruned) == 0 {
		return c.preview(stream(manifests))
	}
	return c.preview(stream(manifests), "--prune")
}

func (c cluster) Sync(manifests []property.Manifest, pruned []graph.Ref) {
	for _, ref := range pruned {
		c.kubectl("delete", resource(ref))
	}
	c.sync(c.tool, stream(manifests))
}

// Mark passes over a packed record, which has no object to put a mark on.
func (c cluster) Mark(ref graph.Ref) {
	_, err := plane.TryKubectl("", "annotate", "--overwrite", "-n", c.namespace, resource(ref), v1alpha1.ReadOnlyAnnotation+"=true")
	if c.packs == "" || err == nil || !strings.Contains(err.Error(), "NotFound") {
		Expect(err).NotTo(HaveOccurred())
	}
	c.settle()
}

func (c cluster) Unmark(ref graph.Ref) {
	if c.packs == "" || c.kubectl("get", "--ignore-not-found", resource(ref)) != "" {
		c.unmark(resource(ref))
	}
}

func resource(ref graph.Ref) string { return string(ref.Kind) + "/" + ref.ObjectName }

var _ = DescribeTable("Random histories of FOLIO and Git keep the laws of ownership, synced", func(tool Tool) {
	seeded.Check(3, func(t *rapid.T, _ Gomega) {
		// Each tool gets histories of its own from the one seed.
		for range slices.IndexFunc(Tools, func(other Tool) bool { return other.Name == tool.Name }) {
			rapid.Uint64().Draw(t, "offset")
		}
		property.PlayGitHistory(t, cluster{newLibrary(), tool, ""}, 20)
	})
}, eachTool())

var _ = It("Random histories of FOLIO and Git keep the laws of ownership in a tenant that packs", func() {
	seeded.Check(5, func(t *rapid.T, _ Gomega) {
		property.PlayGitHistory(t, cluster{newLibraryPacking(packAll), rapid.SampledFrom(Tools).Draw(t, "tool"), packAll}, 20)
	})
})
