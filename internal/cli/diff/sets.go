package diff

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/naming"
)

// SetChange is what happens to a set that people made.
type SetChange struct {
	PermissionName string `json:"permissionName"`
	// Change is "new", "changed" or "deleted".
	Change string `json:"change"`
	// Added and Removed are members, sorted.
	Added   []string `json:"added,omitempty"`
	Removed []string `json:"removed,omitempty"`
	// Fields are the others that change, such as displayName.
	Fields []string `json:"fields,omitempty"`
}

func setChanges(before, after *graph.Graph) (changes []SetChange) {
	peoples := func(g *graph.Graph, name string) *graph.Permission {
		if p := g.Permission(name); p != nil && !p.FromModule() {
			return p
		}
		return nil
	}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(graph.Names(slices.Concat(before.Nodes(), after.Nodes()))))) {
		was, is := peoples(before, name), peoples(after, name)
		old, next := cmp.Or(was, &graph.Permission{}), cmp.Or(is, &graph.Permission{})
		change := SetChange{PermissionName: name, Change: "changed", Added: namelist.SortedWithout(next.SubPermissions, old.SubPermissions)}
		switch {
		case was == is:
			continue
		case was == nil:
			change.Change = "new"
		case is == nil:
			change.Change = "deleted"
		default:
			change.Removed, change.Fields = namelist.SortedWithout(old.SubPermissions, next.SubPermissions), changedFields(old, next)
			if len(change.Added)+len(change.Removed)+len(change.Fields) == 0 {
				continue
			}
		}
		changes = append(changes, change)
	}
	return changes
}

func changedFields(a, b *graph.Permission) (fields []string) {
	note := func(field string, same bool) {
		if !same {
			fields = append(fields, field)
		}
	}
	note("displayName", reflect.DeepEqual(a.DisplayName, b.DisplayName))
	note("description", reflect.DeepEqual(a.Description, b.Description))
	note("tags", namelist.Same(a.Tags, b.Tags))
	note("visible", a.Visible == b.Visible)
	note("mutable", a.Mutable == b.Mutable)
	note("deprecated", a.Deprecated == b.Deprecated)
	return fields
}

// Undefined is a name that nothing defines, in the list of a set or of a user.
type Undefined struct {
	PermissionName string   `json:"permissionName"`
	Set            string   `json:"set,omitempty"`
	UserID         string   `json:"userId,omitempty"`
	Suggestions    []string `json:"suggestions,omitempty"`
}

// undefined leaves out what was listed in vain before.
func undefined(before, after *graph.Graph) (found []Undefined) {
	correct := naming.Of(after.Nodes()).Corrector()
	check := func(record graph.Record, in Undefined) {
		var known []string
		key, _ := record.Claims()
		if old := before.Claiming(record.Kind(), key, ""); len(old) > 0 {
			known = before.Review(old[0]).Missing
		}
		for _, in.PermissionName = range namelist.Without(after.Review(record).Missing, known) {
			in.Suggestions = correct(in.PermissionName)
			found = append(found, in)
		}
	}
	for _, n := range after.Nodes() {
		if len(n.Def().SubPermissions) > 0 {
			check(n.Def(), Undefined{Set: n.Name})
		}
	}
	for _, u := range after.Users() {
		if len(graph.Named(u)) > 0 {
			check(u, Undefined{UserID: u.UserID})
		}
	}
	return found
}
