package kube

import (
	"cmp"
	"context"
	"fmt"
	"maps"

	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// Snapshot is a tenant as it was at one moment.
type Snapshot struct {
	Graph *graph.Graph
	// Objects lacks the records that are packed.
	Objects map[graph.Ref]manifest.Object

	// RulesErr says why the graph lacks the tenant's rules, if it does: the user may not list them.
	RulesErr error

	mirror *copied
	// packsServed is false where there is no such kind yet, or the user may not read it.
	packsServed bool
}

// Load reads all kinds at the same resource version. A tenant that does not exist is empty.
func (t *Tenant) Load(ctx context.Context) (*Snapshot, error) {
	m := newCopy(t)
	snapshot := &Snapshot{Graph: graph.New(string(t.ID)), Objects: map[graph.Ref]manifest.Object{}, mirror: m}
	for _, kind := range graph.AllKinds {
		version, err := t.raw.Each(ctx, kind, t.Namespace(), m.version, func(object manifest.Object) {
			Trim(object)
			m.objects[graph.Ref{Kind: kind, ObjectName: object.GetName()}] = object
		})
		// A cluster or a role from before there were rules goes on working.
		switch optional := kind == graph.KindRule; {
		case err == nil:
			m.version = version
		case optional && apierrors.IsForbidden(err):
			snapshot.RulesErr = err
			t.warn("this user may not list permissionrules: if the tenant has any, they are missing here")
		case !optional || !apierrors.IsNotFound(err):
			return nil, fmt.Errorf("reading tenant %s: %w", t.ID, err)
		}
	}
	unpacked := maps.Clone(m.objects)
	err := t.loadPacks(ctx, snapshot, func(slot pack.Slot) error {
		delete(unpacked, slot.Ref())
		return snapshot.put(t.ID, slot)
	})
	for ref := range unpacked {
		err = cmp.Or(err, snapshot.put(t.ID, m.Slot(ref)))
	}
	if err != nil {
		return nil, fmt.Errorf("reading tenant %s: %w", t.ID, err)
	}
	return snapshot, nil
}

func (s *Snapshot) put(id tenant.ID, slot pack.Slot) error {
	record, err := slot.Record(id)
	if slot.Object != nil && !slot.Placeholder() {
		s.Objects[slot.Ref()] = slot.Object
	}
	if err != nil {
		return fmt.Errorf("%s %s: %w", slot.Kind, slot.Name, err)
	} else if record != nil {
		s.Graph.Put(record)
	}
	return nil
}

func (t *Tenant) loadPacks(ctx context.Context, snapshot *Snapshot, visit func(pack.Slot) error) error {
	m := snapshot.mirror
	var visitErr error
	_, err := t.raw.Each(ctx, manifest.KindPack, t.Namespace(), m.version, func(object manifest.Object) {
		kind, _ := pack.ParseName(object.GetName())
		for _, packed := range m.shelves[kind].Put(object.GetName(), object.(*v1alpha1.PermissionPack)) {
			visitErr = cmp.Or(visitErr, visit(m.slotOf(kind, packed)))
		}
		if damage := m.shelves[kind].Damage(object.GetName()); damage != "" {
			t.warn("the PermissionPack %s is damaged: %s", object.GetName(), damage)
		}
	})
	switch snapshot.packsServed = err == nil; {
	case apierrors.IsNotFound(err):
		return nil
	case !apierrors.IsForbidden(err):
		return cmp.Or(err, visitErr)
	}
	// A role from before there were packs goes on working for a tenant that has none.
	setting, settingErr := t.Setting(ctx)
	if setting != (pack.Setting{}) {
		return fmt.Errorf("it packs its %s, and this user may not list permissionpacks: %w", &setting, err)
	}
	t.warn("this user may not list permissionpacks: if the tenant has any, the records in them are missing here")
	return settingErr
}
