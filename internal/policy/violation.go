// Package policy judges a tenant's access by its rules.
package policy

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// Violation is a user or set that breaks a rule, or a name in the rule that nothing defines.
type Violation struct {
	Rule        string     `json:"rule"`
	Description string     `json:"description,omitempty"`
	Form        graph.Form `json:"form"`
	// One of UserID, Set and Undefined says what is wrong.
	UserID    string `json:"userId,omitempty"`
	Set       string `json:"set,omitempty"`
	Undefined string `json:"undefined,omitempty"`
	// Names are the permissions at fault: those that are held or, under an always rule, lacking.
	Names []string `json:"permissionNames,omitempty"`
	// Chains run down to each that is held.
	Chains [][]string `json:"chains,omitempty"`
	// From is when a temporary grant will bring it about. It is zero if it stands now.
	From time.Time `json:"from,omitzero"`

	// spans are when a user's violation stands, in order. The first has no start if it does now.
	spans []graph.Temporary
}

func (v *Violation) extend(from, until, now time.Time) {
	switch last := len(v.spans) - 1; {
	case last >= 0 && v.spans[last].Until.Equal(from):
		v.spans[last].Until = until
	case from.After(now):
		v.spans = append(v.spans, graph.Temporary{From: from, Until: until})
	default:
		v.spans = append(v.spans, graph.Temporary{Until: until})
	}
}

// Explain says what is wrong, with name and user saying how those are shown.
func (v Violation) Explain(name, user func(string) string) string {
	list := func(names []string, separator string) string {
		shown := make([]string, len(names))
		for i := range names {
			shown[i] = name(names[i])
		}
		return strings.Join(shown, separator)
	}
	chains := make([]string, len(v.Chains))
	for i, chain := range v.Chains {
		chains[i] = list(chain, " → ")
	}
	switch held := strings.Join(chains, " and "); {
	case v.Undefined != "":
		return "nothing defines " + name(v.Undefined)
	case v.Form == graph.Always:
		return fmt.Sprintf("the set %s lacks %s, or has it only until the next purge", name(v.Set), list(v.Names, ", "))
	case v.Set != "":
		return fmt.Sprintf("the set %s gives %s", name(v.Set), held)
	case v.From.IsZero():
		return fmt.Sprintf("user %s holds %s", user(v.UserID), held)
	default:
		return fmt.Sprintf("from %s, user %s holds %s", graph.FormatInstant(v.From), user(v.UserID), held)
	}
}

// Title names the rule, and says it in words if it has any.
func (v Violation) Title(escape func(string) string) string {
	if v.Description == "" {
		return "rule " + escape(v.Rule)
	}
	return "rule " + escape(v.Rule) + " (" + escape(v.Description) + ")"
}

// Mentions returns the names that Explain shows.
func (v Violation) Mentions() []string {
	return slices.Concat(append([][]string{{v.Set, v.Undefined}, v.Names}, v.Chains...)...)
}

type subject struct{ rule, userID, set, undefined string }

func (v Violation) subject() subject { return subject{v.Rule, v.UserID, v.Set, v.Undefined} }

// AddedTo returns the test of whether a violation goes beyond those before: by its subject, by a name, or by standing at another time.
func AddedTo(before []Violation) func(Violation) bool {
	known := map[subject]Violation{}
	for _, v := range before {
		known[v.subject()] = v
	}
	return func(v Violation) bool {
		was, found := known[v.subject()]
		return !found || len(namelist.Without(v.Names, was.Names)) > 0 ||
			slices.ContainsFunc(v.spans, func(span graph.Temporary) bool { return !span.Within(was.spans) })
	}
}
