package service

import (
	"cmp"
	"encoding/json"
	"errors"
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
	MaxTemporary   = 1000
)

const (
	// annotationRoom is what an object's annotations may take, less their keys and the custody.
	annotationRoom = 256<<10 - 512
	// maxHistory leaves half of that to kubectl.
	maxHistory = 128 << 10
)

// CheckLimits refuses a record that could not be stored.
func CheckLimits(record graph.Record) error {
	switch r := record.(type) {
	case *graph.User:
		err := cmp.Or(checkNames("permissions", r.Permissions), checkCount("temporary", len(r.Temporary()), MaxTemporary))
		for _, t := range r.Temporary() {
			err = cmp.Or(err, checkText("reason", &t.Reason, MaxShortText))
		}
		return err
	case *graph.Permission:
		return cmp.Or(
			checkEntry(r.Entry()),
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
	return checkHistory(m)
}

func checkHistory(m *graph.Module) error {
	applied, err1 := json.Marshal(m.Applied)
	install, err2 := json.Marshal(m.Install)
	if err := errors.Join(err1, err2); err != nil {
		return fmt.Errorf("encoding the history of module %s: %w", m.Name, err)
	}
	if limit := min(maxHistory, annotationRoom-m.ForeignAnnotations); len(applied)+len(install) > limit {
		return fault.Invalid.New("the renamed, moved and purged names of module %s would pass the limit of %d bytes: "+
			"spread renames over several versions, and have its sets stop listing what is to be purged", usertext.Quote(m.Name), limit)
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
