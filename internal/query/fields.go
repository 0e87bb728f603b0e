package query

import (
	"maps"
	"slices"
	"strconv"

	"github.com/folioperms/folio-perms/internal/cql"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// permissionFields are the nodeFields and the holders, which only the snapshot knows.
func permissionFields(s *graph.Snapshot) cql.Schema[*graph.Node] {
	fields := maps.Clone(nodeFields)
	fields["grantedTo"] = func(n *graph.Node) (string, bool) { return list(slices.Collect(s.GrantedTo(n))) }
	return fields
}

var nodeFields = withMetadata(func(n *graph.Node) *graph.Audit { return n.Def().Audit }, cql.Schema[*graph.Node]{
	"permissionName": func(n *graph.Node) (string, bool) { return n.Name, true },
	"id":             func(n *graph.Node) (string, bool) { return n.ID(), true },
	"displayName":    (*graph.Node).DisplayName,
	"description":    func(n *graph.Node) (string, bool) { return optional(n.Def().Description) },
	"tags":           func(n *graph.Node) (string, bool) { return list(n.Def().Tags) },
	"subPermissions": func(n *graph.Node) (string, bool) { return list(n.Def().SubPermissions) },
	"childOf":        func(n *graph.Node) (string, bool) { return list(graph.Names(n.Parents())) },
	"mutable":        func(n *graph.Node) (string, bool) { return flag(n.Def().Editable()) },
	"visible":        func(n *graph.Node) (string, bool) { return flag(n.Def().Visible) },
	"dummy":          func(n *graph.Node) (string, bool) { return flag(n.Dummy()) },
	"deprecated":     func(n *graph.Node) (string, bool) { return flag(n.Deprecated()) },
	"moduleName":     func(n *graph.Node) (string, bool) { return nonEmpty(n.Def().ModuleName) },
	"moduleVersion":  func(n *graph.Node) (string, bool) { return nonEmpty(n.Def().ModuleVersion) },
})

var userFields = withMetadata(func(u *graph.User) *graph.Audit { return u.Audit.Get() }, cql.Schema[*graph.User]{
	"id":          func(u *graph.User) (string, bool) { return u.ID, true },
	"userId":      func(u *graph.User) (string, bool) { return u.UserID, true },
	"permissions": func(u *graph.User) (string, bool) { return list(u.Grants()) },
})

func withMetadata[R any](auditOf func(R) *graph.Audit, schema cql.Schema[R]) cql.Schema[R] {
	for name, value := range map[string]func(*graph.Audit) string{
		"createdDate":       func(a *graph.Audit) string { return a.CreatedDate },
		"createdByUserId":   func(a *graph.Audit) string { return a.CreatedByUserID },
		"createdByUsername": func(a *graph.Audit) string { return a.CreatedByUsername },
		"updatedDate":       func(a *graph.Audit) string { return a.UpdatedDate },
		"updatedByUserId":   func(a *graph.Audit) string { return a.UpdatedByUserID },
		"updatedByUsername": func(a *graph.Audit) string { return a.UpdatedByUsername },
	} {
		schema["metadata."+name] = func(record R) (string, bool) {
			if audit := auditOf(record); audit != nil {
				return nonEmpty(value(audit))
			}
			return "", false
		}
	}
	return schema
}

func optional(s *string) (string, bool) {
	if s == nil {
		return "", false
	}
	return *s, true
}

func nonEmpty(s string) (string, bool) { return s, s != "" }

func flag(b bool) (string, bool) { return strconv.FormatBool(b), true }

// list writes a list as PostgreSQL writes JSON, which is the text that FOLIO's queries match.
func list(items []string) (string, bool) {
	if len(items) == 0 {
		return "[]", true
	}
	out := []byte{'['}
	for i, item := range items {
		if i > 0 {
			out = append(out, ", "...)
		}
		out = usertext.AppendJSON(out, item)
	}
	return string(append(out, ']')), true
}
