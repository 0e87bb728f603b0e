package store

import (
	"context"
	"slices"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// latest asks the API server for the last write to an object. cached is what we last saw of it, if anything.
func (s *Store) latest(ctx context.Context, namespace string, ref graph.Ref, cached manifest.Object) ([]kube.Receipt, error) {
	live := &metav1.PartialObjectMetadata{}
	live.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(string(ref.Kind)))
	switch err := s.Client.Get(ctx, client.ObjectKey{Namespace: namespace, Name: ref.ObjectName}, live); {
	case err == nil:
		return []kube.Receipt{kube.ReceiptOf(ref.Kind, live)}, nil
	case !apierrors.IsNotFound(err):
		return nil, err
	case cached != nil:
		gone := kube.DeletionOf(ref.Kind, cached)
		gone.Found = true
		return []kube.Receipt{gone}, nil
	default:
		return nil, nil
	}
}

// Confirm returns graph.ErrStale, with the graph brought up to date, if a record is not the current one.
func (s *Store) Confirm(ctx context.Context, id tenant.ID, record graph.Record) error {
	ctx, cancel := s.health.whileInContact(ctx)
	defer cancel()
	namespace, ref := s.Prefix.Namespace(id), graph.RefOf(record)
	slot := s.stored(id, ref)
	var receipts []kube.Receipt
	if slot.Pack != nil {
		var err error
		if receipts, err = s.latest(ctx, namespace, graph.Ref{Kind: manifest.KindPack, ObjectName: slot.Pack.Name}, slot.Pack); err != nil {
			return explain(id, err)
		}
	}
	ofObject, err := s.latest(ctx, namespace, ref, slot.Object)
	if err != nil {
		return explain(id, err)
	}
	if err := s.barrier(ctx, namespace, append(receipts, ofObject...)...); err != nil {
		return unreachable(err)
	}
	if !graph.Same(s.record(id, s.stored(id, ref)), record) {
		s.resync(id, ref)
		return graph.ErrStale
	}
	return nil
}

// CatchUp returns once the graph shows every record of a kind that exists now.
func (s *Store) CatchUp(ctx context.Context, id tenant.ID, kind graph.Kind) error {
	if s.ReadsPacks && slices.Contains(pack.Kinds, kind) {
		if err := s.CatchUp(ctx, id, manifest.KindPack); err != nil {
			return err
		}
	}
	ctx, cancel := s.health.whileInContact(ctx)
	defer cancel()
	live := &metav1.PartialObjectMetadataList{}
	live.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(string(kind) + "List"))
	if err := s.Client.List(ctx, live, client.InNamespace(s.Prefix.Namespace(id))); err != nil {
		return explain(id, err)
	}
	receipts := make([]kube.Receipt, len(live.Items))
	for i := range live.Items {
		receipts[i] = kube.ReceiptOf(kind, &live.Items[i])
	}
	if err := s.await(ctx, s.Prefix.Namespace(id), receipts); err != nil {
		return unreachable(err)
	}
	return nil
}
