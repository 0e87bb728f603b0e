// Package okapi holds the formats in which FOLIO's gateway describes modules and callers.
package okapi

import (
	"encoding/json"
	"reflect"
	"regexp"
	"strings"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// The headers that Okapi adds to a request.
const (
	TenantHeader    = "X-Okapi-Tenant"
	TokenHeader     = "X-Okapi-Token"
	UserIDHeader    = "X-Okapi-User-Id"
	RequestIDHeader = "X-Okapi-Request-Id"
)

// Bool is a boolean that may also arrive as the string "true" or "false".
type Bool bool

// UnmarshalJSON implements json.Unmarshaler.
func (b *Bool) UnmarshalJSON(data []byte) error {
	switch strings.ToLower(string(data)) {
	case "true", `"true"`:
		*b = true
	case "false", `"false"`:
		*b = false
	case "null":
	default:
		return &json.UnmarshalTypeError{Value: usertext.Cut(string(data), 40), Type: reflect.TypeFor[bool]()}
	}
	return nil
}

// Permission is one of a module's permission sets.
type Permission struct {
	PermissionName string   `json:"permissionName"`
	DisplayName    *string  `json:"displayName,omitempty"`
	Description    *string  `json:"description,omitempty"`
	SubPermissions []string `json:"subPermissions,omitempty"`
	Visible        Bool     `json:"visible,omitempty"`
	Replaces       []string `json:"replaces,omitempty"`
}

// ModulePermissions is the body of POST /_/tenantpermissions.
type ModulePermissions struct {
	ModuleID string       `json:"moduleId"`
	Replaces []string     `json:"replaces,omitempty"`
	Perms    []Permission `json:"perms"`
}

// HasVersion reports whether a module's id has a version after its name.
func HasVersion(id string) bool { return versionStart.MatchString(id) }

var versionStart = regexp.MustCompile(`-[0-9]`)

// Definition splits the module's id into name and version.
func (m ModulePermissions) Definition() (graph.Definition, error) {
	if m.ModuleID == "" {
		return graph.Definition{}, fault.Field("moduleId", "null", "moduleId is required")
	}
	d := graph.Definition{Name: m.ModuleID, Replaces: m.Replaces}
	if at := versionStart.FindStringIndex(m.ModuleID); at != nil {
		d.Name, d.Version = m.ModuleID[:at[0]], m.ModuleID[at[0]+1:]
	}
	if d.Name == "" {
		return graph.Definition{}, fault.Invalid.New("moduleId %s has no name before its version", usertext.Quote(m.ModuleID))
	}
	for _, p := range m.Perms {
		d.Entries = append(d.Entries, graph.Entry{
			PermissionName: p.PermissionName, DisplayName: p.DisplayName, Description: p.Description,
			SubPermissions: p.SubPermissions, Visible: bool(p.Visible), Replaces: p.Replaces,
		})
	}
	return d, nil
}
