package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/okapi"
)

// catalogue is the modules of a FOLIO platform.
type catalogue []okapi.ModulePermissions

// loadCatalogue reads the folders, or generates a catalogue if there are none. A positive limit shrinks it to about that many modules.
func loadCatalogue(folders []string, limit int) (catalogue, error) {
	if len(folders) == 0 && limit > 0 {
		return generate(limit/2, limit/2), nil
	} else if len(folders) == 0 {
		return generate(48, 26), nil
	}
	files := map[string]string{}
	for _, folder := range folders {
		entries, err := os.ReadDir(folder)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if filepath.Ext(entry.Name()) == ".json" {
				files[entry.Name()] = filepath.Join(folder, entry.Name())
			}
		}
	}
	var c catalogue
	for _, name := range slices.Sorted(maps.Keys(files)) {
		var module okapi.ModulePermissions
		content, err := os.ReadFile(files[name])
		if err == nil {
			err = json.Unmarshal(content, &module)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", files[name], err)
		}
		c = append(c, module)
	}
	if len(c.visible()) == 0 || len(c.system()) == 0 {
		return nil, fmt.Errorf("the catalogue in %s needs visible permissions and SYS# sets", strings.Join(folders, ", "))
	}
	return c, nil
}

// generate makes a catalogue with about the sizes of a real one: with 48 and 26 modules, 3,281 permissions,
// of which 556 are SYS# sets and 368 visible, 8,000 edges up to seven deep, and 100 dummies.
func generate(backends, frontends int) catalogue {
	random := rand.New(rand.NewPCG(1, 2))
	share := func(total, of, i int) int { return total*(i+1)/of - total*i/of }
	permission := func(name string, members ...string) okapi.Permission {
		return okapi.Permission{PermissionName: name, DisplayName: new("Title of " + name), Description: new("What a holder of " + name + " may do"), SubPermissions: members}
	}

	c := make(catalogue, backends+frontends)
	var leaves []string
	for m := range backends {
		c[m].ModuleID = fmt.Sprintf("mod-storage%c%c-%d.1.0", 'a'+m/26, 'a'+m%26, 1+m%20)
		first := len(leaves)
		for i := range share(2309, 48, m) {
			leaves = append(leaves, fmt.Sprintf("storage%d.resources%d.%s", m, i/5, []string{"collection.get", "item.get", "item.post", "item.put", "item.delete"}[i%5]))
			c[m].Perms = append(c[m].Perms, permission(leaves[len(leaves)-1]))
		}
		c[m].Perms = append(c[m].Perms, permission(fmt.Sprintf("storage%d.all", m), leaves[first:]...))
	}
	// Some names are listed far more often than others, and a few belong to modules that are not installed.
	pick := func(n int) (names []string) {
		for range n {
			name := leaves[int(float64(len(leaves))*random.Float64()*random.Float64())]
			if random.IntN(50) == 0 {
				name = fmt.Sprintf("absent%d.item.get", random.IntN(200))
			}
			names = append(names, name)
		}
		return names
	}
	for m := range backends {
		for i := range share(556, 48, m) {
			name := fmt.Sprintf("SYS#%s#/resources%d/{id}%s#[GET, PUT]", c[m].ModuleID, i, []string{"", "*"}[i%2])
			c[m].Perms = append(c[m].Perms, permission(name, pick(1+random.IntN(9))...))
		}
	}
	for m := range frontends {
		ui := &c[backends+m]
		ui.ModuleID = fmt.Sprintf("folio_app%c-%d.0.0", 'a'+m, 1+m%12)
		for i := range share(368, 26, m) {
			set := permission(fmt.Sprintf("ui-app%d.action%d", m, i), pick(2+random.IntN(13))...)
			if set.Visible = true; i%6 > 0 {
				set.SubPermissions = append(set.SubPermissions, ui.Perms[i-1].PermissionName)
			}
			ui.Perms = append(ui.Perms, set)
		}
	}
	return c
}

// permissions returns each definition that counts.
func (c catalogue) permissions() []okapi.Permission {
	byName := map[string]okapi.Permission{}
	for _, module := range c {
		for _, p := range module.Perms {
			byName[p.PermissionName] = p
		}
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b okapi.Permission) int { return strings.Compare(a.PermissionName, b.PermissionName) })
}

func (c catalogue) names(keep func(okapi.Permission) bool) (names []string) {
	for _, p := range c.permissions() {
		if keep(p) {
			names = append(names, p.PermissionName)
		}
	}
	return names
}

func (c catalogue) visible() []string {
	return c.names(func(p okapi.Permission) bool { return bool(p.Visible) })
}

func (c catalogue) system() []string {
	return c.names(func(p okapi.Permission) bool { return strings.HasPrefix(p.PermissionName, "SYS#") })
}

// times returns the catalogue and n-1 copies of it under other names.
func (c catalogue) times(n int) catalogue {
	all := slices.Clone(c)
	for copyNumber := 1; copyNumber < n; copyNumber++ {
		prefix := fmt.Sprintf("copy%d_", copyNumber)
		for _, module := range c {
			duplicate := okapi.ModulePermissions{ModuleID: prefix + module.ModuleID}
			for _, p := range module.Perms {
				p.PermissionName, p.Replaces, p.SubPermissions = prefix+p.PermissionName, nil, slices.Clone(p.SubPermissions)
				for i := range p.SubPermissions {
					p.SubPermissions[i] = prefix + p.SubPermissions[i]
				}
				duplicate.Perms = append(duplicate.Perms, p)
			}
			all = append(all, duplicate)
		}
	}
	return all
}
