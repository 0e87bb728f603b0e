package graph

import (
	"iter"
	"reflect"
	"slices"
	"time"
)

// Temporary is a grant that counts from From, which may be zero, and stops at Until. Both are in UTC.
type Temporary struct {
	Name   string    `json:"name"`
	From   time.Time `json:"from,omitzero"`
	Until  time.Time `json:"until"`
	Reason string    `json:"reason,omitempty"`
}

// Forever is later than any grant's end.
var Forever = time.Date(10_000, 1, 1, 0, 0, 0, 0, time.UTC)

// InForce reports whether the grant counts at a moment.
func (t Temporary) InForce(at time.Time) bool { return !at.Before(t.From) && at.Before(t.Until) }

// FormatInstant writes a moment of a grant or a rule.
func FormatInstant(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }

// Span says when the grant counts.
func (t Temporary) Span() string {
	if t.From.IsZero() {
		return "until " + FormatInstant(t.Until)
	}
	return "from " + FormatInstant(t.From) + " until " + FormatInstant(t.Until)
}

// dates are a user's temporary grants, and what they amount to at one moment.
type dates struct {
	list []Temporary
	// inForce are the names that count then and are not granted for good. They hold from since until next.
	inForce     []string
	since, next time.Time
}

// Temporary returns the user's temporary grants, ended ones too. The caller must not change the result.
func (u *User) Temporary() []Temporary {
	if u.dates == nil {
		return nil
	}
	return u.dates.list
}

// SetTemporary is for a record that is not in a graph yet. None of the grants counts until At is called, as a graph does.
func (u *User) SetTemporary(list []Temporary) {
	if u.dates = nil; len(list) > 0 {
		u.dates = &dates{list: list}
	}
}

// At returns the user as of a moment.
func (u *User) At(moment time.Time) *User {
	if u.dates == nil {
		return u
	}
	then := *u
	then.dates = &dates{list: u.dates.list, next: Forever}
	d := then.dates
	for _, t := range d.list {
		if t.InForce(moment) && !slices.Contains(u.Permissions, t.Name) && !slices.Contains(d.inForce, t.Name) {
			d.inForce = append(d.inForce, t.Name)
		}
		for _, edge := range []time.Time{t.From, t.Until} {
			if edge.After(moment) && edge.Before(d.next) {
				d.next = edge
			} else if !edge.After(moment) && edge.After(d.since) {
				d.since = edge
			}
		}
	}
	return &then
}

// Grants returns the names that the user is granted at its moment: those for good, and then the temporary ones.
// The caller must not change the result.
func (u *User) Grants() []string {
	if u.dates == nil || len(u.dates.inForce) == 0 {
		return u.Permissions
	}
	return slices.Concat(u.Permissions, u.dates.inForce)
}

// NextChange returns when, after the user's moment, a temporary grant next starts or ends; or Forever.
func (u *User) NextChange() time.Time {
	if u.dates == nil {
		return Forever
	}
	return u.dates.next
}

// Future yields the user as of a moment, and as of each later start or end of a grant.
func (u *User) Future(from time.Time) iter.Seq2[time.Time, *User] {
	return func(yield func(time.Time, *User) bool) {
		for at := from; at.Before(Forever); {
			then := u.At(at)
			if !yield(at, then) {
				return
			}
			at = then.NextChange()
		}
	}
}

// Named returns all names that a user or set lists, those of temporary grants too, whenever they count.
func Named(record Record) []string {
	names := slices.Clip(Listed(record))
	for _, t := range TemporaryOf(record) {
		if !slices.Contains(names, t.Name) {
			names = append(names, t.Name)
		}
	}
	return slices.Clip(names)
}

// TemporaryOf returns the temporary grants of a record, if it is a user.
func TemporaryOf(record Record) []Temporary {
	if u, ok := record.(*User); ok {
		return u.Temporary()
	}
	return nil
}

// WithTemporary returns a copy of a user with other temporary grants. Any other record it returns as it is.
func WithTemporary(record Record, list []Temporary) Record {
	u, ok := record.(*User)
	if !ok {
		return record
	}
	next := *u
	next.SetTemporary(list)
	return &next
}

// Same reports whether two records, which may be nil, say the same, whatever moment each is as of.
func Same(a, b Record) bool {
	if len(TemporaryOf(a)) > 0 {
		a, b = WithTemporary(a, TemporaryOf(a)), WithTemporary(b, TemporaryOf(b))
	}
	if keptAuditOf(a).made != keptAuditOf(b).made { // one may hold in full what the other abridges
		a, b = withFullAudit(a), withFullAudit(b)
	}
	return reflect.DeepEqual(a, b)
}

// ApplyTemporary returns temporary grants as the edits leave them: a new name gets the dates of the old.
// forGood are the names that need none. It does not change its argument.
func (edits Edits) ApplyTemporary(list []Temporary, forGood []string) []Temporary {
	for _, edit := range edits {
		if edit.Add == "" {
			list = slices.DeleteFunc(slices.Clone(list), func(t Temporary) bool { return t.Name == edit.Name })
			continue
		}
		for _, t := range list {
			renamed := t
			if renamed.Name = edit.Add; t.Name == edit.Name && !slices.Contains(forGood, edit.Add) && !renamed.Within(list) {
				list = append(slices.Clip(list), renamed)
			}
		}
	}
	return list
}

// Within reports whether one of some grants gives the same name for at least the same time.
func (t Temporary) Within(list []Temporary) bool {
	return slices.ContainsFunc(list, func(o Temporary) bool { return o.Name == t.Name && !o.From.After(t.From) && !o.Until.Before(t.Until) })
}

// Timeless returns a record as if each temporary grant were for good, for asking which names it has to do with.
func Timeless(record Record) Record {
	if len(TemporaryOf(record)) == 0 {
		return record
	}
	return WithTemporary(WithNames(record, Named(record), Withheld(record)), nil)
}
