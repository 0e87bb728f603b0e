package cutover

import (
	"context"
	"fmt"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/ledger"
	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/internal/ownership"
)

// cluster is this service's side.
type cluster struct{ *Cutover }

func (c cluster) read(ctx context.Context) (*graph.Graph, error) {
	snapshot, err := c.Load(ctx)
	if err != nil {
		return nil, err
	}
	snapshot.Graph.MoveTo(graph.Forever) // the other side has no dates, so temporary grants are neither written nor compared
	return snapshot.Graph, nil
}

func (c cluster) write(ctx context.Context, plan func(*graph.Graph) []ledger.Edit) (outcomes []outcome, _ error) {
	snapshot, err := c.Load(ctx)
	if err != nil {
		return nil, err
	}
	target, err := c.Writer(ctx, snapshot)
	if err != nil {
		return nil, err
	}
	g := snapshot.Graph
	for _, edit := range plan(g) {
		change, refusal := changeFor(g, edit)
		if refusal == "" {
			batches, err := target.Batches(change)
			if err == nil {
				err = c.Patiently(ctx, func() error { return target.Write(ctx, batches[0]) })
			}
			switch {
			case kube.IsUnstorable(err):
				refusal = "the cluster refused it: " + err.Error()
			case err != nil:
				return outcomes, fmt.Errorf("writing %s: %w", describe(edit.Subject()), err)
			case change.New == nil:
				g.Delete(graph.RefOf(change.Old))
			default:
				g.Put(change.New)
			}
		}
		outcomes = append(outcomes, outcome{Edit: edit, refusal: refusal})
	}
	return outcomes, nil
}

func changeFor(g *graph.Graph, edit ledger.Edit) (_ graph.Change, refusal string) {
	entry := edit.Subject()
	if edit.Old == nil {
		if rivals := g.Claiming(entry.Kind, entry.Name, entry.ID); len(rivals) > 0 {
			return graph.Change{}, "the cluster has its name or id on " + graph.Describe(rivals[0])
		}
		name := objectname.Free(entry.Name, func(name string) bool { return g.Record(graph.Ref{Kind: entry.Kind, ObjectName: name}) != nil })
		return graph.Change{New: ownership.Edited(g, graph.WithObject(entry.Over(nil), graph.Object{ObjectName: name}))}, ""
	}
	old := entry.Record(g)
	if owner := ownership.Of(g, old); owner != "" {
		return graph.Change{}, "it is managed by " + owner
	}
	if edit.New == nil {
		return graph.Change{Old: old}, ""
	}
	return graph.Change{Old: old, New: ownership.Edited(g, entry.Over(old))}, ""
}
