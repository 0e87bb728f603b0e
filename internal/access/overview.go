package access

import (
	"maps"
	"slices"
	"time"

	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/policy"
)

const (
	endingSoon  = 14 * 24 * time.Hour
	maxFindings = 200
	maxListers  = 3
)

// Overview is what in a tenant may need someone's attention.
type Overview struct {
	Rules      int                        `json:"rules"`
	Violations Findings[policy.Violation] `json:"violations"`
	// Ending has the soonest first.
	Ending Findings[Ending] `json:"ending"`
	// Unheld are the sets that people made, and that nobody holds or is about to.
	Unheld Findings[string] `json:"unheld"`
	Stale  Findings[Stale]  `json:"stale"`
}

// Findings are the first of some things, and how many there are.
type Findings[T any] struct {
	First []T `json:"first"`
	Total int `json:"total"`
}

func findings[T any](all []T) Findings[T] {
	return Findings[T]{append([]T{}, all[:min(len(all), maxFindings)]...), len(all)}
}

// Ending is a grant in force that ends soon.
type Ending struct {
	UserID string `json:"userId"`
	graph.Temporary
}

// Stale is a name that is deprecated or missing, with the first few of the users and people's sets that list it.
type Stale struct {
	PermissionName string   `json:"permissionName"`
	Missing        bool     `json:"missing"`
	Sets           []string `json:"sets,omitempty"`
	UserIDs        []string `json:"userIds,omitempty"`
	Listers        int      `json:"listers"`
}

// OverviewOf looks at every user and set.
func OverviewOf(b *budget.Budget, s *graph.Snapshot, now time.Time) (Overview, error) {
	var ending []Ending
	granted, stale := namelist.Set{}, staleNames{s, map[string]*Stale{}}
	for u := range s.Users() {
		if !b.Spend(1 + len(u.Permissions)) {
			return Overview{}, b.Err()
		}
		names := slices.Clip(u.Permissions)
		for _, t := range u.Temporary() {
			if t.Until.After(now) {
				names = append(names, t.Name)
			}
		}
		for _, name := range names {
			granted[name] = true
		}
		stale.note(names, u.UserID, func(found *Stale) *[]string { return &found.UserIDs })
		for _, t := range s.Ends(u) {
			if t.Until.Sub(now) <= endingSoon {
				ending = append(ending, Ending{u.UserID, t})
			}
		}
	}
	slices.SortStableFunc(ending, func(x, y Ending) int { return x.Until.Compare(y.Until) })

	var unheld []string
	held := s.Held(&graph.User{Permissions: slices.Collect(maps.Keys(granted))})
	for _, n := range s.Nodes() {
		if n.Dummy() || n.Deprecated() || n.Def().FromModule() {
			continue
		}
		if !held.Has(n) {
			unheld = append(unheld, n.Name)
		}
		stale.note(n.Def().SubPermissions, n.Name, func(found *Stale) *[]string { return &found.Sets })
	}
	violations := policy.New(s, now, nil).AllWithin(b)
	return Overview{len(s.Rules()), findings(violations), findings(ending), findings(unheld), findings(stale.sorted())}, b.Err()
}

type staleNames struct {
	snapshot *graph.Snapshot
	byName   map[string]*Stale
}

func (s staleNames) note(names []string, lister string, listers func(*Stale) *[]string) {
	for i, name := range names {
		n := s.snapshot.Lookup(name)
		if n != nil && !n.Deprecated() || slices.Contains(names[:i], name) {
			continue
		}
		if s.byName[name] == nil {
			s.byName[name] = &Stale{PermissionName: name, Missing: n == nil}
		}
		found := s.byName[name]
		if found.Listers++; len(*listers(found)) < maxListers {
			*listers(found) = append(*listers(found), lister)
		}
	}
}

func (s staleNames) sorted() (all []Stale) {
	for _, name := range slices.Sorted(maps.Keys(s.byName)) {
		all = append(all, *s.byName[name])
	}
	return all
}
