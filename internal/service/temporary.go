package service

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// staleFormWindow is how long after a grant's end a form may still be open that showed it.
const staleFormWindow = 24 * time.Hour

// GrantDated gives a user a name for a time, or for good if the grant has no end. Since it Replaces others, this also moves dates.
func (s *Service) GrantDated(ctx context.Context, call Call, key UserKey, grant graph.Temporary) error {
	_, err := s.editUser(ctx, call, actionGrant, key, func(g *graph.Graph, user *graph.User) error {
		now := call.Moment()
		if slices.Contains(user.Permissions, grant.Name) {
			return fault.Field("permissionName", grant.Name, "user %s already has permission %s, for good", user.UserID, usertext.Quote(grant.Name))
		}
		*user = *withGrant(user, grant, now)
		return cmp.Or(checkTerm(grant, now), checkGrant(g, grant.Name, call.assignTest(g, endOf(grant))))
	})
	return err
}

func endOf(grant graph.Temporary) time.Time {
	if grant.Until.IsZero() {
		return graph.Forever
	}
	return grant.Until
}

func checkTerm(grant graph.Temporary, now time.Time) error {
	switch until := graph.FormatInstant(grant.Until); {
	case grant.Until.IsZero() && (!grant.From.IsZero() || grant.Reason != ""):
		return fault.Field("until", "null", "a grant with a start or a reason needs an end")
	case grant.Until.IsZero():
		return nil
	case !grant.Until.After(now):
		return fault.Field("until", until, "the grant would end at %s, which has passed", until)
	case !grant.Until.After(grant.From):
		return fault.Field("until", until, "the grant would end at %s, which is not after its start", until)
	default:
		return nil
	}
}

// Replaces reports whether a new grant takes the place of one that a user has: it does if the two overlap,
// unless that would take away what is in force before the new one starts.
func Replaces(grant, old graph.Temporary, now time.Time) bool {
	overlap := old.Until.After(now) && old.Until.After(grant.From) && endOf(grant).After(old.From)
	return old.Name == grant.Name && overlap && (!old.InForce(now) || !grant.From.After(now))
}

func withGrant(user *graph.User, grant graph.Temporary, now time.Time) *graph.User {
	next := *user
	list := slices.DeleteFunc(slices.Clone(user.Temporary()), func(old graph.Temporary) bool { return Replaces(grant, old, now) })
	if grant.Until.IsZero() {
		next.Permissions = append(slices.Clip(user.Permissions), grant.Name)
	} else {
		list = append(list, grant)
	}
	next.SetTemporary(list)
	return &next
}

// RevokeAll takes a name from a user, with the grants of it that have yet to start.
func (s *Service) RevokeAll(ctx context.Context, call Call, key UserKey, name string) error {
	_, err := s.editUser(ctx, call, actionRevoke, key, func(_ *graph.Graph, user *graph.User) error {
		now := call.Moment()
		kept, effective := graph.Edits{{Name: name}}.Apply(user.Permissions)
		list := slices.DeleteFunc(slices.Clone(user.Temporary()), func(t graph.Temporary) bool { return t.Name == name && t.Until.After(now) })
		if len(effective) == 0 && len(list) == len(user.Temporary()) {
			return notContained(user, name)
		}
		user.Permissions = kept
		user.SetTemporary(list)
		return nil
	})
	return err
}

// showOnly makes a user's grants the names that a client of FOLIO's, which sees no dates, has sent. A name that stays keeps
// its dates, one that is dropped is revoked, and a grant that has yet to start is left alone.
func showOnly(user *graph.User, names []string, now time.Time) {
	forATime := namelist.Without(user.At(now).Grants(), user.Permissions)
	user.Permissions = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(forATime, name) })
	user.SetTemporary(slices.DeleteFunc(slices.Clone(user.Temporary()), func(t graph.Temporary) bool { return t.InForce(now) && !slices.Contains(names, t.Name) }))
}

func checkNotJustEnded(user *graph.User, added []string, now time.Time) error {
	for _, t := range user.Temporary() {
		if slices.Contains(added, t.Name) && !now.Before(t.Until) && now.Before(t.Until.Add(staleFormWindow)) {
			return fault.Field("permissions", t.Name, "the temporary grant of %s ended at %s, and saving a form from before then would make it permanent: "+
				"open the user again. To grant it for good today, add it alone, as \"folio-perms grant\" does", usertext.Quote(t.Name), graph.FormatInstant(t.Until))
		}
	}
	return nil
}

// forgetEnded drops the grants that no form can still show.
func forgetEnded(user *graph.User, now time.Time) {
	user.SetTemporary(slices.DeleteFunc(slices.Clone(user.Temporary()), func(t graph.Temporary) bool { return !now.Before(t.Until.Add(staleFormWindow)) }))
}
