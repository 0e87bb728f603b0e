// Package diff works out what a change would do to everyone's effective permissions.
package diff

import (
	"context"
	"fmt"

	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/service"
)

// Change is what is to be tried.
type Change struct {
	// Manifests are applied as kubectl would, and then Modules are sent as Okapi would.
	Manifests []graph.Record
	Modules   []graph.Definition
	// Prune deletes the objects that Git manages and that Manifests lack.
	Prune bool
}

// Of tries a change on a copy of a tenant.
func Of(ctx context.Context, current *graph.Graph, change Change) (Effect, error) {
	// What the controllers have yet to do to the tenant is not this change's doing.
	box := sandbox.New(current.Clone())
	if _, err := box.Reconcile(ctx); err != nil {
		return Effect{}, err
	}
	before := box.Graph.Clone()

	if change.Prune {
		prune(box.Graph, change.Manifests)
	}
	refusals, err := apply(ctx, box, change.Manifests)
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
	effect.Refusals = append(effect.Refusals, refusals...)
	return effect, nil
}

func prune(g *graph.Graph, kept []graph.Record) {
	listed := map[graph.Ref]bool{}
	for _, record := range kept {
		listed[graph.RefOf(record)] = true
	}
	for _, kind := range graph.Kinds {
		for _, record := range g.Records(kind) {
			if ref := graph.RefOf(record); record.Stored().DeclaredBy != "" && !listed[ref] {
				g.Delete(ref)
			}
		}
	}
}

// apply returns why some of the records would have no effect.
func apply(ctx context.Context, box *sandbox.Tenant, records []graph.Record) (refusals []string, _ error) {
	var stored []graph.Ref
	for _, record := range records {
		if err := box.Apply(record); err != nil {
			refusals = append(refusals, err.Error())
		} else {
			stored = append(stored, graph.RefOf(record))
		}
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
		if older := box.Graph.Eclipser(record); older != nil {
			refusals = append(refusals, fmt.Sprintf("%s %s would have no effect: the older object %s has the name or id of %s",
				ref.Kind, ref.ObjectName, older.Stored().ObjectName, service.Describe(record)))
		} else if m, ok := record.(*graph.Module); ok && refused[m.Name] != nil {
			refusals = append(refusals, refused[m.Name].Error())
		}
	}
	return refusals, nil
}
