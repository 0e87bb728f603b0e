package migrate

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Tenant is what a Source becomes.
type Tenant struct {
	Notes
	// Graph holds the records that are to be stored. Their object names mean nothing.
	Graph *graph.Graph
	// Dummies are the names that have only a dummy in the source.
	Dummies namelist.Set
	// named are the names that the source has a record for, skipped ones too.
	named namelist.Set
}

// Translate reads a source as the tenant with an id.
func Translate(id string, source Source) *Tenant {
	t := &Tenant{Graph: graph.New(id), Dummies: namelist.Set{}, named: namelist.Set{}}
	var dummies []*graph.Permission
	for _, raw := range source.Permissions {
		// Of a name that has both, the real record counts.
		if p, dummy := t.readPermission(raw); dummy {
			dummies = append(dummies, p)
		} else if p != nil {
			t.add(p)
		}
	}
	for _, raw := range source.Users {
		t.addUser(raw)
	}
	for _, dummy := range dummies {
		t.Dummies[dummy.Name] = t.Dummies[dummy.Name] || t.Graph.Permission(dummy.Name) == nil
		switch n := t.Graph.Lookup(dummy.Name); {
		case n != nil && n.Dummy(): // derived from the module's set that lists it
		case n != nil || t.Graph.Listed(dummy.Name):
			t.add(dummy)
		default:
			t.Skipped = append(t.Skipped, NoteOn(dummy, "it is a dummy that nothing lists"))
		}
	}
	t.addModules()
	t.remarkOnUndefined()
	return t
}

func (t *Tenant) add(record graph.Record) {
	key, id := record.Claims()
	if rivals := t.Graph.Claiming(record.Kind(), key, id); len(rivals) > 0 {
		_, rival := rivals[0].Claims()
		t.Skipped = append(t.Skipped, NoteOn(record, "it is a duplicate of the record %s", rival))
	} else if err := service.CheckLimits(record); err != nil {
		t.Skipped = append(t.Skipped, NoteOn(record, "%s", err))
	} else {
		record.Stored().ObjectName = key
		t.Graph.Put(record)
	}
}

// adopt gives a record its id, remarks on what it loses, and returns its audit.
func (t *Tenant) adopt(record graph.Record, id *string, metadata *sourceMetadata, nameless int) *graph.Audit {
	audit, dropped := metadata.audit()
	if nameless > 0 {
		dropped = append(dropped, usertext.Count(nameless, "list item"))
	}
	if len(dropped) > 0 {
		t.Remarks = append(t.Remarks, NoteOn(record, "left out as unreadable: %s", strings.Join(dropped, ", ")))
	}
	if !usertext.IsUUID(*id) {
		t.Remarks = append(t.Remarks, NoteOn(record, "its id is no UUID, so it gets a new one"))
		key, _ := record.Claims()
		*id = graph.DerivedID(t.Graph.Tenant(), record.Kind(), key)
	}
	*id = strings.ToLower(*id)
	return audit
}

func (t *Tenant) readPermission(raw json.RawMessage) (_ *graph.Permission, dummy bool) {
	s := sourcePermission{Mutable: true} // the default of its schema
	err := okapi.Decode(raw, &s, okapi.IgnoreUnknown)
	p := &graph.Permission{
		ID: s.ID, Name: s.PermissionName, DisplayName: s.DisplayName, Description: s.Description, Tags: s.Tags.List, SubPermissions: s.SubPermissions.List,
		Visible: bool(s.Visible), Deprecated: bool(s.Deprecated),
	}
	if t.named[p.Name] = true; err != nil {
		t.Skipped = append(t.Skipped, NoteOn(p, "it cannot be read: %s", err))
		return nil, false
	}
	p.Audit = t.adopt(p, &p.ID, s.Metadata, s.Tags.Dropped+s.SubPermissions.Dropped)
	if p.Deprecated && p.DisplayName != nil {
		p.DisplayName = new(strings.TrimPrefix(*p.DisplayName, graph.DeprecatedPrefix))
	}
	switch {
	case s.ModuleName != "" && !okapi.HasVersion(s.ModuleName) && !bool(s.Dummy):
		if p.ModuleName, p.ModuleVersion = s.ModuleName, s.ModuleVersion; len(p.Tags) > 0 && !p.Deprecated {
			p.Tags, t.Remarks = nil, append(t.Remarks, NoteOn(p, "a module's permission has no tags, so they are left out"))
		}
	case s.ModuleName != "" || bool(s.Dummy || !s.Mutable):
		p.Adoptable = true
	default:
		p.Mutable = true
	}
	return p, bool(s.Dummy)
}

func (t *Tenant) addUser(raw json.RawMessage) {
	var s sourceUser
	err := okapi.Decode(raw, &s, okapi.IgnoreUnknown)
	u := &graph.User{ID: s.ID, UserID: strings.ToLower(s.UserID), Permissions: namelist.Unique(s.Permissions.List)}
	switch {
	case err != nil:
		t.Skipped = append(t.Skipped, NoteOn(u, "it cannot be read: %s", err))
	case u.UserID == "":
		t.Skipped = append(t.Skipped, NoteOn(u, "it has no userId"))
	case !usertext.IsUUID(u.UserID):
		t.Skipped = append(t.Skipped, NoteOn(u, "its userId is no UUID"))
	default:
		u.Audit = graph.Keep(t.adopt(u, &u.ID, s.Metadata, s.Permissions.Dropped))
		t.add(u)
	}
}

// addModules makes a module of each owner's live permissions, which would count as deprecated without one.
// It is marked as applied, so that it takes nothing and renames nothing.
func (t *Tenant) addModules() {
	modules := map[string]*graph.Module{}
	for _, n := range t.Graph.Nodes() {
		if p := n.Def(); p.ModuleName != "" && !p.Deprecated {
			m := cmp.Or(modules[p.ModuleName], &graph.Module{Definition: graph.Definition{Name: p.ModuleName}})
			modules[m.Name], m.Version = m, graph.LaterVersion(m.Version, p.ModuleVersion)
			m.Entries = append(m.Entries, p.Entry())
		}
	}
	for _, name := range slices.Sorted(maps.Keys(modules)) {
		modules[name].Applied.Fingerprint = modules[name].Fingerprint()
		t.add(modules[name])
	}
}

func (t *Tenant) remarkOnUndefined() {
	for _, record := range slices.Concat(t.Graph.Records(graph.KindPermission), t.Graph.Records(graph.KindUser)) {
		if missing := t.Graph.Review(record).Missing; len(missing) > 0 {
			t.Remarks = append(t.Remarks, NoteOn(record, "it lists what nothing defines, which grants nothing: %s", usertext.Sample(missing)))
		}
	}
}
