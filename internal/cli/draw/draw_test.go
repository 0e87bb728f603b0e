package draw_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/cli/draw"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("tree", func() {
	tenant := Graph([]string{"top > left right gone", "left! > leaf ghost top", "right > left", "leaf"})
	old := *tenant.Permission("leaf")
	old.Deprecated = true
	tenant.Put(&old)

	It("marks dummies, deprecated and missing names and cycles, and spells a set out once", func() {
		Expect(draw.Text(TreeOf(tenant, "top", false), nil)).To(Equal(`top
├── left
│   ├── leaf (deprecated)
│   ├── ghost (dummy)
│   └── top (cycle)
├── right
│   └── left (see above)
└── gone (missing)
`))
	})

	It("shows what contains a name, with arrows that still point from set to member", func() {
		Expect(draw.Mermaid(TreeOf(Graph([]string{"set > leaf", "leaf"}), "leaf", true), nil)).
			To(Equal("flowchart LR\n  n0[\"leaf\"]\n  n1[\"set\"]\n  n1 --> n0\n"))
	})

	It("keeps a name text in every format", func() {
		tree := access.Tree{Nodes: []access.TreeNode{{PermissionName: `a"]; <b>\N&lt;`}, {PermissionName: "two\nlines\x1b[31m"}}}
		tree.Nodes[0].Edges = []access.Edge{{To: tree.Nodes[1].PermissionName}}
		Expect(draw.Text(tree, nil)).To(HaveSuffix(`└── "two\nlines\x1b[31m"` + "\n"))
		Expect(draw.DOT(tree, nil)).To(ContainSubstring(`n0 [label="a\"]; <b>\\N&amp;lt;"];`))
		Expect(draw.Mermaid(tree, nil)).To(ContainSubstring(`n0["a#34;#93;#59; #60;b#62;#92;N#38;lt#59;"]`))
	})
})
