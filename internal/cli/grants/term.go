package grants

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/service"
)

// Words are the dates and the reason of a grant, as a person wrote them. All may be empty.
type Words struct{ From, Until, For, Reason string }

// Term reads them. now is where a length of time begins if there is no start.
func (w Words) Term(now time.Time, zone *time.Location) (term graph.Temporary, err error) {
	given := func(text string) bool { return strings.TrimSpace(text) != "" }
	if term.Reason = strings.TrimSpace(w.Reason); given(w.From) {
		if term.From, err = input.Start(w.From, zone); err != nil {
			return term, err
		}
	}
	switch {
	case given(w.Until):
		term.Until, err = input.End(w.Until, zone)
	case given(w.For):
		term.Until, err = input.After(cmp.Or(term.From, now.Truncate(time.Second)), w.For, zone)
	case given(w.From) || given(w.Reason):
		return term, errors.New("a grant with a start or a reason needs an end")
	}
	if err == nil && utf8.RuneCountInString(term.Reason) > service.MaxShortText {
		return term, fmt.Errorf("the reason is longer than the limit of %d characters", service.MaxShortText)
	}
	return term, err
}

// Or fills in what a row leaves empty from the command line.
func (w Words) Or(other Words) Words {
	or := func(a, b string) string { return cmp.Or(strings.TrimSpace(a), b) }
	return Words{or(w.From, other.From), or(w.Until, other.Until), or(w.For, other.For), or(w.Reason, other.Reason)}
}
