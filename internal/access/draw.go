package access

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/folioperms/folio-perms/internal/text"
)

func (n TreeNode) label() string {
	label := text.Printable(n.PermissionName)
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

func (t Tree) positions() map[string]int {
	positions := make(map[string]int, len(t.Nodes))
	for i, n := range t.Nodes {
		positions[n.PermissionName] = i
	}
	return positions
}

// Text draws the tree with lines. A set that comes up again is not spelt out again.
func (t Tree) Text() string {
	var out strings.Builder
	positions, drawn := t.positions(), text.Set{}
	var draw func(n TreeNode, indent string)
	draw = func(n TreeNode, indent string) {
		drawn[n.PermissionName] = true
		for i, edge := range n.Edges {
			branch, below := "├── ", "│   "
			if i == len(n.Edges)-1 {
				branch, below = "└── ", "    "
			}
			next := t.Nodes[positions[edge.To]]
			out.WriteString(indent + branch + next.label())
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
		out.WriteString(root.label() + "\n")
		draw(root, "")
	}
	return out.String()
}

// diagram draws the nodes under ids of our own, so that a name is only ever a label. Arrows point from a set to its member.
func (t Tree) diagram(escape func(string) string, node, edge, cycle string) string {
	var out strings.Builder
	positions := t.positions()
	for i, n := range t.Nodes {
		fmt.Fprintf(&out, node, i, escape(n.label()))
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
func (t Tree) DOT() string {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;").Replace
	return "digraph permissions {\n  rankdir=LR;\n  node [shape=box];\n" +
		t.diagram(escape, "  n%d [label=\"%s\"];\n", "  n%d -> n%d;\n", "  n%d -> n%d [label=\"cycle\", style=dashed];\n") + "}\n"
}

// Mermaid draws the tree as a Mermaid flowchart.
func (t Tree) Mermaid() string {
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
	return "flowchart LR\n" + t.diagram(escape, "  n%d[\"%s\"]\n", "  n%d --> n%d\n", "  n%d -. cycle .-> n%d\n")
}
