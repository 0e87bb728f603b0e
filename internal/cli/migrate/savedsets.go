package migrate

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// IsSavedSets reports whether a file is a list of permissions, as GET /perms/permissions answers and libraries keep their sets.
func IsSavedSets(data []byte) bool {
	var members map[string]json.RawMessage
	return json.Unmarshal(data, &members) == nil && bytes.HasPrefix(members["permissions"], []byte("[")) && members["userId"] == nil && !okapi.IsModuleFile(data)
}

var notInName = regexp.MustCompile(`[^a-z0-9]+`)

// SavedSets returns the sets that people made in such a file, with their object names and no ids, and the names of the other permissions.
// A set without a name gets its id for one, as in FOLIO, or else one made from its display name.
func SavedSets(data []byte) (sets []*graph.Permission, others []string, _ error) {
	var file struct {
		Permissions []json.RawMessage `json:"permissions"`
	}
	if err := okapi.Decode(data, &file, okapi.IgnoreUnknown); err != nil {
		return nil, nil, err
	}
	for i, raw := range file.Permissions {
		set, ofPeople, err := savedSet(raw)
		switch {
		case err != nil:
			return nil, nil, fmt.Errorf("permissions[%d]: %w", i, err)
		case ofPeople:
			sets = append(sets, set)
		default:
			others = append(others, set.Name)
		}
	}
	return sets, others, nil
}

func savedSet(raw json.RawMessage) (_ *graph.Permission, ofPeople bool, _ error) {
	s := struct {
		sourcePermission
		// These are derived, and only have to be known.
		ChildOf   json.RawMessage `json:"childOf"`
		GrantedTo json.RawMessage `json:"grantedTo"`
	}{sourcePermission: sourcePermission{Mutable: true, Visible: true}}
	if err := okapi.Decode(raw, &s, okapi.RefuseUnknown); err != nil {
		return nil, false, err
	}
	title := *cmp.Or(s.DisplayName, new(string))
	slug := strings.Trim(notInName.ReplaceAllString(usertext.Fold(title), "-"), "-")
	if strings.ContainsFunc(usertext.Fold(title), func(r rune) bool { return r > unicode.MaxASCII && unicode.IsLetter(r) }) {
		slug = objectname.For(title, 1)
	}
	p := &graph.Permission{
		Name: cmp.Or(s.PermissionName, s.ID, slug), DisplayName: s.DisplayName, Description: s.Description,
		Tags: s.Tags.List, SubPermissions: s.SubPermissions.List, Visible: bool(s.Visible), Mutable: bool(s.Mutable), Deprecated: bool(s.Deprecated),
	}
	p.ObjectName = objectname.For(p.Name, 0)
	switch {
	case p.Name == "":
		return nil, false, errors.New("it needs a permissionName or a displayName")
	case s.SubPermissions.Dropped+s.Tags.Dropped > 0:
		return nil, false, errors.New("subPermissions and tags must list names")
	}
	return p, s.ModuleName == "" && !bool(s.Dummy), service.CheckLimits(p)
}
