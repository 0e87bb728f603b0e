package okapi

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Descriptor is the part of a module descriptor that concerns permissions.
type Descriptor struct {
	ID             string       `json:"id"`
	Replaces       []string     `json:"replaces"`
	Provides       []Interface  `json:"provides"`
	Filters        []Handler    `json:"filters"`
	PermissionSets []Permission `json:"permissionSets"`
}

// Interface is one that a module provides.
type Interface struct {
	ID       string    `json:"id"`
	Version  string    `json:"version"`
	Handlers []Handler `json:"handlers"`
}

// Handler is a route of a module.
type Handler struct {
	Methods     []string `json:"methods"`
	PathPattern string   `json:"pathPattern"`
	// Path is the older form of PathPattern.
	Path                string   `json:"path"`
	PermissionsRequired []string `json:"permissionsRequired"`
	ModulePermissions   []string `json:"modulePermissions"`
}

// permissions returns what Okapi would send: the declared sets, then one for each route that has module permissions.
func (d Descriptor) permissions() ModulePermissions {
	m := ModulePermissions{ModuleID: d.ID, Replaces: d.Replaces, Perms: slices.Clone(d.PermissionSets)}
	var handlers []Handler
	for _, provided := range d.Provides {
		handlers = append(handlers, provided.Handlers...)
	}
	for _, h := range append(handlers, d.Filters...) {
		if len(h.ModulePermissions) > 0 {
			name := fmt.Sprintf("SYS#%s#%s#[%s]", d.ID, cmp.Or(h.PathPattern, h.Path), strings.Join(h.Methods, ", "))
			m.Perms = append(m.Perms, Permission{
				PermissionName: name, SubPermissions: h.ModulePermissions,
				DisplayName: new("System generated: " + name), Description: new("System generated permission set"),
			})
		}
	}
	return m
}

// stripesPackage is the package.json of a user-interface module.
type stripesPackage struct {
	Name    string     `json:"name"`
	Version string     `json:"version"`
	Stripes Descriptor `json:"stripes"`
}

// id turns @folio/users at 13.0.2 into folio_users-13.0.2.
func (p stripesPackage) id() string {
	if p.Name == "" || p.Version == "" {
		return ""
	}
	return strings.ReplaceAll(strings.TrimPrefix(p.Name, "@"), "/", "_") + "-" + p.Version
}

// moduleFile has the members of a file, which tell the three forms apart.
type moduleFile map[string]json.RawMessage

func (f moduleFile) has(members ...string) bool {
	return slices.ContainsFunc(members, func(member string) bool { return f[member] != nil })
}

// starts reports whether a member is a list, for "[", or an object, for "{".
func (f moduleFile) starts(bracket, member string) bool {
	return bytes.HasPrefix(f[member], []byte(bracket))
}

// hasOnly reports whether the file has no member but these.
func (f moduleFile) hasOnly(members ...string) bool {
	for member := range f {
		if !slices.Contains(members, member) {
			return false
		}
	}
	return true
}

// checkSpelling refuses a list under a name in the wrong case, which would pass for a module that lacks it.
func (f moduleFile) checkSpelling() error {
	for _, right := range []string{"perms", "permissionSets", "provides", "filters", "replaces"} {
		for member := range f {
			if member != right && strings.EqualFold(member, right) {
				return fault.Invalid.New("field %s must be spelt %q", usertext.Quote(member), right)
			}
		}
	}
	return nil
}

// isDescriptor does not go by an id alone: an entry of Okapi's install.json would pass for a module that defines nothing.
func (f moduleFile) isDescriptor() bool {
	return f.has("provides", "permissionSets") || f.has("id") && (f.has(descriptorParts...) || f.hasOnly("id", "name", "description", "tags", "env", "metadata"))
}

var (
	descriptorParts = []string{"provides", "permissionSets", "requires", "optional", "filters", "replaces", "launchDescriptor", "uiDescriptor"}
	moduleIDText    = regexp.MustCompile(`^"(.+-\d.*|.*(` + placeholder.String() + `).*)"$`)
)

// IsModuleFile reports whether JSON that nobody named is surely meant as a module's own file, even if it has faults.
func IsModuleFile(data []byte) bool {
	var f moduleFile
	if json.Unmarshal(data, &f) != nil {
		return false
	}
	definesNames := func(member string) bool { return bytes.Contains(f[member], []byte(`"permissionName"`)) }
	return definesNames("perms") || definesNames("permissionSets") || definesNames("stripes") ||
		f.has("moduleId") && f.starts("[", "perms") ||
		moduleIDText.Match(f["moduleId"]) && f.hasOnly("moduleId", "perms", "replaces") ||
		f.has("name") && f.has("version") && f.starts("{", "stripes") ||
		moduleIDText.Match(f["id"]) && f.has(descriptorParts...)
}

var placeholder = regexp.MustCompile(`\$\{[^}]*\}|@[\w.]+@`)

// ReadModule reads a module descriptor, a /_/tenantpermissions body or a Stripes package.json.
// moduleID, unless it is empty, takes the place of the file's own.
func ReadModule(data []byte, moduleID string) (graph.Definition, error) {
	var file moduleFile
	var m ModulePermissions
	err := Decode(data, &file, IgnoreUnknown)
	if err == nil {
		err = file.checkSpelling()
	}
	switch {
	case err != nil:
	case file.has("moduleId", "perms"):
		err = Decode(data, &m, IgnoreUnknown)
		m.ModuleID = cmp.Or(moduleID, m.ModuleID)
	case file.has("stripes"):
		var p stripesPackage
		err = Decode(data, &p, IgnoreUnknown)
		m = ModulePermissions{ModuleID: cmp.Or(moduleID, p.id()), Replaces: p.Stripes.Replaces, Perms: p.Stripes.PermissionSets}
	case file.isDescriptor():
		var d Descriptor
		err = Decode(data, &d, IgnoreUnknown)
		d.ID = cmp.Or(moduleID, d.ID)
		m = d.permissions()
	default:
		err = fault.Invalid.New("this is not a module descriptor, a /_/tenantpermissions body or a Stripes package.json")
	}
	switch {
	case err != nil:
		return graph.Definition{}, err
	case m.ModuleID == "":
		return graph.Definition{}, fault.Invalid.New("the file does not name its module: pass --module-id, such as mod-users-19.3.0")
	case placeholder.MatchString(m.ModuleID):
		return graph.Definition{}, fault.Invalid.New("the module id %s is a placeholder: pass --module-id, such as mod-users-19.3.0", usertext.Quote(m.ModuleID))
	default:
		return m.Definition()
	}
}
