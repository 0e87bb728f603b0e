// Package diff works out what a change would do to everyone's effective permissions.
package diff

import (
	"context"
	"fmt"

	"github.com/folioperms/folio-perms/internal/cli/lint"
	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ownership"
)

// Change is what is to be tried.
type Change struct {
	// Manifests are synced, and then Modules are sent as Okapi would.
	Manifests []lint.Update
	Modules   []graph.Definition
	// Prunable objects are deleted unless Manifests have them.
	Prunable []graph.Ref
}

// Of tries a change on a copy of a tenant.
func Of(ctx context.Context, current *graph.Graph, change Change) (Effect, error) {
	// What the controllers have yet to do to the tenant is not this change's doing.
	box := sandbox.New(current.Clone())
	if _, err := box.Reconcile(ctx); err != nil {
		return Effect{}, err
	}
	before := box.Graph.Clone()
	box.Events()

	refusals, err := Sync(ctx, box, change)
	if err != nil {
		return Effect{}, err
	}
	for _, definition := range change.Modules {
		if err := box.Service.InstallModule(ctx, box.Call, definition); fault.IsRefusal(err) {
			refusals = append(refusals, err.Error())
		} else if err != nil {
			return Effect{}, err
		}
	}
	effect := compare(before, box.Graph)
	effect.Refusals, effect.Corrections = append(effect.Refusals, refusals...), corrections(box)
	return effect, nil
}

// Pending works out what this release's controllers have yet to do to a tenant, which before an upgrade is what that changes.
func Pending(ctx context.Context, current *graph.Graph) (Effect, error) {
	box := sandbox.New(current.Clone())
	if _, err := box.Reconcile(ctx); err != nil {
		return Effect{}, err
	}
	effect := compare(current, box.Graph)
	effect.Corrections = corrections(box)
	for _, record := range current.InCustody() {
		if fields := ownership.Unsynced(record); len(fields) > 0 {
			effect.Corrections = append(effect.Corrections, fmt.Sprintf("%s %s: No manifest has set %s, so the next sync decides what becomes of it",
				record.Kind(), record.Stored().ObjectName, ownership.Paths(fields)))
		}
	}
	return effect, nil
}

func corrections(box *sandbox.Tenant) (lines []string) {
	for _, event := range box.Events() {
		if cause := ownership.Cause(event.Reason); cause == ownership.LeftoversDropped || cause == ownership.RecordDisplaced {
			lines = append(lines, fmt.Sprintf("%s %s: %s", event.Kind, event.ObjectName, event.Message))
		}
	}
	return lines
}

// Sync prunes and applies a change's manifests, and returns why some of them have no effect.
func Sync(ctx context.Context, box *sandbox.Tenant, change Change) (refusals []string, _ error) {
	listed := map[graph.Ref]bool{}
	for _, update := range change.Manifests {
		listed[graph.RefOf(update.Record)] = true
	}
	for _, ref := range change.Prunable {
		if !listed[ref] {
			box.Graph.Delete(ref)
		}
	}
	var stored []graph.Ref
	for _, update := range change.Manifests {
		if update.Refusal != "" {
			refusals = append(refusals, update.Refusal)
			continue
		}
		box.Sync(update.Record)
		stored = append(stored, graph.RefOf(update.Record))
	}
	refused, err := box.Reconcile(ctx)
	if err != nil {
		return nil, err
	}
	for _, ref := range stored {
		record := box.Graph.Record(ref)
		if record == nil { // its manifest carried the marker of a delete
			continue
		}
		if why := ownership.WhyEclipsed(box.Graph, record); why != "" {
			refusals = append(refusals, fmt.Sprintf("%s %s, for %s, would have no effect: %s", ref.Kind, ref.ObjectName, graph.Describe(record), why))
		} else if m, ok := record.(*graph.Module); ok && refused[m.Name] != nil {
			refusals = append(refusals, refused[m.Name].Error())
		}
	}
	return refusals, nil
}
