package store

import (
	"context"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// CreateTenant makes the tenant's namespace unless it exists.
func (s *Store) CreateTenant(ctx context.Context, id tenant.ID) error {
	if err := s.checkTenant(id); err != nil {
		return err
	}
	ctx, cancel := s.health.whileInContact(ctx)
	defer cancel()
	namespace, err := kube.EnsureNamespace(ctx, s.Client, s.Prefix, id)
	if fault.KindOf(err) != fault.Internal {
		return err
	} else if err != nil {
		return explain(id, err)
	}
	return s.barrier(ctx, namespace.Name, receiptOf(kindNamespace, namespace))
}
