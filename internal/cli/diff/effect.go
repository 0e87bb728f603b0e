package diff

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/folioperms/folio-perms/internal/cli/people"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/naming"
)

// Effect is who gains and who loses what.
type Effect struct {
	Tenant string `json:"tenant"`
	// Groups have the largest first.
	Groups []Group `json:"groups"`
	// Deprecated are names that become deprecated while someone holds them. They grant until the next purge.
	Deprecated []string `json:"deprecated"`
	// Refusals say which parts of the change would not take effect.
	Refusals []string `json:"refusals"`
	// Corrections say where a manifest prevails over what FOLIO or another writer stored.
	Corrections []string `json:"corrections,omitempty"`
	// Sets are those of people that are new, changed or deleted, whether or not anyone holds them.
	Sets []SetChange `json:"sets,omitempty"`
	// Undefined are the names that a user or set comes to list in vain.
	Undefined []Undefined `json:"undefined,omitempty"`
	// Temporary are the grants for a time that are given or taken. Groups count only those that are in force now.
	Temporary []TemporaryChange `json:"temporary,omitempty"`
	// Violations are those of the tenant's rules afterwards.
	Violations []Violation `json:"violations,omitempty"`
	// Titles are what the sets are called whose name is a UUID.
	Titles naming.Titles `json:"displayNames,omitempty"`
	// People is for the caller to fill in, from UserIDs.
	People people.People `json:"people,omitempty"`
}

// Group is the users who gain and lose the same. All lists are sorted.
type Group struct {
	UserIDs []string `json:"userIds"`
	Gains   []string `json:"gains"`
	Losses  []string `json:"losses"`
}

func compare(before, after *graph.Graph) Effect {
	effect := Effect{Tenant: after.Tenant(), Groups: []Group{}, Deprecated: []string{}, Refusals: []string{}}
	userIDs := namelist.Set{}
	for _, u := range slices.Concat(before.Users(), after.Users()) {
		userIDs[u.UserID] = true
	}
	groups, stillHeld := map[string]int{}, namelist.Set{}
	for _, userID := range slices.Sorted(maps.Keys(userIDs)) {
		had, has := before.HeldNames(userID), after.HeldNames(userID)
		maps.Copy(stillHeld, namelist.SetOf(has))
		group := Group{Gains: namelist.SortedWithout(has, had), Losses: namelist.SortedWithout(had, has)}
		if len(group.Gains)+len(group.Losses) == 0 {
			continue
		}
		key := fmt.Sprintf("%q%q", group.Gains, group.Losses)
		at, known := groups[key]
		if !known {
			at, effect.Groups = len(effect.Groups), append(effect.Groups, group)
			groups[key] = at
		}
		effect.Groups[at].UserIDs = append(effect.Groups[at].UserIDs, userID)
	}
	slices.SortStableFunc(effect.Groups, func(a, b Group) int { return cmp.Compare(len(b.UserIDs), len(a.UserIDs)) })
	for _, name := range slices.Sorted(maps.Keys(stillHeld)) {
		if was := before.Lookup(name); was != nil && !was.Deprecated() && after.Lookup(name).Deprecated() {
			effect.Deprecated = append(effect.Deprecated, name)
		}
	}
	effect.Sets, effect.Undefined = setChanges(before, after), undefined(before, after)
	effect.Temporary, effect.Violations = temporaryChanges(before, after), violations(before, after)
	effect.Titles = naming.Of(after.Nodes(), before.Nodes()).Titles(effect.names())
	return effect
}

func (e Effect) names() []string {
	names := slices.Clone(e.Deprecated)
	for _, group := range e.Groups {
		names = append(append(names, group.Gains...), group.Losses...)
	}
	for _, set := range e.Sets {
		names = append(append(append(names, set.PermissionName), set.Added...), set.Removed...)
	}
	for _, t := range e.Temporary {
		names = append(names, t.Name)
	}
	for _, v := range e.Violations {
		names = append(names, v.Mentions()...)
	}
	for _, u := range e.Undefined {
		names = append(append(names, u.Set, u.PermissionName), u.Suggestions...)
	}
	return names
}

// UserIDs returns those that the effect speaks of.
func (e Effect) UserIDs() (ids []string) {
	for _, group := range e.Groups {
		ids = append(ids, group.UserIDs...)
	}
	for _, u := range e.Undefined {
		ids = append(ids, u.UserID)
	}
	for _, t := range e.Temporary {
		ids = append(ids, t.UserID)
	}
	for _, v := range e.Violations {
		ids = append(ids, v.UserID)
	}
	return namelist.Without(ids, []string{""})
}
