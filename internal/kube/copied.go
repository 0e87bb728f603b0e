package kube

import (
	"context"
	"sync"

	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/pack"
)

// copied is the Mirror of a command: a tenant as it was read once, with the command's own writes to it.
type copied struct {
	tenant  *Tenant
	version string

	mu      sync.Mutex
	objects map[graph.Ref]manifest.Object
	shelves map[graph.Kind]*pack.Shelf
}

func newCopy(t *Tenant) *copied {
	c := &copied{tenant: t, objects: map[graph.Ref]manifest.Object{}, shelves: map[graph.Kind]*pack.Shelf{}}
	for _, kind := range graph.AllKinds {
		c.shelves[kind] = pack.NewShelf(kind)
	}
	return c
}

func (c *copied) Slot(ref graph.Ref) pack.Slot {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.slotOf(ref.Kind, c.shelves[ref.Kind].Find(ref.ObjectName))
}

func (c *copied) slotOf(kind graph.Kind, packed pack.Packed) pack.Slot {
	slot := pack.Slot{Kind: kind, Packed: packed}
	slot.Object = c.objects[slot.Ref()]
	slot.Follow(c.version)
	return slot
}

func (c *copied) Plan(kind graph.Kind, edits []pack.Edit) pack.Round {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.shelves[kind].Plan(edits, func(name string) bool { return c.objects[graph.Ref{Kind: kind, ObjectName: name}] != nil })
}

func (c *copied) Wrote(_ context.Context, receipt Receipt, object manifest.Object) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch ref := (graph.Ref{Kind: receipt.Kind, ObjectName: receipt.Name}); {
	case ref.Kind == manifest.KindPack:
		kind, _ := pack.ParseName(ref.ObjectName)
		written, _ := object.(*v1alpha1.PermissionPack)
		c.shelves[kind].Put(ref.ObjectName, written)
	case object == nil:
		delete(c.objects, ref)
	default:
		c.objects[ref] = object
	}
	return nil
}

func (c *copied) Refresh(ctx context.Context, ref graph.Ref) error {
	object := manifest.New(ref.Kind)
	if err := c.tenant.client.Get(ctx, client.ObjectKey{Namespace: c.tenant.Namespace(), Name: ref.ObjectName}, object); client.IgnoreNotFound(err) != nil {
		return err
	} else if err != nil {
		object = nil
	}
	return c.Wrote(ctx, Receipt{Kind: ref.Kind, Name: ref.ObjectName}, object)
}
