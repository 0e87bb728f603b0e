package manifest

import (
	"strings"
	"time"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
)

// instant reads a date that the API server has accepted. One that cannot be read all the same stands for fallback.
func instant(text string, fallback time.Time) time.Time {
	if t, err := time.Parse(time.RFC3339, strings.ToUpper(text)); err == nil {
		return t.UTC()
	}
	return fallback
}

// temporaryGrants makes a grant with an unreadable date one that never counts.
func temporaryGrants(stated []v1alpha1.TemporaryGrant) (list []graph.Temporary) {
	for _, t := range stated {
		grant := graph.Temporary{Name: t.Name, Until: instant(t.Until, time.Time{}), Reason: t.Reason}
		if t.From != "" {
			grant.From = instant(t.From, grant.Until)
		}
		list = append(list, grant)
	}
	return list
}

func temporarySpec(list []graph.Temporary) (stated []v1alpha1.TemporaryGrant) {
	for _, t := range list {
		grant := v1alpha1.TemporaryGrant{Name: t.Name, Until: graph.FormatInstant(t.Until), Reason: t.Reason}
		if !t.From.IsZero() {
			grant.From = graph.FormatInstant(t.From)
		}
		stated = append(stated, grant)
	}
	return stated
}
