package manifest

import (
	"cmp"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
)

func ruleRecord(o *v1alpha1.PermissionRule) *graph.Rule {
	spec := &o.Spec
	r := &graph.Rule{Object: stored(graph.KindRule, o), Description: spec.Description, Enforce: spec.Enforce}
	switch {
	case spec.Exclusive != nil:
		r.Form, r.Permissions, r.Others = graph.Exclusive, spec.Exclusive.These, spec.Exclusive.Those
	case spec.Only != nil:
		r.Form, r.Permissions, r.Through = graph.Only, spec.Only.Permissions, spec.Only.Through
		for _, userID := range spec.Only.Users {
			r.Users = append(r.Users, strings.ToLower(userID))
		}
	case spec.Never != nil:
		r.Form, r.Permissions, r.Set, r.Users = graph.Never, spec.Never.Permissions, spec.Never.Set, strings.Fields(strings.ToLower(spec.Never.User))
	case spec.Always != nil:
		r.Form, r.Permissions, r.Set = graph.Always, spec.Always.Permissions, spec.Always.Set
	}
	for _, e := range spec.Exceptions {
		exception := graph.Exception{UserID: strings.ToLower(e.UserID), Reason: e.Reason, Until: graph.Forever}
		if e.Until != "" {
			exception.Until = instant(e.Until, time.Time{})
		}
		r.Exceptions = append(r.Exceptions, exception)
	}
	return r
}

func ruleSpec(r *graph.Rule) v1alpha1.PermissionRuleSpec {
	spec := v1alpha1.PermissionRuleSpec{Description: r.Description, Enforce: r.Enforce}
	switch r.Form {
	case graph.Exclusive:
		spec.Exclusive = &v1alpha1.ExclusiveRule{These: r.Permissions, Those: r.Others}
	case graph.Only:
		spec.Only = &v1alpha1.OnlyRule{Permissions: r.Permissions, Users: r.Users, Through: r.Through}
	case graph.Never:
		spec.Never = &v1alpha1.NeverRule{Permissions: r.Permissions, Set: r.Set, User: cmp.Or(r.Users...)}
	case graph.Always:
		spec.Always = &v1alpha1.AlwaysRule{Permissions: r.Permissions, Set: r.Set}
	}
	for _, e := range r.Exceptions {
		exception := v1alpha1.RuleException{UserID: e.UserID, Reason: e.Reason}
		if e.Until.Before(graph.Forever) {
			exception.Until = graph.FormatInstant(e.Until)
		}
		spec.Exceptions = append(spec.Exceptions, exception)
	}
	return spec
}
