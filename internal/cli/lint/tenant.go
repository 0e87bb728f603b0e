package lint

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/naming"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// checker looks at the tenant that the manifests would make of a base.
type checker struct {
	*Findings
	base, graph *graph.Graph
	// renamedTo holds what modules say has replaced a name.
	renamedTo map[string][]string
	catalogue naming.Catalogue
	correct   func(typo string) []string
	// whole is true if there is a base, so that what it lacks is in no other module.
	whole  bool
	cycles namelist.Set
}

func checkTenant(ctx context.Context, base *graph.Graph, manifests []Manifest, findings *Findings) error {
	box := sandbox.New(base.Clone())
	c := checker{Findings: findings, base: base, graph: box.Graph, whole: len(base.Nodes()) > 0, renamedTo: map[string][]string{}, cycles: namelist.Set{}}
	applied, duplicates := WithoutDuplicates(manifests)
	*findings = append(*findings, duplicates...)
	for _, m := range applied {
		box.Sync(m.Record)
		if module, ok := m.Record.(*graph.Module); ok {
			for _, entry := range module.Entries {
				for _, old := range entry.Replaces {
					c.renamedTo[old] = namelist.Union(c.renamedTo[old], []string{entry.PermissionName})
				}
			}
		}
	}
	refusals, err := box.Reconcile(ctx)
	if err != nil {
		return err
	}
	c.catalogue = naming.Of(box.Graph.Nodes())
	c.correct = c.catalogue.Corrector()
	for _, m := range applied {
		c.checkAnnotations(m)
		switch r := m.Record.(type) {
		case *graph.User:
			c.checkNames(m.Document, "spec.permissions", r.Permissions, listedBy(base.UserByUserID(r.UserID)))
			for i, t := range r.Temporary() {
				c.checkName(m.At(fmt.Sprintf("spec.temporary[%d].name", i)), t.Name, listedBy(base.UserByUserID(r.UserID)))
			}
		case *graph.Permission:
			// What a module's permission lists is reported at the module, and a deprecated one's is past mending.
			if !r.Deprecated && (r.ModuleName == "" || box.Graph.Module(r.ModuleName) == nil) {
				c.checkNames(m.Document, "spec.subPermissions", r.SubPermissions, listedBy(base.Permission(r.Name)))
				c.checkCycle(m.At("spec.subPermissions"), r.Name)
			}
		case *graph.Module:
			c.checkModule(m.Document, r, refusals[r.Name])
		}
	}
	c.checkRules(applied)
	return nil
}

// WithoutDuplicates drops, with an error, each of one tenant's manifests that has the object name, name, userId or id of an earlier one.
func WithoutDuplicates(manifests []Manifest) (kept []Manifest, findings Findings) {
	type claim struct{ kind, what, value string }
	first := map[claim]input.Position{}
	keyFields := map[graph.Kind]string{graph.KindPermission: "permissionName", graph.KindUser: "userId", graph.KindModule: "moduleName"}
	for _, m := range manifests {
		key, id := m.Record.Claims()
		claims := []claim{{m.Kind, "spec." + keyFields[m.Record.Kind()], key}, {m.Kind, "metadata.name", m.Record.Stored().ObjectName}, {m.Kind, "spec.id", id}}
		if m.Record.Kind() == graph.KindRule {
			claims = claims[1:2]
		}
		if i := slices.IndexFunc(claims, func(c claim) bool { return first[c].File != "" }); i >= 0 {
			c := claims[i]
			findings.add(Error, m.At(c.what), "duplicate: the %s at %s has the same %s, %s", m.Kind, first[c], c.what, usertext.Quote(c.value))
			continue
		}
		for _, c := range claims {
			first[c] = m.Position
		}
		kept = append(kept, m)
	}
	return kept, findings
}

func (c *checker) checkAnnotations(m Manifest) {
	for key, value := range m.content.GetAnnotations() {
		switch at := m.At("metadata.annotations"); {
		case key == v1alpha1.CustodyAnnotation:
			c.add(Warning, at, "%s is the operator's, and a sync would keep undoing it: delete it", key)
		case key == v1alpha1.ReadOnlyAnnotation && value != "true" && value != "false":
			c.add(Warning, at, `%s counts only if it is "true", not %s`, key, usertext.Quote(value))
		case key != v1alpha1.ReadOnlyAnnotation && strings.HasPrefix(key, v1alpha1.GroupVersion.Group+"/") && !manifest.IsOperators(key):
			c.add(Warning, at, "annotation %s means nothing; did you mean %s?", usertext.Quote(key), v1alpha1.ReadOnlyAnnotation)
		}
	}
}

func (c *checker) checkModule(d input.Document, m *graph.Module, refusal error) {
	last := map[string]int{}
	for i, entry := range m.Entries {
		last[entry.PermissionName] = i
	}
	path := func(i int) string { return fmt.Sprintf("spec.permissions[%d]", i) }
	if refusal != nil {
		at := d.At("spec")
		if i, ok := last[service.CollidingName(refusal)]; ok {
			at = d.At(path(i))
		}
		c.add(Error, at, "%s", refusal)
		return
	}
	for i, entry := range m.Entries {
		// Real modules do this, so it cannot be an error.
		if later := last[entry.PermissionName]; later != i {
			c.add(Warning, d.At(path(i)), "%s is defined again on line %d, which is the one that counts", usertext.Quote(entry.PermissionName), d.At(path(later)).Line)
			continue
		}
		c.checkNames(d, path(i)+".subPermissions", entry.SubPermissions, listedBy(c.base.Permission(entry.PermissionName)))
		c.checkCycle(d.At(path(i)+".subPermissions"), entry.PermissionName)
	}
}

func listedBy[R interface {
	*graph.User | *graph.Permission
	graph.Record
}](record R) namelist.Set {
	if record == nil {
		return nil
	}
	return namelist.SetOf(graph.Named(record))
}

// checkNames takes the names that the same list has in the base too.
func (c *checker) checkNames(d input.Document, path string, names []string, before namelist.Set) {
	for i, name := range names {
		c.checkName(d.At(fmt.Sprintf("%s[%d]", path, i)), name, before)
	}
}

// checkName passes over a dummy, which grants, unless it is new to the base: real modules list many names that belong to others.
func (c *checker) checkName(at input.Position, name string, before namelist.Set) {
	var problem string
	instead, was := c.renamedTo[name], c.base.Lookup(name)
	switch n := c.graph.Lookup(name); {
	case n == nil && (!before[name] || was != nil), n != nil && n.Dummy() && (len(instead) > 0 || c.whole && was == nil) && !before[name]:
		if problem = "is undefined"; len(instead) == 0 {
			instead = c.correct(name)
		}
	case n != nil && n.Deprecated() && (!before[name] || was == nil || !was.Deprecated()):
		problem, instead = "is deprecated", namelist.Union(n.Def().ReplacedBy, instead)
	default:
		return
	}
	c.add(Warning, at, "%s %s%s", usertext.Quote(name), problem, naming.DidYouMean(instead))
}

// checkCycle reports a cycle at the first of its members that is checked.
func (c *checker) checkCycle(at input.Position, name string) {
	n := c.graph.Lookup(name)
	if was := c.base.Lookup(name); n == nil || c.cycles[name] || len(n.Parents()) == 0 || was != nil && c.base.Cycle(was) != nil {
		return
	}
	cycle := c.graph.Cycle(n)
	for i, member := range cycle {
		c.cycles[member], cycle[i] = true, usertext.Quote(cmp.Or(c.catalogue.Title(member), member))
	}
	if cycle != nil {
		c.add(Warning, at, "cycle: %s", usertext.Cut(strings.Join(cycle, " → "), 2000))
	}
}
