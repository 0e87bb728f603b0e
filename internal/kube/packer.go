package kube

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// Mirror is what a Packer knows of a tenant.
type Mirror interface {
	// Slot returns what is stored under a name.
	Slot(graph.Ref) pack.Slot
	// Plan is pack.Shelf.Plan on the packs of a kind of record.
	Plan(kind graph.Kind, edits []pack.Edit) pack.Round
	// Wrote returns once the mirror shows a write. object is nil after a deletion.
	Wrote(ctx context.Context, receipt Receipt, object manifest.Object) error
	// Refresh returns once the mirror shows an object, or a pack, as it is now.
	Refresh(context.Context, graph.Ref) error
}

// Packer makes the changes to one tenant that concern packs, and moves records in and out of them.
type Packer struct {
	Client    client.Client
	Raw       Raw
	Tenant    tenant.ID
	Namespace string
	Mirror    Mirror
	// Grace is how long a placeholder is left to whoever made it.
	Grace time.Duration

	users, modules packQueue
}

// Route says how a change is to be stored.
type Route int

// The routes.
const (
	// Direct is one write to an object, which needs no Packer.
	Direct Route = iota
	// InPack is one edit to a pack. Many are best applied together.
	InPack
	// Between takes an object and a pack.
	Between
)

// Policy says how a tenant's new records of a kind are stored.
type Policy struct {
	// Packs is true if they are packed where they can be.
	Packs bool
	// Reserves is true if someone may be packing, so that an object must first reserve its name.
	Reserves bool
}

// Routed is a change whose records have their object name, with the way that it takes.
type Routed struct {
	graph.Change
	Route Route
	// Slot is as it was before the change.
	Slot pack.Slot
	// Stored is the record after the change has been applied.
	Stored graph.Record
	edit   pack.Edit
}

// Route finds the way for a change. A new record must have its object name.
func (p *Packer) Route(change graph.Change, policy Policy) (routed *Routed, err error) {
	slot := p.Mirror.Slot(graph.RefOf(change.Subject()))
	routed = &Routed{Change: change, Route: Between, Slot: slot}
	routed.edit = pack.Edit{Name: slot.Name, Old: slot.Line, Vacant: change.Old == nil}
	switch {
	case change.Old == nil && !policy.Reserves && !slot.Placeholder() && slot.Line == "", change.Old != nil && slot.Direct(change):
		routed.Route = Direct
	case change.Old != nil && !p.shows(slot, change.Old):
		return nil, graph.ErrStale
	case change.Old == nil && (!policy.Packs || slot.Object != nil || slot.Line != ""), change.Old != nil && (!slot.InPack() || !slot.Plain()):
	case change.New == nil:
		routed.Route = InPack
	default:
		if routed.edit.New, err = pack.LineOf(slot.Name, change.New); routed.edit.New != "" {
			routed.Route = InPack
		}
	}
	return routed, err
}

func (p *Packer) shows(slot pack.Slot, record graph.Record) bool {
	shown, _ := slot.Record(p.Tenant) // an unreadable annotation is reported where the record is loaded
	return graph.Same(shown, record)
}

// Apply makes one change that is routed Between, or any number that are routed InPack and of one kind.
// It returns graph.ErrStale if one no longer applies; the others may have been made.
func (p *Packer) Apply(ctx context.Context, changes ...*Routed) error {
	if changes[0].Route == Between {
		return p.between(ctx, changes[0])
	}
	kind, edits := changes[0].Subject().Kind(), make([]pack.Edit, len(changes))
	for i, change := range changes {
		edits[i] = change.edit
	}
	errs := p.edit(ctx, kind, edits...)
	for i, change := range changes {
		switch {
		case errors.Is(errs[i], pack.ErrNoRoom):
			errs[i] = p.between(ctx, change)
		case errs[i] == nil && change.New != nil:
			var entry pack.Entry
			entry, errs[i] = change.edit.New.Entry(kind)
			change.Stored = entry.Record
		}
	}
	return worst(errs)
}

// worst returns a failure before it returns graph.ErrStale.
func worst(errs []error) (stale error) {
	for _, err := range errs {
		if errors.Is(err, graph.ErrStale) {
			stale = err
		} else if err != nil {
			return err
		}
	}
	return stale
}

func (p *Packer) between(ctx context.Context, change *Routed) (err error) {
	slot := p.Mirror.Slot(graph.RefOf(change.Subject()))
	switch {
	case change.Old == nil:
		change.Stored, err = p.create(ctx, slot, change.New)
		return err
	case !p.shows(slot, change.Old):
		return graph.ErrStale
	case !slot.InPack() && change.New == nil:
		return p.deleteWithCopy(ctx, slot)
	case !slot.InPack():
		return graph.ErrStale
	}
	slots, err := p.handOver(ctx, []pack.Slot{slot})
	if err != nil {
		return err
	} else if len(slots) == 0 {
		return graph.ErrStale
	}
	if change.New == nil {
		return p.delete(ctx, slot.Kind, slots[0].Object)
	}
	change.Stored, err = p.confirm(ctx, slots[0], change.New)
	return err
}

// create gives a new record an object. The name is reserved in the open pack, through which every other writer's
// new records pass too, and only then does the object count.
func (p *Packer) create(ctx context.Context, slot pack.Slot, record graph.Record) (_ graph.Record, err error) {
	if slot.Object != nil || slot.Line != "" {
		return nil, cmp.Or(p.makeWay(ctx, slot), graph.ErrStale)
	}
	if slot.Object, err = p.place(ctx, slot.Ref(), record, pack.NewName); err != nil {
		return nil, err
	}
	reservation, err := pack.Entry{Leaving: &pack.Heir{UID: slot.Object.GetUID(), Version: slot.Object.GetResourceVersion()}}.Line(slot.Name)
	if err == nil {
		err = p.edit(ctx, slot.Kind, pack.Edit{Name: slot.Name, New: reservation})[0]
	}
	if errors.Is(err, graph.ErrStale) {
		return nil, cmp.Or(p.delete(ctx, slot.Kind, slot.Object), err)
	} else if err != nil {
		return nil, err
	}
	slot.Entry.Record = record
	return p.confirm(ctx, slot, record)
}

// makeWay removes what a move has left under a name that no record has.
func (p *Packer) makeWay(ctx context.Context, slot pack.Slot) error {
	switch chore := slot.Repair(); {
	case slot.Object == nil && chore == pack.Drop:
		return p.edit(ctx, slot.Kind, pack.Edit{Name: slot.Name, Old: slot.Line})[0]
	case chore == pack.Clear && time.Since(slot.Object.GetCreationTimestamp().Time).Abs() >= p.Grace:
		return p.clear(ctx, slot)
	default:
		return p.Mirror.Refresh(ctx, slot.Ref())
	}
}

// deleteWithCopy deletes an object of which a pack may have a copy. That goes first, or it would count again.
func (p *Packer) deleteWithCopy(ctx context.Context, slot pack.Slot) error {
	if err := p.refreshMarked(ctx, slot); err != nil {
		return err
	}
	beneath := p.Mirror.Slot(slot.Ref()).Packed
	if err := p.Mirror.Refresh(ctx, slot.Ref()); err != nil {
		return err
	}
	if now := p.Mirror.Slot(slot.Ref()).Object; now == nil || now.GetResourceVersion() != slot.Object.GetResourceVersion() {
		return graph.ErrStale
	}
	if beneath.Line != "" {
		if err := p.edit(ctx, slot.Kind, pack.Edit{Name: slot.Name, Old: beneath.Line})[0]; err != nil {
			return err
		}
	}
	err := p.delete(ctx, slot.Kind, slot.Object)
	if errors.Is(err, graph.ErrStale) && beneath.Line != "" && !beneath.Arriving && p.Mirror.Slot(slot.Ref()).Object == nil {
		return nil // the move ended just then, so the copy was the record
	}
	return err
}

func (p *Packer) refreshMarked(ctx context.Context, slot pack.Slot) error {
	if name := slot.MarkedPack(); name != "" {
		return p.Mirror.Refresh(ctx, graph.Ref{Kind: manifest.KindPack, ObjectName: name})
	}
	return nil
}

// place creates a placeholder.
func (p *Packer) place(ctx context.Context, ref graph.Ref, record graph.Record, mark string) (manifest.Object, error) {
	object, err := newObject(client.ObjectKey{Namespace: p.Namespace, Name: ref.ObjectName}, record)
	if err != nil {
		return nil, err
	}
	annotations := map[string]string{v1alpha1.UnpackingAnnotation: mark}
	maps.Copy(annotations, object.GetAnnotations())
	object.SetAnnotations(annotations)
	if err = p.Client.Create(ctx, object); apierrors.IsNotFound(err) { // the namespace is
		return nil, err
	}
	return object, p.after(ctx, ref, object, err)
}

// confirm makes a placeholder count, as next.
func (p *Packer) confirm(ctx context.Context, slot pack.Slot, next graph.Record) (graph.Record, error) {
	object, err := Patch(ctx, p.Client, slot.Object, graph.Change{Old: slot.Entry.Record, New: next})
	if err := p.after(ctx, slot.Ref(), object, err); err != nil {
		return nil, err
	}
	return manifest.Record(p.Tenant, object)
}

func (p *Packer) delete(ctx context.Context, kind graph.Kind, object manifest.Object) error {
	if err := Delete(ctx, p.Client, kind, object); err != nil {
		return p.after(ctx, graph.Ref{Kind: kind, ObjectName: object.GetName()}, nil, err)
	}
	return p.Mirror.Wrote(ctx, DeletionOf(kind, object), nil)
}

// after brings the mirror up to date with a write, or with what was in its way.
func (p *Packer) after(ctx context.Context, ref graph.Ref, written manifest.Object, err error) error {
	switch {
	case apierrors.IsConflict(err) || apierrors.IsAlreadyExists(err) || apierrors.IsNotFound(err):
		return cmp.Or(p.Mirror.Refresh(ctx, ref), graph.ErrStale)
	case err != nil:
		return err
	default:
		return p.Mirror.Wrote(ctx, ReceiptOf(ref.Kind, written), written)
	}
}
