package service

import (
	"context"
	"errors"
	"fmt"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// tenantPurgeMarker starts the name of the permission that exists only while a tenant is purged.
const tenantPurgeMarker = "perms.folio.org/tenant-purge"

// EnableTenant makes the tenant unless it exists, and changes none of its data. It supersedes a purge of the tenant
// that cannot be finished, which would otherwise refuse every write.
func (s *Service) EnableTenant(ctx context.Context, call Call) error {
	if err := s.store.CreateTenant(ctx, call.Tenant); err != nil {
		return err
	}
	return s.whenSettled(ctx, call.Tenant, func() error {
		var purge *graph.Permission
		err := s.store.View(call.Tenant, func(g *graph.Graph) error {
			purge = removal(g, graph.ScopeTenant)
			return nil
		})
		if err != nil || purge == nil {
			return err
		}
		if err := s.finish(ctx, call.Tenant, purge); err == nil || ctx.Err() != nil {
			return err
		}
		return s.endPurge(ctx, call, purge)
	})
}

func (s *Service) endPurge(ctx context.Context, call Call, marker *graph.Permission) error {
	err := s.write(ctx, call.Tenant, []graph.Change{{Old: marker}})
	if err != nil && !errors.Is(err, graph.ErrStale) { // the policy that keeps the other objects keeps this one too
		unmarked := *marker
		unmarked.Removal, unmarked.Deprecated, unmarked.Adoptable = nil, true, true
		err = s.write(ctx, call.Tenant, []graph.Change{{Old: marker, New: &unmarked}})
	}
	if err == nil {
		s.log(call, trailLine{action: actionEndPurge})
	}
	return err
}

// PurgeTenant removes the tenant's records. It keeps what Git manages and what that names, and returns those.
func (s *Service) PurgeTenant(ctx context.Context, call Call) (kept []string, err error) {
	err = s.remove(ctx, call, graph.ScopeTenant, func(g *graph.Graph) (host *graph.Permission, line trailLine, _ error) {
		kept, line = nil, trailLine{action: actionPurgeTenant}
		spared := ownership.Spared(g)
		for _, kind := range graph.Kinds {
			for _, record := range g.Records(kind) {
				key, _ := record.Claims()
				if spared(record) {
					if !ownership.IsDisplaced(record) {
						kept = append(kept, key)
					}
					continue
				}
				if host == nil {
					host = tenantPurgeHost(g)
				}
				if kind == graph.KindPermission {
					line.removed = append(line.removed, key)
				}
			}
		}
		line.kept = kept
		return host, line, nil
	})
	if errors.Is(err, tenant.ErrAbsent) { // callers purge to be sure that nothing is there
		return nil, nil
	}
	return kept, err
}

// tenantPurgeHost returns the permission to mark: that of an earlier purge, or a new one whose name means nothing to the tenant.
func tenantPurgeHost(g *graph.Graph) *graph.Permission {
	if earlier := removal(g, graph.ScopeTenant); earlier != nil {
		return earlier
	}
	name := tenantPurgeMarker
	for n := 2; g.Listed(name) || len(claimantsOf(g, name)) > 0; n++ {
		name = fmt.Sprint(tenantPurgeMarker, "-", n)
	}
	return &graph.Permission{Name: name, ID: graph.DerivedID(g.Tenant(), graph.KindPermission, name)}
}

// tenantPurgePlan deletes the modules first, whose controller would otherwise put their permissions back.
// Their markers, and those of deletes and purges, go with their objects.
func tenantPurgePlan(host *graph.Permission) Plan {
	deleteAll := func(kind graph.Kind) planner {
		return func(g *graph.Graph) []graph.Change {
			spared := ownership.Spared(g)
			var batch []graph.Change
			for record := range g.All(kind) {
				if record != host && !spared(record) {
					if batch = append(batch, graph.Change{Old: record}); len(batch) == batchSize {
						break
					}
				}
			}
			return batch
		}
	}
	return Plan{
		{"delete the modules", deleteAll(graph.KindModule)},
		{"delete the users", deleteAll(graph.KindUser)},
		{"delete the permissions", deleteAll(graph.KindPermission)},
		{"take the marker off", just(graph.Change{Old: host})},
	}
}

// CheckNotPurging refuses a tenant that is being purged.
func CheckNotPurging(g *graph.Graph) error {
	if removal(g, graph.ScopeTenant) != nil {
		return fault.Unavailable.New("tenant %s is being purged: try again when that is done", g.Tenant())
	}
	return nil
}
