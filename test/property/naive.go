package property

import (
	"cmp"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// Naive is a tenant with no index: each answer comes from looking at every record.
type Naive map[graph.Ref]graph.Record

func counting[R graph.Record](n Naive) (records []R) {
	for _, record := range n {
		if r, ok := record.(R); ok && n.Counts(r) {
			records = append(records, r)
		}
	}
	return records
}

// precedes is the order in which records claim a name or an id.
func precedes(a, b *graph.Object) bool {
	ranks := []graph.Rank{graph.Unyielding, graph.Displaced, graph.Duplicate}
	return cmp.Or(slices.Index(ranks, a.Custody().Rank)-slices.Index(ranks, b.Custody().Rank), int(a.Created-b.Created), strings.Compare(a.ObjectName, b.ObjectName)) < 0
}

// hasID reports whether the first record with the same id has the same name.
func (n Naive) hasID(r graph.Record) bool {
	key, id := r.Claims()
	first := r
	for _, other := range n {
		if _, otherID := other.Claims(); other.Kind() == r.Kind() && otherID == id && precedes(other.Stored(), first.Stored()) {
			first = other
		}
	}
	holder, _ := first.Claims()
	return holder == key
}

// Counts reports whether a record is the first of those with its name that have their id.
func (n Naive) Counts(r graph.Record) bool {
	key, _ := r.Claims()
	for _, other := range n {
		if otherKey, _ := other.Claims(); other.Kind() == r.Kind() && otherKey == key && precedes(other.Stored(), r.Stored()) && n.hasID(other) {
			return false
		}
	}
	return n.hasID(r)
}

func find[R graph.Record](n Naive, key string) (none R) {
	for _, record := range n {
		if r, ok := record.(R); ok {
			if has, _ := r.Claims(); has == key && n.Counts(r) {
				return r
			}
		}
	}
	return none
}

// User returns the record of a userId, or nil.
func (n Naive) User(userID string) *graph.User { return find[*graph.User](n, userID) }

// Dummy reports whether a name is undefined, and listed by a module's set.
func (n Naive) Dummy(name string) bool {
	return find[*graph.Permission](n, name) == nil && slices.ContainsFunc(counting[*graph.Permission](n), func(p *graph.Permission) bool {
		return (p.ModuleName != "" || p.Adoptable) && slices.Contains(p.SubPermissions, name)
	})
}

// Exists reports whether a name is a permission or a dummy.
func (n Naive) Exists(name string) bool {
	return find[*graph.Permission](n, name) != nil || n.Dummy(name)
}

// Deprecated reports whether a permission is marked so, or has lost its module.
func (n Naive) Deprecated(name string) bool {
	p := find[*graph.Permission](n, name)
	return p != nil && (p.Deprecated || p.ModuleName != "" && find[*graph.Module](n, p.ModuleName) == nil)
}

// ChildOf returns the sets that list a name.
func (n Naive) ChildOf(name string) (parents []string) {
	for _, p := range counting[*graph.Permission](n) {
		if slices.Contains(p.SubPermissions, name) {
			parents = append(parents, p.Name)
		}
	}
	return parents
}

// GrantedTo returns the record ids of the users who list a name.
func (n Naive) GrantedTo(name string) (ids []string) {
	for _, u := range counting[*graph.User](n) {
		if slices.Contains(u.Permissions, name) {
			ids = append(ids, u.ID)
		}
	}
	return ids
}

// given returns what a list of names gives directly.
func (n Naive) given(listed, withheld []string, declared bool) []string {
	names := slices.Clone(listed)
	for _, name := range listed {
		if p := find[*graph.Permission](n, name); declared && p != nil {
			barred := slices.Clone(withheld)
			for _, successor := range p.ReplacedBy {
				if later := find[*graph.Permission](n, successor); later != nil && slices.Contains(withheld, successor) {
					barred = append(barred, later.ReplacedBy...)
				}
			}
			for _, implied := range namelist.Without(p.ReplacedBy, barred) {
				names = append(names, implied)
				if later := find[*graph.Permission](n, implied); later != nil {
					names = append(names, namelist.Without(later.ReplacedBy, append(namelist.Without(later.ReplacedBy, p.ReplacedBy), withheld...))...)
				}
			}
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return !n.Exists(name) })
}

func (n Naive) members(name string) []string {
	p := find[*graph.Permission](n, name)
	if p == nil {
		return nil
	}
	m := find[*graph.Module](n, p.ModuleName)
	return n.given(p.SubPermissions, p.Withheld, p.DeclaredBy != "" || m != nil && m.DeclaredBy != "" && !p.Deprecated)
}

func (n Naive) closure(names []string) []string {
	for i := 0; i < len(names); i++ {
		for _, member := range n.members(names[i]) {
			if !slices.Contains(names, member) {
				names = append(names, member)
			}
		}
	}
	return names
}

func (n Naive) granted(userID string) []string {
	if u := n.User(userID); u != nil {
		return n.given(u.Permissions, u.Withheld, u.DeclaredBy != "")
	}
	return nil
}

// Below returns what a set contains at any depth.
func (n Naive) Below(name string) []string { return n.closure(n.members(name)) }

// Held returns a user's effective permissions.
func (n Naive) Held(userID string) []string { return n.closure(n.granted(userID)) }

// Chains returns every way from a user's grants down to a name that repeats none.
func (n Naive) Chains(userID, name string) (chains [][]string) {
	var extend func(chain, steps []string)
	extend = func(chain, steps []string) {
		for _, step := range steps {
			if longer := append(slices.Clone(chain), step); step == name {
				chains = append(chains, longer)
			} else if !slices.Contains(chain, step) {
				extend(longer, n.members(step))
			}
		}
	}
	extend(nil, n.granted(userID))
	return chains
}
