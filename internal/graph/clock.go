package graph

import (
	"maps"
	"slices"
	"time"
)

// calendar is the moment that a graph shows, and the users for whom that matters.
type calendar struct {
	now time.Time
	// Nothing that the graph shows changes from since until next. They may be closer than need be.
	since, next time.Time
	// dated are the users with temporary grants, duplicates included, by object name.
	dated map[string]*User
	// shared are the same, for snapshots, or nil if that list is to be made anew.
	shared []*User
}

func (c *calendar) narrow(u *User) {
	if u.dates.since.After(c.since) {
		c.since = u.dates.since
	}
	if u.dates.next.Before(c.next) {
		c.next = u.dates.next
	}
}

// place returns a user, which may be nil, as the graph is to hold it.
func (c *calendar) place(objectName string, u *User) *User {
	if _, was := c.dated[objectName]; was {
		delete(c.dated, objectName)
		c.shared = nil
	}
	if u == nil || u.dates == nil {
		return u
	}
	u = u.At(c.now)
	c.dated[objectName], c.shared = u, nil
	c.narrow(u)
	return u
}

// HasDates reports whether the graph depends on the time at all.
func (g *Graph) HasDates() bool { return len(g.calendar.dated) > 0 }

// Shows reports whether the graph is as it would be at a moment.
func (g *Graph) Shows(moment time.Time) bool {
	return !g.HasDates() || !moment.Before(g.calendar.since) && moment.Before(g.calendar.next)
}

// Tick is what the passing of time did to a user.
type Tick struct {
	Change
	Effects
}

// MoveTo makes the graph show a moment, at which records that are put from now on are taken too. A new graph shows the present.
func (g *Graph) MoveTo(moment time.Time) (ticks []Tick) {
	shown, c := g.Shows(moment), &g.calendar
	if c.now = moment.Round(0); !g.HasDates() {
		c.since, c.next = time.Time{}, Forever
	}
	if shown {
		return nil
	}
	c.since, c.next = time.Time{}, Forever
	for _, name := range slices.Sorted(maps.Keys(c.dated)) {
		if u := c.dated[name]; moment.Before(u.dates.since) || !moment.Before(u.dates.next) {
			effects := g.Put(u)
			ticks = append(ticks, Tick{Change{u, c.dated[name]}, effects})
		} else {
			c.narrow(u)
		}
	}
	return ticks
}

// Dated returns the users that count and have temporary grants, by record id.
func (g *Graph) Dated() []*User {
	return slices.DeleteFunc(slices.SortedFunc(maps.Values(g.calendar.dated), byID), func(u *User) bool { return g.UserByID(u.ID) != u })
}

// sharedDated is for taking a snapshot.
func (g *Graph) sharedDated() []*User {
	if g.HasDates() && g.calendar.shared == nil {
		g.calendar.shared = slices.Collect(maps.Values(g.calendar.dated))
	}
	return g.calendar.shared
}

// AsOf returns the snapshot as its temporary grants make it at another moment. Its renderings are still those of its own.
func (s *Snapshot) AsOf(moment time.Time) *Snapshot {
	then := *s
	then.users, then.grants = s.users.fork(), s.grants.fork()
	for _, u := range s.dated {
		if s.UserByID(u.ID) != u {
			continue
		}
		for _, name := range u.dates.inForce {
			then.grants.remove(grant{name, u.ID})
		}
		later := u.At(moment)
		for _, name := range later.dates.inForce {
			then.grants.put(grant{name, u.ID})
		}
		then.users.remove(u)
		then.users.put(later)
	}
	return &then
}

// Ends returns, for each of a user's own grants that counts only for a time, implied ones too, since when and until when it does.
// Grants that follow each other without a gap count as one.
func (s *Snapshot) Ends(u *User) (ends []Temporary) {
	if u.dates == nil || len(u.dates.inForce) == 0 {
		return nil
	}
	forGood := s.Granted(u.At(Forever))
	for _, n := range s.Granted(u).Nodes {
		if forGood.Has(n) {
			continue
		}
		end := Temporary{Name: n.Name}
		for _, t := range u.dates.list {
			if alone := s.Granted(&User{Object: u.Object, Permissions: []string{t.Name}, Withheld: u.Withheld}); t.InForce(u.dates.since) && alone.Has(n) {
				end.From, end.Reason = t.From, t.Reason
			}
		}
		for end.Until = u.dates.next; end.Until.Before(Forever); {
			then := u.At(end.Until)
			if granted := s.Granted(then); !granted.Has(n) {
				break
			}
			end.Until = then.NextChange()
		}
		ends = append(ends, end)
	}
	return ends
}
