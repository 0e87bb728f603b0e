package envtest_test

import (
	"cmp"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/okapi"

	. "github.com/folioperms/folio-perms/test/fixture"
)

// stored is a record of the original, as its writes see it.
type stored struct {
	ID             string   `json:"id"`
	UserID         string   `json:"userId,omitempty"`
	Permissions    []string `json:"permissions,omitempty"`
	PermissionName string   `json:"permissionName,omitempty"`
	DisplayName    *string  `json:"displayName,omitempty"`
	SubPermissions []string `json:"subPermissions,omitempty"`
	Visible        *bool    `json:"visible,omitempty"`
	Mutable        *bool    `json:"mutable,omitempty"`
	ModuleName     string   `json:"moduleName,omitempty"`
	ModuleVersion  string   `json:"moduleVersion,omitempty"`
}

func (s stored) record() oldRecord {
	record := Decode[oldRecord]([]byte(JSON(s)))
	record.json = JSON(s)
	return record
}

func (r oldRecord) stored() stored { return Decode[stored]([]byte(r.json)) }

func (o *original) permission(either string) int {
	return slices.IndexFunc(o.permissions, func(p oldRecord) bool { return p.ID == either || p.PermissionName == either })
}

// write has the original's ways: it refuses names that it does not know, makes every set mutable and by default
// visible, and answers 400 to a revocation of what is not held.
func (o *original) write(w http.ResponseWriter, r *http.Request) {
	content := Must(io.ReadAll(r.Body))
	if r.URL.Path == "/_/tenantpermissions" {
		o.install(Must(Decode[okapi.ModulePermissions](content).Definition()))
		return
	}
	var body stored
	if len(content) > 0 {
		body = Decode[stored](content)
	}
	path := append(strings.Split(strings.TrimPrefix(r.URL.EscapedPath(), "/perms/"), "/"), "", "", "")
	for _, name := range slices.Concat(body.Permissions, body.SubPermissions) {
		if o.permission(name) < 0 {
			http.Error(w, "Attempting to add non-existent permissions "+name, http.StatusUnprocessableEntity)
			return
		}
	}
	refusal := ""
	if path[0] == "users" {
		refusal = o.writeUser(r.Method, path[1], Must(url.PathUnescape(path[3])), body)
	} else {
		refusal = o.writeSet(r.Method, path[1], body)
	}
	if refusal != "" {
		http.Error(w, refusal, http.StatusBadRequest)
	}
}

func (o *original) writeUser(method, id, name string, body stored) (refusal string) {
	i := o.user(cmp.Or(id, body.UserID))
	switch {
	case id == "" && (i >= 0 || o.user(body.ID) >= 0):
		return "duplicate key value violates unique constraint"
	case id == "":
		o.users = append(o.users, body.record())
		return ""
	case i < 0:
		return "User with id " + id + " does not exist"
	case method == http.MethodDelete && name == "":
		o.users = slices.Delete(o.users, i, i+1)
		return ""
	}
	user := o.users[i].stored()
	if name = cmp.Or(name, body.PermissionName); o.permission(name) < 0 || slices.Contains(user.Permissions, name) != (method == http.MethodDelete) {
		return "the user cannot be given or deprived of " + name
	}
	if user.Permissions = append(user.Permissions, name); method == http.MethodDelete {
		user.Permissions = namelist.Without(user.Permissions, []string{name})
	}
	o.users[i] = user.record()
	return ""
}

func (o *original) writeSet(method, id string, body stored) (refusal string) {
	body.Mutable, body.Visible = new(true), cmp.Or(body.Visible, new(true))
	switch i := o.permission(cmp.Or(id, body.PermissionName)); {
	case (i < 0) != (method == http.MethodPost):
		return "the permission exists already, or not at all"
	case method == http.MethodPost:
		o.permissions = append(o.permissions, body.record())
	case method == http.MethodPut:
		o.permissions[i] = body.record()
	default:
		gone := []string{o.permissions[i].PermissionName}
		o.permissions = slices.Delete(o.permissions, i, i+1)
		o.rewrite(func(names []string) []string { return namelist.Without(names, gone) })
	}
	return ""
}

func (o *original) rewrite(edit func(names []string) []string) {
	for _, records := range [][]oldRecord{o.users, o.permissions} {
		for i, record := range records {
			s := record.stored()
			s.Permissions, s.SubPermissions = edit(s.Permissions), edit(s.SubPermissions)
			records[i] = s.record()
		}
	}
}

// install gives the holders of a renamed permission the new name and, whenever the original is enabled, those of okapi.all the right to assign.
func (o *original) install(module graph.Definition) {
	implying := func(old, next string) {
		o.rewrite(func(names []string) []string {
			if slices.Contains(names, old) {
				return namelist.Union(names, []string{next})
			}
			return names
		})
	}
	for _, entry := range module.Entries {
		p := stored{
			ID: graph.DerivedID("original", graph.KindPermission, entry.PermissionName), PermissionName: entry.PermissionName, DisplayName: entry.DisplayName,
			SubPermissions: entry.SubPermissions, Mutable: new(false), ModuleName: module.Name, ModuleVersion: module.Version,
		}
		if i := o.permission(p.PermissionName); i >= 0 {
			o.permissions[i] = p.record()
			continue
		}
		o.permissions = append(o.permissions, p.record())
		for _, old := range entry.Replaces {
			implying(old, p.PermissionName)
		}
	}
	if module.Name == okapi.ModuleName {
		implying("okapi.all", "perms.users.assign.mutable")
	}
}
