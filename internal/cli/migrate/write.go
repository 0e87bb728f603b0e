package migrate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
)

// maxRounds ends a contest with someone who keeps changing the same records.
const maxRounds = 20

// writer brings the cluster to the imported tenant.
type writer struct {
	*Import
	tenant *Tenant

	mu sync.Mutex
	// refused are the objects that the API server will not store.
	refused map[graph.Ref]Note
}

// converge carries out a snapshot's plan, plans again until nothing is left to do, and returns the cluster as it then is.
// Each plan follows from the cluster alone, which is why an interrupted import can simply be run again.
func (w *writer) converge(ctx context.Context, snapshot *kube.Snapshot, plan Plan) (*kube.Snapshot, error) {
	if err := w.Patiently(ctx, func() error { return w.Target.Create(ctx) }); err != nil {
		return nil, err
	}
	for range maxRounds {
		wrote, err := w.round(ctx, snapshot, plan)
		if err != nil || !wrote {
			return snapshot, err
		}
		if snapshot, err = w.Load(ctx); err != nil {
			return nil, err
		}
		plan = w.tenant.Plan(snapshot.Graph, w.Prune)
	}
	return nil, errors.New("something else keeps changing the tenant's records: stop it, and import again")
}

// round stops after a step that was overtaken, since the later ones count on it.
func (w *writer) round(ctx context.Context, snapshot *kube.Snapshot, plan Plan) (wrote bool, _ error) {
	target, err := w.Writer(ctx, snapshot)
	if err != nil {
		return false, err
	}
	for _, step := range plan.Steps {
		step = slices.DeleteFunc(step, func(c graph.Change) bool { return w.refused[graph.RefOf(c.Subject())].Reason != "" })
		overtaken, err := w.step(ctx, target, step)
		if wrote = wrote || len(step) > 0; err != nil || overtaken {
			return true, err
		}
	}
	return wrote, nil
}

func (w *writer) step(ctx context.Context, target *kube.Writer, changes []graph.Change) (overtaken bool, _ error) {
	batches, err := target.Batches(changes...)
	if errors.Is(err, graph.ErrStale) {
		return true, nil
	} else if err != nil {
		return false, err
	}
	err = inParallel(ctx, w.Import, "writing", batches, func(ctx context.Context, batch kube.Batch) error {
		err, subject := w.Patiently(ctx, func() error { return target.Write(ctx, batch) }), batch[0].Subject()
		w.mu.Lock()
		defer w.mu.Unlock()
		switch {
		case errors.Is(err, graph.ErrStale):
			overtaken = true
		case kube.IsUnstorable(err) && len(batch) == 1:
			w.refused[graph.RefOf(subject)] = NoteOn(subject, "the cluster refused it: %s", err)
		case err != nil:
			return fmt.Errorf("writing %s: %w", graph.Describe(subject), err)
		}
		return nil
	})
	return overtaken, err
}

// Writer returns the writer of changes that are planned from a snapshot.
func (i *Import) Writer(ctx context.Context, snapshot *kube.Snapshot) (writer *kube.Writer, err error) {
	err = i.Patiently(ctx, func() (err error) {
		writer, err = i.Target.Writer(ctx, snapshot)
		return err
	})
	return writer, err
}

// Load reads the tenant in the cluster.
func (i *Import) Load(ctx context.Context) (snapshot *kube.Snapshot, err error) {
	err = i.Patiently(ctx, func() (err error) {
		snapshot, err = i.Target.Load(ctx)
		return err
	})
	return snapshot, err
}

// Patiently repeats a call to the API server while it fails in a way that may pass.
func (i *Import) Patiently(ctx context.Context, call func() error) error {
	return permsclient.Repeat(ctx, func(start time.Time) (bool, error) {
		err := call()
		return kube.MayPass(err) && time.Since(start) <= i.Patience, err
	})
}
