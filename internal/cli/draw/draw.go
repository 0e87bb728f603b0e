// Package draw draws a tree of permissions as text, for Graphviz or for Mermaid.
package draw

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/naming"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func label(n access.TreeNode, titles naming.Titles) string {
	label := usertext.Printable(titles.Of(n.PermissionName))
	switch {
	case n.Missing:
		return label + " (missing)"
	case n.Dummy:
		return label + " (dummy)"
	case n.Deprecated:
		return label + " (deprecated)"
	default:
		return label
	}
}

func positionsIn(t access.Tree) map[string]int {
	positions := make(map[string]int, len(t.Nodes))
	for i, n := range t.Nodes {
		positions[n.PermissionName] = i
	}
	return positions
}

// Text draws the tree with lines. A set that comes up again is not spelt out again.
func Text(t access.Tree, titles naming.Titles) string {
	var out strings.Builder
	positions, drawn := positionsIn(t), namelist.Set{}
	var draw func(n access.TreeNode, indent string)
	draw = func(n access.TreeNode, indent string) {
		drawn[n.PermissionName] = true
		for i, edge := range n.Edges {
			branch, below := "├── ", "│   "
			if i == len(n.Edges)-1 {
				branch, below = "└── ", "    "
			}
			next := t.Nodes[positions[edge.To]]
			out.WriteString(indent + branch + label(next, titles))
			switch {
			case edge.Cycle:
				out.WriteString(" (cycle)\n")
			case drawn[edge.To] && len(next.Edges) > 0:
				out.WriteString(" (see above)\n")
			default:
				out.WriteString("\n")
				draw(next, indent+below)
			}
		}
	}
	for _, root := range t.Nodes[:min(1, len(t.Nodes))] {
		out.WriteString(label(root, titles) + "\n")
		draw(root, "")
	}
	return out.String()
}

// diagram draws the nodes under ids of our own, so that a name is only ever a label. Arrows point from a set to its member.
func diagram(t access.Tree, titles naming.Titles, escape func(string) string, node, edge, cycle string) string {
	var out strings.Builder
	positions := positionsIn(t)
	for i, n := range t.Nodes {
		fmt.Fprintf(&out, node, i, escape(label(n, titles)))
	}
	for i, n := range t.Nodes {
		for _, e := range n.Edges {
			format, from, to := edge, i, positions[e.To]
			if e.Cycle {
				format = cycle
			}
			if t.Up {
				from, to = to, from
			}
			fmt.Fprintf(&out, format, from, to)
		}
	}
	return out.String()
}

// DOT draws the tree for Graphviz.
func DOT(t access.Tree, titles naming.Titles) string {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;").Replace
	return "digraph permissions {\n  rankdir=LR;\n  node [shape=box];\n" +
		diagram(t, titles, escape, "  n%d [label=\"%s\"];\n", "  n%d -> n%d;\n", "  n%d -> n%d [label=\"cycle\", style=dashed];\n") + "}\n"
}

// Mermaid draws the tree as a Mermaid flowchart.
func Mermaid(t access.Tree, titles naming.Titles) string {
	escape := func(label string) string {
		var out strings.Builder
		for _, r := range label {
			if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" .-()", r) {
				out.WriteRune(r)
			} else {
				fmt.Fprintf(&out, "#%d;", r)
			}
		}
		return out.String()
	}
	return "flowchart LR\n" + diagram(t, titles, escape, "  n%d[\"%s\"]\n", "  n%d --> n%d\n", "  n%d -. cycle .-> n%d\n")
}
