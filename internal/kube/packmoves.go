package kube

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/pack"
)

// Spread returns once every replica shows the writes. Kinds are watched apart, so a copy may go only after that:
// a replica that saw it go first would have neither.
type Spread func(context.Context, []Receipt) error

// Do does one chore for slots of one kind, step by step for all together. It passes over those that change meanwhile.
func (p *Packer) Do(ctx context.Context, chore pack.Chore, slots []pack.Slot, spread Spread) (err error) {
	switch chore {
	case pack.MoveIn:
		err = p.moveIn(ctx, slots, spread)
	case pack.MoveOut:
		err = p.moveOut(ctx, slots)
	case pack.Uncover:
		err = p.uncover(ctx, slots, spread)
	case pack.Clear:
		_, err = step(slots, func(s *pack.Slot) error { return p.clear(ctx, *s) })
	case pack.Drop:
		err = p.drop(ctx, slots, spread, func(pack.Slot) string { return "" })
	case pack.Single:
		_, err = p.editEach(ctx, slots, func(s *pack.Slot) (pack.Edit, error) { return pack.Edit{Old: s.Line, New: s.Line}, nil })
	}
	return err
}

// survivors returns the slots whose step was taken, and the first failure of another kind than graph.ErrStale.
func survivors(slots []pack.Slot, errs []error) (taken []pack.Slot, _ error) {
	for i, slot := range slots {
		if errs[i] == nil {
			taken = append(taken, slot)
		}
	}
	if err := worst(errs); !errors.Is(err, graph.ErrStale) {
		return taken, err
	}
	return taken, nil
}

func step(slots []pack.Slot, do func(*pack.Slot) error) ([]pack.Slot, error) {
	return survivors(slots, eachAtOnce(len(slots), func(i int) error { return do(&slots[i]) }))
}

// editEach makes the edit that plan returns for each slot, and leaves the slot with its new line.
func (p *Packer) editEach(ctx context.Context, slots []pack.Slot, plan func(*pack.Slot) (pack.Edit, error)) (_ []pack.Slot, err error) {
	if len(slots) == 0 {
		return nil, nil
	}
	edits := make([]pack.Edit, len(slots))
	for i := range slots {
		if edits[i], err = plan(&slots[i]); err != nil {
			return nil, err
		}
		edits[i].Name, slots[i].Line = slots[i].Name, edits[i].New
	}
	return survivors(slots, p.edit(ctx, slots[0].Kind, edits...))
}

// moveIn copies each record into a pack, marks its object, makes the copy whole, and deletes the object.
// Whoever else deletes the object sees the mark, or came before it and so ended the move.
func (p *Packer) moveIn(ctx context.Context, slots []pack.Slot, spread Spread) error {
	slots, copyErr := p.editEach(ctx, slots, func(s *pack.Slot) (edit pack.Edit, err error) {
		if s.Entry.Record, err = s.Record(p.Tenant); err == nil {
			edit.New, err = pack.Entry{Record: s.Entry.Record, Arriving: true}.Line(s.Name)
		}
		return edit, err
	})
	slots, markErr := step(slots, func(s *pack.Slot) error {
		copied := p.Mirror.Slot(s.Ref())
		if copied.Line != s.Line {
			return graph.ErrStale
		}
		s.Pack = copied.Pack
		return p.mark(ctx, s, s.Object)
	})
	slots, wholeErr := p.editEach(ctx, slots, func(s *pack.Slot) (pack.Edit, error) {
		line, err := pack.Entry{Record: s.Entry.Record}.Line(s.Name)
		return pack.Edit{Old: s.Line, New: line}, err
	})
	var receipts []Receipt
	for _, s := range slots {
		if now := p.Mirror.Slot(s.Ref()).Pack; now != nil && !slices.Contains(receipts, ReceiptOf(manifest.KindPack, now)) {
			receipts = append(receipts, ReceiptOf(manifest.KindPack, now))
		}
	}
	err := spread(ctx, receipts)
	if err == nil {
		_, err = step(slots, func(s *pack.Slot) error { return p.delete(ctx, s.Kind, s.Object) })
	}
	return cmp.Or(copyErr, markErr, wholeErr, err)
}

// mark says on the object that its pack may have a copy, and stores the annotations that wanted has beyond the object's.
// The mark differs each time, so a delete that was planned under an earlier one fails.
func (p *Packer) mark(ctx context.Context, s *pack.Slot, wanted manifest.Object) error {
	annotations := map[string]*string{v1alpha1.PackingAnnotation: new(s.Pack.Name + "/" + s.Object.GetResourceVersion())}
	for key, value := range wanted.GetAnnotations() {
		if value != s.Object.GetAnnotations()[key] {
			annotations[key] = &value
		}
	}
	return p.annotate(ctx, s, annotations)
}

// annotate sets annotations of a slot's object, or removes those that are nil, if it is still as it was read.
func (p *Packer) annotate(ctx context.Context, s *pack.Slot, annotations map[string]*string) error {
	type metadata struct {
		Version     string                      `json:"resourceVersion"`
		Annotations map[string]*string          `json:"annotations"`
		Managed     []metav1.ManagedFieldsEntry `json:"managedFields,omitempty"`
	}
	change := metadata{Version: s.Object.GetResourceVersion(), Annotations: annotations}
	if otherManager(s.Object) == "" {
		change.Managed = []metav1.ManagedFieldsEntry{{}}
	}
	patch, err := json.Marshal(struct {
		Metadata metadata `json:"metadata"`
	}{change})
	if err != nil {
		return err
	}
	s.Object = manifest.New(s.Kind)
	s.Object.SetNamespace(p.Namespace)
	s.Object.SetName(s.Name)
	return p.after(ctx, s.Ref(), s.Object, p.Client.Patch(ctx, s.Object, client.RawPatch(types.MergePatchType, patch)))
}

// moveOut leaves each entry to be dropped, once every replica has seen its object.
func (p *Packer) moveOut(ctx context.Context, slots []pack.Slot) error {
	slots, handErr := p.handOver(ctx, slots)
	_, err := step(slots, func(s *pack.Slot) error {
		_, err := p.confirm(ctx, *s, s.Entry.Record)
		return err
	})
	return cmp.Or(handErr, err)
}

// handOver gives each entry a placeholder, and then names that in the entry. From there on the record goes with
// that object, and does not come back if it is deleted. It returns the slots for which that is so.
func (p *Packer) handOver(ctx context.Context, slots []pack.Slot) ([]pack.Slot, error) {
	slots, placeErr := step(slots, func(s *pack.Slot) (err error) {
		switch {
		case s.Object == nil && s.Plain():
			s.Object, err = p.place(ctx, s.Ref(), s.Entry.Record, s.Mark())
			return err
		case s.Repair() == pack.MoveOut:
			return nil
		default:
			return cmp.Or(p.makeWay(ctx, *s), graph.ErrStale)
		}
	})
	handed := slices.DeleteFunc(slices.Clone(slots), func(s pack.Slot) bool { return !s.HasHeir() })
	slots, err := p.editEach(ctx, slices.DeleteFunc(slots, pack.Slot.HasHeir), func(s *pack.Slot) (pack.Edit, error) {
		heir := &pack.Heir{UID: s.Object.GetUID(), Version: s.Object.GetResourceVersion(), Pack: s.Pack.UID}
		line, err := pack.Entry{Record: s.Entry.Record, Leaving: heir}.Line(s.Name)
		return pack.Edit{Old: s.Line, New: line}, err
	})
	return append(handed, slots...), cmp.Or(placeErr, err)
}

// clear deletes a placeholder, unless the pack that it was made for turns out to be waiting for it.
func (p *Packer) clear(ctx context.Context, slot pack.Slot) error {
	if err := p.refreshMarked(ctx, slot); err != nil {
		return err
	}
	now := p.Mirror.Slot(slot.Ref())
	if now.Repair() != pack.Clear || now.Object.GetUID() != slot.Object.GetUID() {
		return graph.ErrStale
	}
	return p.delete(ctx, slot.Kind, now.Object)
}

// uncover marks each object anew, which ends any move that is under way, and drops the entry only if its pack has
// not been written since before that. A later move would have written it.
func (p *Packer) uncover(ctx context.Context, slots []pack.Slot, spread Spread) error {
	slots, markErr := step(slots, func(s *pack.Slot) error {
		if err := p.refreshMarked(ctx, *s); err != nil {
			return err
		}
		if s.Packed = p.Mirror.Slot(s.Ref()).Packed; s.Line == "" {
			return cmp.Or(p.annotate(ctx, s, map[string]*string{v1alpha1.PackingAnnotation: nil}), graph.ErrStale)
		}
		heir, err := s.Inherited()
		if err != nil { // what it would inherit has no readable place
			heir = s.Object
		}
		return p.mark(ctx, s, heir)
	})
	return cmp.Or(markErr, p.drop(ctx, slots, spread, func(s pack.Slot) string { return s.Pack.ResourceVersion }))
}

// drop removes entries once every replica shows the objects that count in their place. at returns pack.Edit.At.
func (p *Packer) drop(ctx context.Context, slots []pack.Slot, spread Spread, at func(pack.Slot) string) error {
	var receipts []Receipt
	for _, s := range slots {
		if s.Object != nil {
			receipts = append(receipts, ReceiptOf(s.Kind, s.Object))
		}
	}
	if err := spread(ctx, receipts); err != nil {
		return err
	}
	_, err := p.editEach(ctx, slots, func(s *pack.Slot) (pack.Edit, error) { return pack.Edit{Old: s.Line, At: at(*s)}, nil })
	return err
}

// DeleteEmpty deletes a pack that has no entries, unless it has changed since it was read.
func (p *Packer) DeleteEmpty(ctx context.Context, empty []*v1alpha1.PermissionPack) error {
	err := worst(eachAtOnce(len(empty), func(i int) error { return p.delete(ctx, manifest.KindPack, empty[i]) }))
	if errors.Is(err, graph.ErrStale) {
		return nil
	}
	return err
}
