package lint

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/cli/input"
)

// Severity says whether a finding fails the check.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	// Note is for a violation that the base has already. It fails nothing.
	Note Severity = "note"
)

// Finding is one thing that is wrong, and where.
type Finding struct {
	input.Position
	Severity Severity `json:"severity"`
	Message  string   `json:"message"`
}

// Findings is a list of them.
type Findings []Finding

func (f *Findings) add(severity Severity, at input.Position, format string, args ...any) {
	*f = append(*f, Finding{at, severity, fmt.Sprintf(format, args...)})
}

func (f Findings) count(severity Severity) (n int) {
	for _, finding := range f {
		if finding.Severity == severity {
			n++
		}
	}
	return n
}

func (f Findings) sort() {
	slices.SortFunc(f, func(a, b Finding) int {
		return cmp.Or(strings.Compare(a.File, b.File), a.Line-b.Line, strings.Compare(a.Message, b.Message))
	})
}

// String writes a line for each, as compilers do.
func (f Findings) String() string {
	var out strings.Builder
	for _, finding := range f {
		fmt.Fprintf(&out, "%s: %s: %s\n", finding.Position, finding.Severity, finding.Message)
	}
	return out.String()
}
