package property

import (
	"fmt"
	"maps"
	"net/http"
	"slices"

	"github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/policy"
	"github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

func anyRule(t *rapid.T, name string) *graph.Rule {
	some, user := rapid.SliceOfNDistinct(anyName, 1, 2, rapid.ID), rapid.SampledFrom(UserIDs[:2])
	r := &graph.Rule{Object: graph.Object{ObjectName: name}, Permissions: some.Draw(t, "permissions"), Enforce: rapid.Bool().Draw(t, "enforce")}
	switch r.Form = rapid.SampledFrom([]graph.Form{graph.Exclusive, graph.Only, graph.Never, graph.Always}).Draw(t, "form"); {
	case r.Form == graph.Exclusive:
		r.Others = some.Draw(t, "others")
	case r.Form == graph.Only:
		r.Users, r.Through = []string{user.Draw(t, "allowed")}, some.Draw(t, "through")
	case r.Form == graph.Never && rapid.Bool().Draw(t, "of a user"):
		r.Users = []string{user.Draw(t, "barred")}
	default:
		r.Set = anyName.Draw(t, "set")
	}
	if oneIn(t, 3, "has an exception") {
		r.Exceptions = []graph.Exception{{UserID: user.Draw(t, "excepted"), Until: dayOf(rapid.IntRange(1, lastDay).Draw(t, "until"))}}
	}
	return r
}

// show changes a user's grants as a PUT of names does.
func (m datedModel) show(user string, names []string) {
	forATime := namelist.Without(m.granted(user, m.today), m.forGood[user])
	m.forGood[user] = namelist.Without(names, forATime)
	m.terms[user] = slices.DeleteFunc(slices.Clone(m.terms[user]), func(t term) bool { return t.from <= m.today && m.today < t.until && !slices.Contains(names, t.name) })
}

// play makes one random call. It returns the model after it, and whether that is to succeed as far as the rules have no say.
func (m datedModel) play(t *rapid.T, api fixture.API) (_ harness.Reply, next datedModel, valid bool) {
	user, name := rapid.SampledFrom(UserIDs[:2]).Draw(t, "user"), anyName.Draw(t, "name")
	next, shown := m.clone(), m.granted(user, m.today)
	_, defined := m.sets[name]
	switch rapid.SampledFrom([]string{"for a time", "for a time", "for a time", "grant", "revoke", "put", "put set", "put set", "delete set"}).Draw(t, "call") {
	case "for a time":
		from := rapid.IntRange(m.today, lastDay-1).Draw(t, "from")
		given := term{name, from, rapid.IntRange(from+1, lastDay).Draw(t, "until")}
		next.terms[user] = append(slices.DeleteFunc(slices.Clone(m.terms[user]), func(old term) bool {
			return old.name == name && old.until > from && old.from < given.until && (old.from > m.today || from == m.today)
		}), given)
		return api.TryGrantFor(user, name, dayOf(from), dayOf(given.until)), next, defined && !slices.Contains(m.forGood[user], name)
	case "grant":
		next.forGood[user] = append(slices.Clone(m.forGood[user]), name)
		return api.TryGrant(user, name), next, defined && !slices.Contains(shown, name)
	case "revoke":
		next.show(user, namelist.Without(shown, []string{name}))
		return api.TryRevoke(user, name), next, slices.Contains(shown, name)
	case "put":
		names := namelist.Union(shown[min(1, len(shown)):], []string{name})
		next.show(user, names)
		justEnded := slices.ContainsFunc(m.terms[user], func(t term) bool { return t.name == name && t.until == m.today })
		return api.TryPutUser(user, names...), next, slices.Contains(shown, name) || defined && !justEnded
	case "put set":
		next.sets[name] = among(distinctNames.Draw(t, "members"), slices.Collect(maps.Keys(m.sets)))
		return api.TryPutSet(name, next.sets[name]...), next, true
	default:
		next.remove(name)
		return api.TryDeleteSet(name), next, defined
	}
}

func (m datedModel) remove(name string) {
	delete(m.sets, name)
	for _, lists := range []map[string][]string{m.sets, m.forGood} {
		for owner := range lists {
			lists[owner] = namelist.Without(lists[owner], []string{name})
		}
	}
	for user := range m.terms {
		m.terms[user] = slices.DeleteFunc(slices.Clone(m.terms[user]), func(t term) bool { return t.name == name })
	}
}

// takesOnly reports whether next gives no user and no set, on any day, a name that it lacked.
func (m datedModel) takesOnly(next datedModel) bool {
	for name, members := range next.sets {
		if before, defined := m.sets[name]; !defined || len(namelist.Without(members, before)) > 0 {
			return false
		}
	}
	for user := range m.forGood {
		for day := m.today; day <= lastDay; day++ {
			if len(namelist.Without(next.granted(user, day), m.granted(user, day))) > 0 {
				return false
			}
		}
	}
	return true
}

// PlayDates makes the same random changes to an empty tenant and to a plain model of dates and rules, while a clock moves.
func PlayDates(t *rapid.T, g gomega.Gomega, steps int) {
	box := sandbox.New(graph.New(Tenant))
	api, clock := fixture.ServeAt(box, epoch)
	m := datedModel{sets: map[string][]string{}, forGood: map[string][]string{}, terms: map[string][]term{}}
	for _, name := range Names[1:] {
		api.PutSet(name)
		m.sets[name] = nil
	}
	for i, user := range UserIDs[:2] {
		api.CreateUser(user)
		m.forGood[user], m.rules = nil, append(m.rules, anyRule(t, fmt.Sprint("rule-", i)), anyRule(t, fmt.Sprint("rule-", i+2)))
	}
	for _, r := range m.rules {
		box.Graph.Put(r)
	}
	for range steps {
		if m.today < lastDay-1 && oneIn(t, 4, "a day passes") {
			m.today++
			clock.Set(dayOf(m.today))
		}
		reply, next, valid := m.play(t, api)
		succeeded := reply.Status < http.StatusMultipleChoices
		if valid && m.takesOnly(next) || !valid {
			g.Expect(succeeded).To(gomega.Equal(valid), "status %d: %s", reply.Status, reply.Body)
		} else {
			g.Expect(succeeded).To(gomega.Equal(!m.addsViolation(next)), "status %d: %s", reply.Status, reply.Body)
		}
		if succeeded {
			m = next
		}
		m.expectSame(t, g, api, box.Graph)
	}
}

func (m datedModel) expectSame(t *rapid.T, g gomega.Gomega, api fixture.API, tenant *graph.Graph) {
	day := rapid.IntRange(m.today, lastDay).Draw(t, "asked about")
	for user := range m.forGood {
		g.Expect(api.Granted(user)).To(gomega.ConsistOf(m.granted(user, m.today)))
		g.Expect(api.Held(user)).To(gomega.ConsistOf(m.closure(m.granted(user, m.today))))
		then := fixture.Decode[access.Holdings](api.Get("/perms/access/can?all=true&user=" + user + "&at=" + graph.FormatInstant(dayOf(day))))
		g.Expect(then.Held).To(gomega.ConsistOf(m.closure(m.granted(user, day))))
		for _, end := range then.Temporary {
			last := day
			for slices.Contains(m.granted(user, last), end.Name) {
				last++
			}
			g.Expect(end.Until).To(gomega.Equal(dayOf(last)))
		}
	}
	found := map[string]int{}
	for _, v := range policy.New(tenant.Snapshot(), dayOf(m.today), nil).All() {
		for _, name := range v.Names {
			found[v.Rule+" "+v.UserID+v.Set+" "+name] = max(m.today, int(v.From.Sub(epoch).Hours()/24))
		}
		if v.Undefined != "" {
			found[v.Rule+" undefined "+v.Undefined] = m.today
		}
	}
	g.Expect(found).To(gomega.Equal(m.violations(func(*graph.Rule) bool { return true })))
}
