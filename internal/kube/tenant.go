package kube

import (
	"context"
	"errors"
	"fmt"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// Tenant is one tenant's objects, for commands that run once and keep no cache.
type Tenant struct {
	ID     tenant.ID
	prefix tenant.Prefix
	client client.Client
	lister Lister
}

// OpenTenant connects to a cluster. The tenant need not exist.
func OpenTenant(ctx context.Context, config *rest.Config, prefix tenant.Prefix, id tenant.ID) (*Tenant, error) {
	c, err := Connect(ctx, config)
	if err != nil {
		return nil, err
	}
	lister, err := NewLister(config)
	return &Tenant{id, prefix, c, lister}, err
}

// Namespace returns the name of the tenant's namespace.
func (t *Tenant) Namespace() string { return t.prefix.Namespace(t.ID) }

// CheckExists refuses a tenant that has no namespace. Staff may be allowed to read its objects but not the namespace, and pass.
func (t *Tenant) CheckExists(ctx context.Context) error {
	name := t.Namespace()
	switch err := t.client.Get(ctx, client.ObjectKey{Name: name}, &corev1.Namespace{}); {
	case apierrors.IsNotFound(err):
		return fmt.Errorf("tenant %q does not exist: the cluster has no namespace %s", t.ID, name)
	case apierrors.IsForbidden(err):
		return nil
	default:
		return err
	}
}

// Create makes the tenant unless it exists.
func (t *Tenant) Create(ctx context.Context) error {
	if t.CheckExists(ctx) == nil {
		return nil
	}
	_, err := EnsureNamespace(ctx, t.client, t.prefix, t.ID)
	return err
}

// Snapshot is a tenant as it was at one moment.
type Snapshot struct {
	Graph   *graph.Graph
	Objects map[graph.Ref]manifest.Object
}

// Load reads all three kinds at the same resource version. A tenant that does not exist is empty.
func (t *Tenant) Load(ctx context.Context) (*Snapshot, error) {
	snapshot := &Snapshot{graph.New(string(t.ID)), map[graph.Ref]manifest.Object{}}
	version := ""
	for _, kind := range graph.Kinds {
		var err, unreadable error
		version, err = t.lister.Each(ctx, kind, t.Namespace(), version, func(object manifest.Object) {
			Trim(object)
			record, err := manifest.Record(t.ID, object)
			if err != nil {
				unreadable = fmt.Errorf("%s %s: %w", kind, object.GetName(), err)
			}
			if snapshot.Objects[graph.RefOf(record)] = object; object.GetDeletionTimestamp() == nil {
				snapshot.Graph.Put(record)
			}
		})
		if err := errors.Join(err, unreadable); err != nil {
			return nil, fmt.Errorf("reading tenant %s: %w", t.ID, err)
		}
	}
	return snapshot, nil
}

// Write makes a change that was planned from a snapshot. A new record must have its object name.
// It returns graph.ErrStale if someone else has written the object since.
func (t *Tenant) Write(ctx context.Context, from *Snapshot, change graph.Change) (err error) {
	ref := graph.RefOf(change.Subject())
	switch {
	case change.Old == nil:
		_, err = Create(ctx, t.client, client.ObjectKey{Namespace: t.Namespace(), Name: ref.ObjectName}, change.New)
	case change.New == nil:
		err = Delete(ctx, t.client, ref.Kind, from.Objects[ref])
	default:
		_, err = Patch(ctx, t.client, from.Objects[ref], change)
	}
	if apierrors.IsAlreadyExists(err) || apierrors.IsConflict(err) || change.Old != nil && apierrors.IsNotFound(err) {
		return graph.ErrStale
	}
	return err
}
