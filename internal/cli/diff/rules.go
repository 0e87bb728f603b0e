package diff

import (
	"slices"
	"time"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/policy"
)

// Violation is one that there is after a change.
type Violation struct {
	policy.Violation
	// Added is false if it was there before.
	Added bool `json:"added"`
}

func violations(before, after *graph.Graph) (all []Violation) {
	now := time.Now()
	added := policy.AddedTo(policy.New(before.Snapshot(), now, nil).All())
	for _, v := range policy.New(after.Snapshot(), now, nil).All() {
		all = append(all, Violation{v, added(v)})
	}
	return all
}

// BreaksRule reports whether the change adds a violation.
func (e Effect) BreaksRule() bool {
	return slices.ContainsFunc(e.Violations, func(v Violation) bool { return v.Added })
}

func (e Effect) violationLines(mark string, added bool, name, user, escape func(string) string) (lines []string) {
	for _, v := range e.Violations {
		if v.Added == added {
			lines = append(lines, mark+v.Title(escape)+": "+v.Explain(name, user))
		}
	}
	return lines
}
