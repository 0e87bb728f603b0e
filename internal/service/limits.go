package service

import (
	"cmp"
	"encoding/json"
	"fmt"
	"unicode/utf8"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// The limits of the CRDs' schemas. Checking them first gives a message in FOLIO's terms before anything is written.
const (
	MaxName        = 1024
	MaxDisplayName = 2048
	MaxDescription = 8192
	MaxShortText   = 256
	MaxShortList   = 100
	MaxNames       = 10_000
	MaxEntries     = 5000
)

// maxHistory leaves half of an object's annotation space to kubectl.
const maxHistory = 128 << 10

// CheckLimits refuses a record that could not be stored.
func CheckLimits(record graph.Record) error {
	switch r := record.(type) {
	case *graph.User:
		return checkNames("permissions", r.Permissions)
	case *graph.Permission:
		return cmp.Or(
			checkEntry(graph.Entry{PermissionName: r.Name, DisplayName: r.DisplayName, Description: r.Description, SubPermissions: r.SubPermissions}),
			checkList("tags", r.Tags, MaxShortList, MaxShortText),
			checkText("moduleName", &r.ModuleName, MaxShortText),
			checkText("moduleVersion", &r.ModuleVersion, MaxShortText),
		)
	case *graph.Module:
		return checkModule(r)
	default:
		return nil
	}
}

func checkModule(m *graph.Module) error {
	if err := cmp.Or(
		checkText("the name in moduleId", &m.Name, MaxShortText),
		checkText("the version in moduleId", &m.Version, MaxShortText),
		checkList("replaces", m.Replaces, MaxShortList, MaxShortText),
		checkCount("perms", len(m.Entries), MaxEntries),
	); err != nil {
		return err
	}
	for _, entry := range m.Entries {
		if err := checkEntry(entry); err != nil {
			return err
		}
	}
	history, err := json.Marshal(struct {
		graph.Applied
		*graph.Install
	}{m.Applied, m.Install})
	if err != nil {
		return fmt.Errorf("encoding the history of module %s: %w", m.Name, err)
	}
	if len(history) > maxHistory {
		return fault.Invalid.New("the renamed and moved names of module %s pass the limit of %d bytes: spread them over several versions", usertext.Quote(m.Name), maxHistory)
	}
	return nil
}

func checkEntry(e graph.Entry) error {
	if e.PermissionName == "" {
		return fault.Field("permissionName", "", "permissionName must not be empty")
	}
	return cmp.Or(
		checkText("permissionName", &e.PermissionName, MaxName),
		checkText("displayName", e.DisplayName, MaxDisplayName),
		checkText("description", e.Description, MaxDescription),
		checkNames("subPermissions", e.SubPermissions),
		checkNames("replaces", e.Replaces),
	)
}

func checkNames(field string, names []string) error {
	for _, name := range names {
		if name == "" {
			return fault.Field(field, "", "%s must not hold an empty name", field)
		}
	}
	return checkList(field, names, MaxNames, MaxName)
}

func checkList(field string, items []string, maxItems, maxLength int) error {
	for i := range items {
		if err := checkText(field, &items[i], maxLength); err != nil {
			return err
		}
	}
	return checkCount(field, len(items), maxItems)
}

func checkCount(field string, count, limit int) error {
	if count > limit {
		return fault.Field(field, "", "%s would have %d entries, and the limit is %d", field, count, limit)
	}
	return nil
}

func checkText(field string, value *string, limit int) error {
	if value != nil && len(*value) > limit && utf8.RuneCountInString(*value) > limit {
		start := usertext.Cut(*value, 60)
		return fault.Field(field, start, "%s %s is longer than the limit of %d characters", field, usertext.Quote(start), limit)
	}
	return nil
}
