package kube

import (
	"context"
	"fmt"
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/pack"
)

// Writer makes changes that were planned from a snapshot.
type Writer struct {
	packer   *Packer
	policies map[graph.Kind]Policy
}

// Writer returns the one writer of a snapshot.
func (t *Tenant) Writer(ctx context.Context, from *Snapshot) (*Writer, error) {
	w := &Writer{&Packer{Client: t.client, Raw: t.raw, Tenant: t.ID, Namespace: t.Namespace(), Mirror: from.mirror}, map[graph.Kind]Policy{}}
	allowed, asked, err := t.packing(ctx)
	if err != nil {
		return nil, fmt.Errorf("finding out what tenant %s packs: %w", t.ID, err)
	}
	if !from.packsServed {
		if asked != (pack.Setting{}) {
			t.warn("records are written as objects, since the cluster lacks the CRD of PermissionPack")
		}
		return w, nil
	}
	for _, kind := range pack.Kinds {
		packs, _ := from.mirror.shelves[kind].Size()
		w.policies[kind] = Policy{Packs: allowed.Packs(kind), Reserves: allowed.Packs(kind) || packs > 0}
	}
	return w, nil
}

// Batch is changes that are written together: one, or many that only edit packs.
type Batch []*Routed

// batchSize is small since each round looks at all edits that are waiting, and fills only one pack.
const batchSize = 256

// Batches sorts changes that may be made in any order. A new record must have its object name.
func (w *Writer) Batches(changes ...graph.Change) ([]Batch, error) {
	routed := make([]*Routed, len(changes))
	for i, change := range changes {
		var err error
		if routed[i], err = w.packer.Route(change, w.policies[change.Subject().Kind()]); err != nil {
			return nil, err
		}
	}
	return Batches(routed), nil
}

// Batches puts together the changes that only edit packs of one kind.
func Batches(changes []*Routed) (batches []Batch) {
	together := map[graph.Kind]Batch{}
	for _, change := range changes {
		if kind := change.Subject().Kind(); change.Route == InPack {
			together[kind] = append(together[kind], change)
		} else {
			batches = append(batches, Batch{change})
		}
	}
	for _, kind := range pack.Kinds {
		batches = slices.AppendSeq(batches, slices.Chunk(together[kind], batchSize))
	}
	return batches
}

// Write returns graph.ErrStale if someone else has written one of the records since the snapshot.
func (w *Writer) Write(ctx context.Context, batch Batch) error {
	if batch[0].Route != Direct {
		return w.packer.Apply(ctx, batch...)
	}
	_, err := Write(ctx, w.packer.Client, w.packer.Namespace, batch[0].Slot.Object, batch[0].Change)
	return err
}
