package access

import (
	"iter"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/graph"
)

// Chart is who holds what, at one moment. It lists each permission once, and so is far smaller than the rows that follow from it.
type Chart struct {
	// Permissions are those that anyone holds, by name.
	Permissions []ChartPermission `json:"permissions"`
	// Users are those who hold anything, by record id.
	Users []ChartUser `json:"users"`
}

// ChartPermission is a permission with what it contains directly, implied names included.
type ChartPermission struct {
	PermissionName string   `json:"permissionName"`
	DisplayName    string   `json:"displayName,omitempty"`
	Visible        bool     `json:"visible"`
	Members        []string `json:"members,omitempty"`
}

// ChartUser is a user with the grants that count, implied ones included.
type ChartUser struct {
	UserID  string   `json:"userId"`
	Granted []string `json:"granted"`
	// Temporary are those of them that count only for a time.
	Temporary []graph.Temporary `json:"temporary,omitempty"`
}

// ChartOf returns a chart without its users, and those one by one.
func ChartOf(b *budget.Budget, s *graph.Snapshot) (Chart, iter.Seq[ChartUser], error) {
	held := map[*graph.Node]bool{}
	var queue []*graph.Node
	reach := func(nodes []*graph.Node) {
		for _, n := range nodes {
			if !held[n] {
				held[n], queue = true, append(queue, n)
			}
		}
	}
	for u := range s.Users() {
		if !b.Spend(1 + len(u.Grants())) {
			return Chart{}, nil, b.Err()
		} else if len(u.Grants()) > 0 {
			reach(s.Granted(u).Nodes)
		}
	}
	chart := Chart{Permissions: []ChartPermission{}, Users: []ChartUser{}}
	for i := 0; i < len(queue); i++ { //nolint:intrange // the list grows
		members := s.Members(queue[i])
		reach(members)
		title, _ := queue[i].DisplayName()
		chart.Permissions = append(chart.Permissions, ChartPermission{queue[i].Name, title, queue[i].Def().Visible, graph.Names(members)})
	}
	slices.SortFunc(chart.Permissions, func(x, y ChartPermission) int { return strings.Compare(x.PermissionName, y.PermissionName) })
	return chart, func(yield func(ChartUser) bool) {
		for u := range s.Users() {
			if len(u.Grants()) == 0 {
				continue
			}
			if granted := s.Granted(u).Nodes; len(granted) > 0 && !yield(ChartUser{u.UserID, graph.Names(granted), s.Ends(u)}) {
				return
			}
		}
	}, nil
}

// Holding is one permission that a user holds.
type Holding struct {
	*ChartPermission
	// Through are the user's own grants that lead to it, by name. It may be one of them.
	Through []string
}

// Expander returns a function that lists what a user of the chart holds, by name.
func (c Chart) Expander() func(ChartUser) []Holding {
	places := make(map[string]int, len(c.Permissions))
	for at, p := range c.Permissions {
		places[p.PermissionName] = at
	}
	return func(u ChartUser) (holdings []Holding) {
		through := make([][]string, len(c.Permissions))
		for _, grant := range slices.Sorted(slices.Values(u.Granted)) {
			for queue := []string{grant}; len(queue) > 0; queue = queue[1:] {
				at, known := places[queue[0]]
				if ways := through[at]; known && (len(ways) == 0 || ways[len(ways)-1] != grant) {
					through[at], queue = append(ways, grant), append(queue, c.Permissions[at].Members...)
				}
			}
		}
		for at, ways := range through {
			if len(ways) > 0 {
				holdings = append(holdings, Holding{&c.Permissions[at], ways})
			}
		}
		return holdings
	}
}
