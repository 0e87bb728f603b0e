package lint

import (
	"cmp"
	"time"

	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/naming"
	"github.com/folioperms/folio-perms/internal/policy"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// checkRules reports each violation at the manifest of its user or set if there is one, and otherwise at that of its rule.
func (c *checker) checkRules(manifests []Manifest) {
	type claim struct {
		kind graph.Kind
		key  string
	}
	places := map[claim]input.Position{}
	for _, m := range manifests {
		key, _ := m.Record.Claims()
		places[claim{m.Record.Kind(), key}] = m.At("spec")
	}
	now := time.Now()
	added := policy.AddedTo(policy.New(c.base.Snapshot(), now, nil).All())
	name := func(name string) string { return usertext.Quote(cmp.Or(c.catalogue.Title(name), name)) }
	for _, v := range policy.New(c.graph.Snapshot(), now, nil).All() {
		at := cmp.Or(places[claim{graph.KindUser, v.UserID}], places[claim{graph.KindPermission, v.Set}], places[claim{graph.KindRule, v.Rule}])
		severity, advice, elsewhere := Note, "", "the base"
		if added(v) {
			severity, elsewhere = Error, "the tenant after this change"
		}
		if v.Undefined != "" {
			advice = naming.DidYouMean(c.correct(v.Undefined))
		}
		c.add(severity, cmp.Or(at, input.Position{File: elsewhere}), "%s: %s%s", v.Title(usertext.Quote), v.Explain(name, usertext.Printable), advice)
	}
}
