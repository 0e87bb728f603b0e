package service

import (
	"context"
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
)

// tenantPurgeMarker names the permission that exists only while a tenant is purged.
const tenantPurgeMarker = "perms.folio.org/tenant-purge"

// EnableTenant makes the tenant unless it exists, and changes none of its data.
func (s *Service) EnableTenant(ctx context.Context, call Call) error {
	if err := s.store.CreateTenant(ctx, call.Tenant); err != nil {
		return err
	}
	return s.Settle(ctx, call.Tenant)
}

// PurgeTenant removes the tenant's records. It keeps what Git manages and what that names, and returns those.
func (s *Service) PurgeTenant(ctx context.Context, call Call) (kept []string, err error) {
	err = s.remove(ctx, call, graph.ScopeTenant, func(g *graph.Graph) (host *graph.Permission, line trailLine, _ error) {
		kept, line = nil, trailLine{action: actionPurgeTenant}
		spared := sparedByTenantPurge(g)
		for _, kind := range graph.Kinds {
			for _, record := range g.Records(kind) {
				key, _ := record.Claims()
				if spared(record) {
					kept = append(kept, key)
					continue
				}
				if host == nil {
					host = &graph.Permission{Name: tenantPurgeMarker, ID: graph.DerivedID(g.Tenant(), graph.KindPermission, tenantPurgeMarker)}
				}
				if kind == graph.KindPermission {
					line.removed = append(line.removed, key)
				}
			}
		}
		line.kept = kept
		return host, line, nil
	})
	return kept, err
}

func sparedByTenantPurge(g *graph.Graph) func(graph.Record) bool {
	var roots []string
	for _, n := range g.Nodes() {
		if lister, _ := n.DeclaredLister(); lister != nil || n.DeclaredBy() != "" {
			roots = append(roots, n.Name)
		}
	}
	named := g.Held(&graph.User{Object: graph.Object{DeclaredBy: "Git"}, Permissions: roots})
	return func(r graph.Record) bool {
		p, ok := r.(*graph.Permission)
		return r.Stored().DeclaredBy != "" || ok && g.Permission(p.Name) == p && named.Has(g.Lookup(p.Name))
	}
}

// tenantPurgeSteps delete the modules first, whose controller would otherwise put their permissions back.
func tenantPurgeSteps(host *graph.Permission) []plan {
	deleteAll := func(kind graph.Kind) plan {
		return func(g *graph.Graph) []graph.Change {
			var changes []graph.Change
			for _, record := range slices.DeleteFunc(g.Records(kind), sparedByTenantPurge(g)) {
				if record != host {
					changes = append(changes, graph.Change{Old: record})
				}
			}
			return changes
		}
	}
	return []plan{deleteAll(graph.KindModule), deleteAll(graph.KindUser), deleteAll(graph.KindPermission), just(graph.Change{Old: host})}
}
