package access

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/naming"
	"github.com/folioperms/folio-perms/internal/ownership"
)

// Names is what people know some permissions by.
type Names struct {
	Permissions []Name `json:"permissions"`
	// Suggestions are what a search that found nothing may have meant.
	Suggestions []string `json:"suggestions,omitempty"`
	// ManagedBy is the tool that applies the permission from Git, if one was asked about.
	ManagedBy string `json:"managedBy,omitempty"`
}

// Name is one of Names.
type Name struct {
	naming.Permission
	// Label stands in for a display name that could be taken for another permission.
	Label string `json:"label,omitempty"`
}

// AllNames returns the whole catalogue, without the descriptions, which are most of its bytes.
func AllNames(s *graph.Snapshot) Names {
	c := naming.Of(s.Nodes())
	all := named(c, c.All())
	for i := range all.Permissions {
		all.Permissions[i].Description = ""
	}
	return all
}

// SearchNames returns the permissions that have all the words, the closest first.
func SearchNames(s *graph.Snapshot, words string) Names {
	c := naming.Of(s.Nodes())
	found := named(c, c.Search(words))
	if len(found.Permissions) == 0 {
		found.Suggestions = c.Suggest(words)
	}
	return found
}

// NameOf returns one permission.
func NameOf(s *graph.Snapshot, name string) (Names, error) {
	if _, err := findPermission(s, name); err != nil {
		return Names{}, err
	}
	c := naming.Of(s.Nodes())
	at := slices.IndexFunc(c.All(), func(p naming.Permission) bool { return p.PermissionName == name })
	return named(c, c.All()[at:at+1]), nil
}

// Manager returns the tool that applies a permission from Git, if any.
func Manager(g *graph.Graph, name string) string {
	if p := g.Permission(name); p != nil {
		return ownership.Of(g, p)
	}
	return ""
}

func named(c naming.Catalogue, permissions []naming.Permission) Names {
	names := Names{Permissions: make([]Name, len(permissions))}
	for i, p := range permissions {
		names.Permissions[i].Permission = p
		if label := c.Label(p.PermissionName); label != p.DisplayName {
			names.Permissions[i].Label = label
		}
	}
	return names
}
