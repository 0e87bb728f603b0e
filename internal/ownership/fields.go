package ownership

import "github.com/folioperms/folio-perms/internal/graph"

// field is a part of a spec that a manifest decides, also by leaving it out. The name, the id and the audit are not.
type field struct {
	name  graph.Field
	set   bool
	clear func()
}

func scalar[T comparable](name graph.Field, value *T) field {
	var zero T
	return field{name, *value != zero, func() { *value = zero }}
}

func list[T any](name graph.Field, items *[]T) field {
	return field{name, len(*items) > 0, func() { *items = nil }}
}

func fieldsOf(record graph.Record) []field {
	switch r := record.(type) {
	case *graph.User:
		return []field{list("permissions", &r.Permissions), list("withheld", &r.Withheld), {"temporary", len(r.Temporary()) > 0, func() { r.SetTemporary(nil) }}}
	case *graph.Permission:
		return []field{
			scalar("displayName", &r.DisplayName), scalar("description", &r.Description), list("tags", &r.Tags),
			list("subPermissions", &r.SubPermissions), list("withheld", &r.Withheld), scalar("visible", &r.Visible),
			scalar("mutable", &r.Mutable), scalar("deprecated", &r.Deprecated), scalar("adoptable", &r.Adoptable), list("replacedBy", &r.ReplacedBy),
			{"module", r.ModuleName != "", func() { r.ModuleName, r.ModuleVersion = "", "" }},
		}
	case *graph.Module:
		return []field{scalar("moduleVersion", &r.Version), list("replaces", &r.Replaces), list("permissions", &r.Entries)}
	default:
		return nil
	}
}

// Decided returns the fields of a record's spec that a manifest decides, and those of them that are not empty.
func Decided(record graph.Record) (all, set []graph.Field) {
	for _, field := range fieldsOf(record) {
		if all = append(all, field.name); field.set {
			set = append(set, field.name)
		}
	}
	return all, set
}
