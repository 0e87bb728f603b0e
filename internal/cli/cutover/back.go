package cutover

import (
	"cmp"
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
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func (c *Cutover) goBack(ctx context.Context) error {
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
	if err := c.checkLive(ctx, d); err != nil {
		return err
	}
	c.sayf("Listing what %s cannot hold", c.move.Original)
	edits := mirror(ours, theirs)
	unheld := c.unheld(ours, theirs, edits)
	c.tell(append(unheld, fmt.Sprintf("%s, and %s to write", usertext.Count(len(unheld), "finding"), usertext.Count(len(edits), "record")))...)
	if c.DryRun {
		c.Say("This was a dry run: nothing was changed.")
		return nil
	}
	c.sayf("Writing into %s", c.move.Original)
	ours, refusals, err := c.writeBack(ctx, d)
	if err != nil || c.stopsFor(refusals) {
		return err
	}
	if theirs, err = d.into.read(ctx); err != nil {
		return err
	}
	if err := c.checkNotSwitched(ctx); err != nil {
		return err
	}
	return c.switchOver(ctx, d, c.move.Original, expected(ours, theirs))
}

// checkNotSwitched follows each read of the original. An interrupted run may have left Okapi about to enable it, and a
// mirror would undo the first writes that it gets.
func (c *Cutover) checkNotSwitched(ctx context.Context) error {
	enabled, err := c.gateway.Enabled(ctx)
	if err == nil && !slices.Contains(enabled, c.serving) {
		return errors.New("the tenant has just been switched by another call to Okapi: run the command again to finish")
	}
	return err
}

// mirror returns the edits that make theirs the same as ours. An entry with another id is deleted, for the next round to make anew.
func mirror(ours, theirs *graph.Graph) []ledger.Edit {
	wanted, stored := ledger.Of(ours), ledger.Of(theirs)
	maps.DeleteFunc(wanted, func(key ledger.Key, e *ledger.Entry) bool { return stored[key] != nil && stored[key].ID != e.ID })
	edits, _ := ledger.Merge(stored, wanted, stored) // a side cannot conflict with itself
	return edits
}

// writeBack returns the tenant as it last read it, and what the original refused of that.
func (c *Cutover) writeBack(ctx context.Context, d direction) (ours *graph.Graph, refusals []string, _ error) {
	var outcomes []outcome
	for range 2 {
		err := c.whileItMayPass(ctx, func() (err error) {
			if ours, err = d.from.read(ctx); err != nil {
				return err
			}
			var switched error
			outcomes, err = d.into.write(ctx, func(theirs *graph.Graph) []ledger.Edit {
				if switched = c.checkNotSwitched(ctx); switched != nil {
					return nil
				}
				return mirror(ours, theirs)
			})
			return cmp.Or(switched, err)
		})
		if err != nil {
			return nil, nil, err
		}
	}
	for _, o := range outcomes {
		if o.refusal != "" {
			refusals = append(refusals, o.refused("not written"))
		}
	}
	return ours, refusals, nil
}

// expected returns the baseline. It lacks the grants that must wait for the enabling, so they are carried over like a write that slipped in.
func expected(ours, theirs *graph.Graph) ledger.Ledger {
	baseline := ledger.Of(theirs)
	for key, entry := range baseline {
		if record := key.Record(ours); record != nil {
			expecting := *entry
			expecting.Names = namelist.Union(entry.Names, namelist.Without(unasked(record), graph.Listed(ownership.WrittenOut(ours, record))))
			baseline[key] = &expecting
		}
	}
	return baseline
}

// unasked returns what the original may add to a record when it is enabled: the new names of renamed permissions,
// and the right to assign, which it gives to those who list okapi.all. Counted into the baseline, they are taken away again.
func unasked(record graph.Record) []string {
	names := graph.Withheld(record)
	if record.Kind() == graph.KindUser && slices.Contains(graph.Listed(record), "okapi.all") {
		return namelist.Union(names, []string{service.AssignOkapi, service.AssignImmutable, service.AssignMutable})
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
			return c.listable(theirs, entry.Kind, name) || c.learnable(ours, name) || sets[ledger.Key{Kind: graph.KindPermission, Name: name}] != nil
		})
		if len(lost) > 0 {
			lines = append(lines, lacksLine(entry, lost))
		}
	}
	for _, u := range ours.Dated() {
		for _, t := range u.Temporary() {
			if t.Until.After(time.Now()) {
				lines = append(lines, fmt.Sprintf("left out: user %s has %s %s, and the Java module has no temporary grants", u.UserID, usertext.Quote(t.Name), t.Span()))
			}
		}
	}
	if rules := ours.Rules(); len(rules) > 0 {
		lines = append(lines, "note: the Java module keeps none of the tenant's "+usertext.Count(len(rules), "rule"))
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
		unknown := slices.DeleteFunc(graph.Names(ours.Nodes()), func(name string) bool { return c.listable(theirs, graph.KindUser, name) || !c.learnable(ours, name) })
		if len(unknown) == 0 {
			return false, nil
		}
		return time.Since(start) < c.Patience, fmt.Errorf("%s has not been sent %s: have Okapi send all modules again, by enabling it through /install?reinstall=true, and run this command again",
			c.serving, usertext.Sample(unknown))
	})
}
