package cutover

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/folioperms/folio-perms/internal/cli/migrate"
	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ledger"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func (c *Cutover) goBack(ctx context.Context, baseline ledger.Ledger) error {
	c.sayf("Checking tenant %s", c.Target.ID)
	if err := c.checkBack(ctx); err != nil {
		return err
	}
	if err := c.Target.CheckExists(ctx); err != nil {
		return err
	}
	d := c.direction(true)
	ours, theirs, err := d.read(ctx)
	if err != nil {
		return err
	}
	if ours.Count(graph.KindUser) == 0 {
		return errors.New("the tenant has no users in this cluster, and going back would delete all in the original: check --kubeconfig, or enable the original through Okapi")
	}
	c.sayf("Listing what %s cannot hold", c.move.Original)
	edits := mirror(ours, theirs)
	unheld := c.unheld(ours, theirs, edits)
	c.tell(append(unheld, fmt.Sprintf("%s, and %s to write", usertext.Count(len(unheld), "finding"), usertext.Count(len(edits), "record")))...)
	switch {
	case c.DryRun:
		c.Say("This was a dry run: nothing was changed.")
		return nil
	case c.move.Phase == tenant.Returning && baseline != nil:
		// Okapi may be enabling the original at this moment, and a mirror would undo the first writes that it gets.
	default:
		c.sayf("Writing into %s", c.move.Original)
		if baseline, err = c.writeBack(ctx, d); err != nil {
			return err
		}
	}
	return c.switchOver(ctx, d, c.move.Original, baseline)
}

// mirror returns the edits that make theirs the same as ours. An entry with another id is deleted, for the next round to make anew.
func mirror(ours, theirs *graph.Graph) []ledger.Edit {
	wanted, stored := ledger.Of(ours), ledger.Of(theirs)
	maps.DeleteFunc(wanted, func(key ledger.Key, e *ledger.Entry) bool { return stored[key] != nil && stored[key].ID != e.ID })
	edits, _ := ledger.Merge(stored, wanted, stored) // a side cannot conflict with itself
	return edits
}

// writeBack returns the baseline. It lacks the grants that must wait for the enabling, so they are carried over like a write that slipped in.
func (c *Cutover) writeBack(ctx context.Context, d direction) (ledger.Ledger, error) {
	var ours *graph.Graph
	for range 2 {
		err := c.whileItMayPass(ctx, func() (err error) {
			if ours, err = d.from.read(ctx); err == nil {
				// What is refused now is tried again after the switch, and reported then.
				_, err = d.into.write(ctx, func(theirs *graph.Graph) []ledger.Edit { return mirror(ours, theirs) })
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	theirs, err := d.into.read(ctx)
	if err != nil {
		return nil, err
	}
	baseline := ledger.Of(theirs)
	for key, entry := range baseline {
		if record := key.Record(ours); record != nil {
			expecting := *entry
			expecting.Names = namelist.Union(entry.Names, namelist.Without(unasked(record), graph.Listed(ownership.WrittenOut(ours, record))))
			baseline[key] = &expecting
		}
	}
	return baseline, nil
}

// unasked returns what the original may add to a record when it is enabled: the new names of renamed permissions,
// and the right to assign, which it gives to those who list okapi.all. Counted into the baseline, they are taken away again.
func unasked(record graph.Record) []string {
	names := graph.Withheld(record)
	if record.Kind() == graph.KindUser && slices.Contains(graph.Listed(record), "okapi.all") {
		return namelist.Union(names, []string{"perms.users.assign.okapi", "perms.users.assign.immutable", "perms.users.assign.mutable"})
	}
	return names
}

// learnable reports whether Okapi will send the original a name when it is enabled.
func (c *Cutover) learnable(ours *graph.Graph, name string) bool {
	n := ours.Lookup(name)
	if n == nil || n.Deprecated() || n.Def().ModuleName == okapi.ModuleName {
		return false
	}
	m := ours.Module(n.Def().ModuleName)
	return m != nil && slices.Contains(c.enabled, m.ID())
}

// unheld lists what going back loses.
func (c *Cutover) unheld(ours, theirs *graph.Graph, edits []ledger.Edit) (lines []string) {
	sets := ledger.Of(ours)
	for _, edit := range edits {
		entry := edit.Subject()
		lost := slices.DeleteFunc(edit.Added(), func(name string) bool {
			return listable(theirs, entry.Kind, name) || c.learnable(ours, name) || sets[ledger.Key{Kind: graph.KindPermission, Name: name}] != nil
		})
		if len(lost) > 0 {
			lines = append(lines, lacksLine(entry, lost))
		}
	}
	for _, key := range ledger.Keys(sets) {
		record := key.Record(ours)
		if owner := ownership.Of(ours, record); owner != "" {
			lines = append(lines, migrate.NoteOn(record, "it is managed by %s here, and anyone with the right can change it there", owner).Line("note on"))
		} else if p, ok := record.(*graph.Permission); ok && !p.Mutable {
			lines = append(lines, migrate.NoteOn(record, "it is immutable here, and cannot be there").Line("note on"))
		}
	}
	return lines
}

// awaitModules waits until the original has been sent all modules, which Okapi does only after it has switched.
func (c *Cutover) awaitModules(ctx context.Context, d direction) error {
	return permsclient.Repeat(ctx, func(start time.Time) (bool, error) {
		ours, theirs, err := d.read(ctx)
		if err != nil {
			return false, err
		}
		unknown := slices.DeleteFunc(graph.Names(ours.Nodes()), func(name string) bool { return theirs.Permission(name) != nil || !c.learnable(ours, name) })
		if len(unknown) == 0 {
			return false, nil
		}
		return time.Since(start) < c.Patience, fmt.Errorf("%s has not been sent %s: have Okapi send all modules again, by enabling it through /install?reinstall=true, and run this command again",
			c.serving, usertext.Sample(unknown))
	})
}
