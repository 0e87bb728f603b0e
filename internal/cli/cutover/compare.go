package cutover

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/folioperms/folio-perms/internal/cli/migrate"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ledger"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// manyChanged is how many users who were changed since the switch are worth listing.
const manyChanged = 20

// compareSides is the last comparison. The tenant is in use, so a user whose own grants or sets differ is only listed:
// all that the side that was left had of them has been carried over or reported.
func (c *Cutover) compareSides(ctx context.Context, d direction) error {
	left, arrived, err := d.read(ctx)
	if err != nil {
		return err
	}
	before, after := ledger.Of(left), ledger.Of(arrived)
	// mod-permissions loses one of two writes to a user that overlap, which looks the same as a person's undoing.
	for _, edit := range c.carried {
		if !edit.HoldsIn(after) {
			c.tell(fmt.Sprintf("changed again since it was carried over, so check it: %s was %s", describe(edit.Subject()), edit))
		}
	}
	edited := func(kind graph.Kind, name string) bool {
		key := ledger.Key{Kind: kind, Name: name}
		return !before[key].Equal(after[key])
	}
	// The two descriptors define other names, and an undefined name grants nothing.
	immaterial := func(name string) bool {
		old, now := left.Permission(name), arrived.Permission(name)
		if old == nil || now == nil {
			only := cmp.Or(old, now)
			return only == nil || only.ModuleName == okapi.ModuleName
		}
		return now.ModuleName == okapi.ModuleName && old.Deprecated != now.Deprecated
	}
	var changed []string
	users, differing := 0, 0
	for _, key := range ledger.Keys(before, after) {
		if key.Kind != graph.KindUser {
			continue
		}
		users++
		held := left.HeldNames(key.Name)
		switch difference := migrate.Differ(key.Name, held, arrived.HeldNames(key.Name), immaterial); {
		case difference == nil:
		case edited(graph.KindUser, key.Name) || slices.ContainsFunc(held, func(name string) bool { return edited(graph.KindPermission, name) }):
			changed = append(changed, "changed since the switch, or as listed above: "+difference.String())
		default:
			differing++
			c.attend = true
			c.tell(difference.String())
		}
	}
	c.tell(fmt.Sprintf("%s, %d with other access, and %d changed since", usertext.Count(users, "user"), differing, len(changed)))
	if !c.Verbose {
		changed = changed[:min(len(changed), manyChanged)]
	}
	c.tell(changed...)
	return nil
}
