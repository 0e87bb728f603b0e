package property

import (
	"fmt"
	"maps"
	"slices"

	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/test/fixture"
)

// model is the rules for changing a tenant, written for one thread that never crashes. Each method reports whether it accepts.
type model struct {
	permissions map[string]*modelPermission
	users       map[string][]string
	// inForce holds the definition that each module last sent.
	inForce map[string]*modelModule
}

type modelModule struct {
	sent okapi.ModulePermissions
	// members are those that each of its sets has, or would have if the module still owned it; purged are those that they lost.
	members, purged map[string][]string
	// replaced is true once a successor has taken one of its names.
	replaced bool
}

type modelPermission struct {
	owner      string
	deprecated bool
	members    []string
}

func (m *model) dummy(name string) bool {
	return m.permissions[name] == nil && slices.ContainsFunc(slices.Collect(maps.Values(m.permissions)), func(p *modelPermission) bool {
		return p.owner != "" && slices.Contains(p.members, name)
	})
}

func (m *model) allExist(names []string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return m.permissions[name] == nil && !m.dummy(name) })
}

func (m *model) rewriteLists(rewrite func([]string) []string) {
	for _, p := range m.permissions {
		p.members = rewrite(p.members)
	}
	for id, names := range m.users {
		m.users[id] = rewrite(names)
	}
	for _, module := range m.inForce {
		for set, names := range module.members {
			module.members[set] = rewrite(names)
			module.purged[set] = namelist.Union(module.purged[set], namelist.Without(names, module.members[set]))
		}
	}
}

func (m *model) remove(names ...string) {
	m.rewriteLists(func(list []string) []string { return namelist.Without(list, names) })
	for _, name := range names {
		delete(m.permissions, name)
	}
}

func (m *model) install(name string, sent okapi.ModulePermissions) bool {
	if module := m.inForce[name]; module != nil && fmt.Sprint(module.sent) == fmt.Sprint(sent) {
		m.reclaim(name)
		m.restore(name)
		return true
	}
	own := func(permission string) bool {
		return m.permissions[permission] != nil && m.permissions[permission].owner == name
	}
	upgrade := slices.ContainsFunc(slices.Collect(maps.Keys(m.permissions)), own)
	successors := map[string][]string{}
	for _, entry := range sent.Perms {
		p := m.permissions[entry.PermissionName]
		if p != nil && (p.owner == "" || p.owner != name && !p.deprecated && !upgrade && !slices.Contains(sent.Replaces, p.owner)) {
			return false
		}
		for _, old := range entry.Replaces {
			if own(old) && (!own(entry.PermissionName) || p.deprecated && !m.permissions[old].deprecated) {
				successors[old] = append(successors[old], entry.PermissionName)
			}
		}
	}
	rename := func(list []string) []string {
		for i := 0; i < len(list); i++ {
			list = namelist.Union(list, successors[list[i]])
		}
		return list
	}
	m.put(name, sent, rename)
	return true
}

// put puts a definition that has passed its checks in force.
func (m *model) put(name string, sent okapi.ModulePermissions, rename func([]string) []string) {
	m.rewriteLists(rename)
	for _, p := range m.permissions {
		p.deprecated = p.deprecated || p.owner == name
	}
	module := &modelModule{sent: sent, members: map[string][]string{}, purged: map[string][]string{}}
	for _, entry := range sent.Perms {
		if p := m.permissions[entry.PermissionName]; p != nil && p.owner != name && !p.deprecated && slices.Contains(sent.Replaces, p.owner) {
			m.inForce[p.owner].replaced = true
		}
		gained := namelist.Without(rename(entry.SubPermissions), []string{entry.PermissionName})
		module.members[entry.PermissionName] = namelist.Union(entry.SubPermissions, gained)
		m.permissions[entry.PermissionName] = &modelPermission{owner: name, members: module.members[entry.PermissionName]}
	}
	m.inForce[name] = module
}

// settle returns the names that others have let go to the modules that still define them, unless those have been replaced.
func (m *model) settle() {
	for name, module := range m.inForce {
		replaced := module.replaced
		for other, successor := range m.inForce {
			replaced = replaced || other != name && slices.Contains(successor.sent.Replaces, name)
		}
		if !replaced {
			m.reclaim(name)
		}
	}
}

func (m *model) reclaim(name string) {
	for _, entry := range m.inForce[name].sent.Perms {
		if p := m.permissions[entry.PermissionName]; p == nil || p.deprecated {
			m.permissions[entry.PermissionName] = &modelPermission{owner: name, members: m.inForce[name].current(entry)}
		}
	}
}

// current returns the members of one of the module's sets. No rename makes it a member of itself.
func (module *modelModule) current(entry okapi.Permission) []string {
	if slices.Contains(entry.SubPermissions, entry.PermissionName) {
		return module.members[entry.PermissionName]
	}
	return namelist.Without(module.members[entry.PermissionName], []string{entry.PermissionName})
}

// restore puts the purged members that are defined again back into a module's sets.
func (m *model) restore(name string) {
	module := m.inForce[name]
	for _, entry := range module.sent.Perms {
		set := entry.PermissionName
		for _, member := range module.purged[set] {
			if m.permissions[member] != nil && slices.Contains(entry.SubPermissions, member) {
				module.members[set] = namelist.Union(module.members[set], []string{member})
			}
		}
		if p := m.permissions[set]; p.owner == name {
			p.members = module.current(entry)
		}
	}
}

func (m *model) purge() bool {
	for name, p := range m.permissions {
		if p.deprecated {
			m.remove(name)
		}
	}
	return true
}

func (m *model) putSet(name string, members []string) bool {
	old := m.permissions[name]
	known := []string{name}
	if old != nil {
		known = append(known, old.members...)
	}
	if m.dummy(name) || old != nil && old.owner != "" || !m.allExist(namelist.Without(members, known)) {
		return false
	}
	m.permissions[name] = &modelPermission{members: members}
	return true
}

func (m *model) deleteSet(name string) bool {
	p := m.permissions[name]
	if p == nil || p.owner != "" {
		return false
	}
	m.remove(name)
	return true
}

func (m *model) createUser(id string, names []string) bool {
	if _, exists := m.users[id]; exists || !m.allExist(names) {
		return false
	}
	m.users[id] = names
	return true
}

func (m *model) deleteUser(id string) bool {
	_, exists := m.users[id]
	delete(m.users, id)
	return exists
}

func (m *model) grant(id, name string) bool {
	names, exists := m.users[id]
	if !exists || m.permissions[name] == nil || slices.Contains(names, name) {
		return false
	}
	m.users[id] = append(slices.Clone(names), name)
	return true
}

func (m *model) revoke(id, name string) bool {
	if !slices.Contains(m.users[id], name) {
		return false
	}
	m.users[id] = namelist.Without(m.users[id], []string{name})
	return true
}

func (m *model) state() []string {
	var permissions []fixture.Permission
	var users []fixture.User
	for _, name := range Names {
		if p := m.permissions[name]; p != nil {
			permissions = append(permissions, fixture.Permission{PermissionName: name, ModuleName: p.owner, Deprecated: p.deprecated, SubPermissions: p.members})
		} else if m.dummy(name) {
			permissions = append(permissions, fixture.Permission{PermissionName: name, Dummy: true})
		}
	}
	for id, names := range m.users {
		users = append(users, fixture.User{UserID: id, Permissions: names})
	}
	return fixture.Lines(permissions, users)
}
