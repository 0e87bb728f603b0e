// Package migrate copies a tenant from a running mod-permissions, old and damaged records too, and checks the result.
package migrate

import (
	"encoding/json"
	"strconv"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Source is a tenant as mod-permissions lists it. Each record stays JSON, so that one bad one spoils no other.
type Source struct {
	Permissions, Users []json.RawMessage
}

// sourcePermission leaves out childOf and grantedTo, which old data has wrong and we derive.
type sourcePermission struct {
	ID             string          `json:"id"`
	PermissionName string          `json:"permissionName"`
	DisplayName    *string         `json:"displayName"`
	Description    *string         `json:"description"`
	Tags           Names           `json:"tags"`
	SubPermissions Names           `json:"subPermissions"`
	Mutable        okapi.Bool      `json:"mutable"`
	Visible        okapi.Bool      `json:"visible"`
	Dummy          okapi.Bool      `json:"dummy"`
	Deprecated     okapi.Bool      `json:"deprecated"`
	ModuleName     string          `json:"moduleName"`
	ModuleVersion  string          `json:"moduleVersion"`
	Metadata       *sourceMetadata `json:"metadata"`
}

type sourceUser struct {
	ID          string          `json:"id"`
	UserID      string          `json:"userId"`
	Permissions Names           `json:"permissions"`
	Metadata    *sourceMetadata `json:"metadata"`
}

// Names is a list of names, which mod-permissions does not type: old ones also hold nulls and whole records.
type Names struct {
	List []string
	// Dropped counts the entries that name nothing.
	Dropped int
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Names) UnmarshalJSON(data []byte) error {
	var entries []json.RawMessage
	if err := json.Unmarshal(data, &entries); err != nil {
		return err
	}
	for _, entry := range entries {
		var named struct {
			PermissionName string `json:"permissionName"`
		}
		if (json.Unmarshal(entry, &named.PermissionName) == nil || json.Unmarshal(entry, &named) == nil) && named.PermissionName != "" {
			n.List = append(n.List, named.PermissionName)
		} else {
			n.Dropped++
		}
	}
	return nil
}

type sourceMetadata struct {
	graph.Audit
	// These hide the Audit's, since a date may also be a number.
	CreatedDate json.RawMessage `json:"createdDate"`
	UpdatedDate json.RawMessage `json:"updatedDate"`
}

// audit returns what can be stored of the metadata, and the names of the members that cannot.
func (m *sourceMetadata) audit() (_ *graph.Audit, dropped []string) {
	if m == nil {
		return nil, nil
	}
	a := m.Audit
	keep := func(member string, value *string, valid bool) {
		if !valid && *value != "" {
			*value, dropped = "", append(dropped, "metadata."+member)
		}
	}
	var valid bool
	a.CreatedDate, valid = readDate(m.CreatedDate)
	keep("createdDate", &a.CreatedDate, valid)
	a.UpdatedDate, valid = readDate(m.UpdatedDate)
	keep("updatedDate", &a.UpdatedDate, valid)
	keep("createdByUserId", &a.CreatedByUserID, usertext.IsUUID(a.CreatedByUserID))
	keep("updatedByUserId", &a.UpdatedByUserID, usertext.IsUUID(a.UpdatedByUserID))
	keep("createdByUsername", &a.CreatedByUsername, len(a.CreatedByUsername) <= service.MaxShortText)
	keep("updatedByUsername", &a.UpdatedByUsername, len(a.UpdatedByUsername) <= service.MaxShortText)
	if a == (graph.Audit{}) {
		return nil, dropped
	}
	return &a, dropped
}

// readDate knows the forms that FOLIO has written over the years. One with no zone is in UTC.
func readDate(raw json.RawMessage) (string, bool) {
	date := strings.Trim(string(raw), `"`)
	if date == "null" {
		return "", true
	}
	if milliseconds, err := strconv.ParseInt(date, 10, 48); err == nil {
		return graph.FormatDate(time.UnixMilli(milliseconds)), true
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05"} {
		if t, err := time.Parse(layout, date); err == nil {
			return graph.FormatDate(t), true
		}
	}
	return date, false
}
