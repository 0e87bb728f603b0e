package store

import (
	"context"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// CreateTenant makes the tenant's namespace unless it exists.
func (s *Store) CreateTenant(ctx context.Context, id tenant.ID) error {
	if err := s.checkTenant(id); err != nil {
		return err
	}
	ctx, cancel := s.health.whileInContact(ctx)
	defer cancel()
	namespace, err := kube.EnsureNamespace(ctx, s.Client, s.Prefix, id, s.Pack)
	if fault.KindOf(err) != fault.Internal {
		return err
	} else if err != nil {
		return explain(id, err)
	}
	return s.barrier(ctx, namespace.Name, kube.ReceiptOf(kindNamespace, namespace))
}

// Move returns how far the tenant's move has come, as of now. A tenant that does not exist has none.
func (s *Store) Move(ctx context.Context, id tenant.ID) (tenant.Move, error) {
	if err := s.checkTenant(id); err != nil {
		return tenant.Move{}, err
	}
	ctx, cancel := s.health.whileInContact(ctx)
	defer cancel()
	namespace := newNamespace(s.Prefix.Namespace(id))
	if err := s.Client.Get(ctx, client.ObjectKeyFromObject(namespace), namespace); apierrors.IsNotFound(err) {
		return tenant.Move{}, nil
	} else if err != nil {
		return tenant.Move{}, explain(id, err)
	}
	if err := s.await(ctx, namespace.Name, []kube.Receipt{kube.ReceiptOf(kindNamespace, namespace)}); err != nil {
		return tenant.Move{}, unreachable(err)
	}
	move, err := manifest.MoveOf(namespace)
	if err != nil {
		return move, fault.Invalid.New("the namespace of tenant %s has an unreadable %s", id, err)
	}
	return move, nil
}
