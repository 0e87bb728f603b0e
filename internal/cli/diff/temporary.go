package diff

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/graph"
)

// TemporaryChange is a grant for a time that a user gets or, if Removed, loses.
type TemporaryChange struct {
	UserID string `json:"userId"`
	graph.Temporary
	Removed bool `json:"removed"`
}

// temporaryChanges leaves out grants that have ended.
func temporaryChanges(before, after *graph.Graph) (changes []TemporaryChange) {
	now := time.Now()
	only := func(in, notIn *graph.Graph, removed bool) {
		for _, u := range in.Dated() {
			others := cmp.Or(notIn.UserByUserID(u.UserID), &graph.User{}).Temporary()
			for _, t := range u.Temporary() {
				if t.Until.After(now) && !slices.Contains(others, t) {
					changes = append(changes, TemporaryChange{u.UserID, t, removed})
				}
			}
		}
	}
	only(after, before, false)
	only(before, after, true)
	slices.SortStableFunc(changes, func(a, b TemporaryChange) int { return strings.Compare(a.UserID, b.UserID) })
	return changes
}

// temporaryLines takes the marks of a grant that is given and of one that is taken.
func (e Effect) temporaryLines(given, taken string, name, user, escape func(string) string) (lines []string) {
	for _, t := range e.Temporary {
		line := given
		if t.Removed {
			line = taken
		}
		if line += name(t.Name) + " for " + user(t.UserID) + ", " + t.Span(); t.Reason != "" {
			line += ": " + escape(t.Reason)
		}
		lines = append(lines, line)
	}
	return lines
}
