package property

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// The model counts time in whole days from epoch, and looks at each of them.
const lastDay = 12

var epoch = time.Date(2031, 1, 1, 0, 0, 0, 0, time.UTC)

func dayOf(n int) time.Time { return epoch.AddDate(0, 0, n) }

type term struct {
	name        string
	from, until int
}

// datedModel is a tenant with dates and rules, kept as plainly as can be.
type datedModel struct {
	today   int
	sets    map[string][]string
	forGood map[string][]string
	terms   map[string][]term
	rules   []*graph.Rule
}

func (m datedModel) clone() datedModel {
	m.sets, m.forGood, m.terms = maps.Clone(m.sets), maps.Clone(m.forGood), maps.Clone(m.terms)
	return m
}

func (m datedModel) granted(user string, day int) []string {
	names := slices.Clone(m.forGood[user])
	for _, t := range m.terms[user] {
		if t.from <= day && day < t.until {
			names = namelist.Union(names, []string{t.name})
		}
	}
	return names
}

func (m datedModel) closure(names []string, avoided ...string) (held []string) {
	for queue := slices.Clone(names); len(queue) > 0; queue = queue[1:] {
		if _, defined := m.sets[queue[0]]; defined && !slices.Contains(held, queue[0]) && !slices.Contains(avoided, queue[0]) {
			held, queue = append(held, queue[0]), append(queue, m.sets[queue[0]]...)
		}
	}
	return held
}

func among(names, others []string) []string {
	return namelist.Without(names, namelist.Without(names, others))
}

// atFault returns the names with which a user breaks a rule on a day.
func (m datedModel) atFault(r *graph.Rule, user string, day int) []string {
	if len(r.Exceptions) > 0 && r.Exceptions[0].UserID == user && dayOf(m.today).Before(r.Exceptions[0].Until) {
		return nil
	}
	held := m.closure(m.granted(user, day), r.Through...)
	these, those := among(r.Permissions, held), among(r.Others, held)
	if r.Form == graph.Exclusive && len(these) > 0 && len(those) > 0 || r.Form == graph.Only && !slices.Contains(r.Users, user) || r.Form == graph.Never && slices.Contains(r.Users, user) {
		return append(these, those...)
	}
	return nil
}

// violations returns the first day of each, by "rule subject name".
func (m datedModel) violations(keep func(*graph.Rule) bool) map[string]int {
	found := map[string]int{}
	for _, r := range slices.DeleteFunc(slices.Clone(m.rules), func(r *graph.Rule) bool { return !keep(r) }) {
		for user := range m.forGood {
			first := -1
			for day := m.today; day <= lastDay; day++ {
				for _, name := range m.atFault(r, user, day) {
					if first < 0 {
						first = day
					}
					found[r.ObjectName+" "+user+" "+name] = first
				}
			}
		}
		m.judgeNames(r, found)
	}
	return found
}

func (m datedModel) judgeNames(r *graph.Rule, found map[string]int) {
	defined := slices.Collect(maps.Keys(m.sets))
	for _, name := range namelist.Without(slices.Concat(r.Permissions, r.Others, r.Through, strings.Fields(r.Set)), defined) {
		found[r.ObjectName+" undefined "+name] = m.today
	}
	names := among(r.Permissions, m.closure([]string{r.Set}))
	if r.Form == graph.Always && slices.Contains(defined, r.Set) {
		names = namelist.Without(among(r.Permissions, defined), names)
	}
	for _, name := range names {
		found[r.ObjectName+" "+r.Set+" "+name] = m.today
	}
}

// addsViolation reports whether an enforced rule refuses the change from m to next.
func (m datedModel) addsViolation(next datedModel) bool {
	enforced := func(r *graph.Rule) bool { return r.Enforce && r.Form != graph.Always }
	before := m.violations(enforced)
	for violation := range next.violations(enforced) {
		if _, known := before[violation]; !known {
			return true
		}
	}
	for _, r := range m.rules {
		for user := range next.forGood {
			for day := m.today; day <= lastDay && enforced(r); day++ {
				if len(next.atFault(r, user, day)) > 0 && len(m.atFault(r, user, day)) == 0 {
					return true
				}
			}
		}
	}
	return false
}
