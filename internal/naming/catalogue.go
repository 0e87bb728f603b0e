// Package naming lets people speak of permissions by display name: showing, finding and suggesting them.
package naming

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Permission is what people may know a permission by.
type Permission struct {
	PermissionName string `json:"permissionName"`
	DisplayName    string `json:"displayName,omitempty"`
	Description    string `json:"description,omitempty"`
	Visible        bool   `json:"visible"`
	Deprecated     bool   `json:"deprecated"`
	Dummy          bool   `json:"dummy"`
	ModuleName     string `json:"moduleName,omitempty"`
}

// Catalogue is a tenant's permissions. The zero Catalogue knows none, and shows every name as it is.
type Catalogue struct {
	all    []Permission
	byName map[string]Permission
	// byTitle has the names under each folded display name, and byFolded under each folded name.
	byTitle, byFolded map[string][]string
}

// New returns the catalogue of some permissions. Of two with one name, the first counts.
func New(permissions []Permission) Catalogue {
	c := Catalogue{byName: map[string]Permission{}, byTitle: map[string][]string{}, byFolded: map[string][]string{}}
	for _, p := range permissions {
		if c.Has(p.PermissionName) {
			continue
		}
		folded := fold(p.PermissionName)
		c.all, c.byName[p.PermissionName], c.byFolded[folded] = append(c.all, p), p, append(c.byFolded[folded], p.PermissionName)
		if title := fold(p.DisplayName); title != "" {
			c.byTitle[title] = append(c.byTitle[title], p.PermissionName)
		}
	}
	return c
}

// Of returns the catalogue of some lists of nodes, such as a tenant's after and before a change.
func Of(lists ...[]*graph.Node) Catalogue {
	var permissions []Permission
	for _, n := range slices.Concat(lists...) {
		title, _ := n.DisplayName()
		p := Permission{PermissionName: n.Name, DisplayName: title, Visible: n.Def().Visible, Deprecated: n.Deprecated(), Dummy: n.Dummy(), ModuleName: n.Def().ModuleName}
		if description := n.Def().Description; description != nil {
			p.Description = *description
		}
		permissions = append(permissions, p)
	}
	return New(permissions)
}

// All returns the permissions in the order in which they were given.
func (c Catalogue) All() []Permission { return c.all }

// fold leaves out what a reader would not notice.
func fold(s string) string {
	seen := strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII && unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point) {
			return -1
		}
		return r
	}, s)
	return strings.Join(strings.Fields(usertext.Fold(seen)), " ")
}

// Has reports whether a permission or dummy has exactly this name.
func (c Catalogue) Has(name string) bool {
	_, found := c.byName[name]
	return found
}

// Title returns what to call a set whose name is a UUID, and nothing for any other name. Whoever makes a set chooses its
// display name, so one that could be taken for another permission comes with the UUID.
func (c Catalogue) Title(name string) string {
	if !usertext.IsUUID(name) {
		return ""
	}
	return c.Label(name)
}

// Label is Title for any name, where all are shown by their display names.
func (c Catalogue) Label(name string) string {
	title := c.byName[name].DisplayName
	switch folded := fold(title); {
	case folded == "" || usertext.IsUUID(name) && folded == fold(name):
		return ""
	case len(c.byTitle[folded]) > 1 || slices.ContainsFunc(c.byFolded[folded], func(other string) bool { return other != name }):
		return title + " (" + name + ")"
	default:
		return title
	}
}

// Titles are those of some sets, by name.
type Titles map[string]string

// Titles returns those of the names that have one.
func (c Catalogue) Titles(names []string) Titles {
	titles := Titles{}
	for _, name := range names {
		if title := c.Title(name); title != "" {
			titles[name] = title
		}
	}
	return titles
}

// Of returns what a person is shown for a name.
func (t Titles) Of(name string) string { return cmp.Or(t[name], name) }

// All is Of for a list.
func (t Titles) All(names []string) []string {
	shown := make([]string, len(names))
	for i, name := range names {
		shown[i] = t.Of(name)
	}
	return shown
}

// Search returns the permissions that have all the words in their name, display name or description. The closest come first.
func (c Catalogue) Search(words string) []Permission {
	phrase, ranks := fold(words), map[string]int{}
	found := []Permission{}
	for _, p := range c.all {
		name, title := fold(p.PermissionName), fold(p.DisplayName)
		hasAll := func(text string) bool {
			return !slices.ContainsFunc(strings.Fields(phrase), func(word string) bool { return !strings.Contains(text, word) })
		}
		if !hasAll(name + " " + title + " " + fold(p.Description)) {
			continue
		}
		for _, farther := range []bool{name != phrase && title != phrase, p.Deprecated, !hasAll(name + " " + title), !p.Visible} {
			if ranks[p.PermissionName] *= 2; farther {
				ranks[p.PermissionName]++
			}
		}
		found = append(found, p)
	}
	slices.SortStableFunc(found, func(a, b Permission) int { return ranks[a.PermissionName] - ranks[b.PermissionName] })
	return found
}
