package main

import (
	"context"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// writeFloor is a second control plane, with no operator, in which the same objects are created directly.
// It grows in step with the first, since an API server slows as it fills and a machine's speed drifts.
//
// Its methods return objects created a second. A nil one, as with --url, returns 0.
type writeFloor struct {
	client client.Client
	users  int
}

func (b *bench) withWriteFloor(ctx context.Context, work func(*writeFloor) error) error {
	if b.url != "" {
		return work(nil)
	}
	return b.onPlane(ctx, func(s *site) error {
		c, err := kube.NewClient(s.plane.Config)
		if err != nil {
			return err
		}
		return work(&writeFloor{client: c})
	})
}

func (f *writeFloor) createPermissions(ctx context.Context, id tenant.ID, c catalogue) (float64, error) {
	permissions := c.permissions()
	return f.create(ctx, id, len(permissions), func(i int) graph.Record {
		p := permissions[i]
		return &graph.Permission{
			Name: p.PermissionName, ID: graph.DerivedID(string(id), graph.KindPermission, p.PermissionName), DisplayName: p.DisplayName, Description: p.Description,
			SubPermissions: p.SubPermissions, Visible: bool(p.Visible), ModuleName: "mod-inventory-storage", ModuleVersion: "30.0.5",
		}
	})
}

// createUsers adds n users who hold the names.
func (f *writeFloor) createUsers(ctx context.Context, n int, names ...string) (float64, error) {
	if f == nil {
		return 0, nil
	}
	first, now := f.users, graph.FormatDate(time.Now())
	f.users += n
	return f.create(ctx, "floor", n, func(i int) graph.Record {
		u := patron(first + i)
		return &graph.User{ID: u.ID, UserID: u.UserID, Permissions: names, Audit: graph.Keep(&graph.Audit{CreatedDate: now, UpdatedDate: now})}
	})
}

func (f *writeFloor) create(ctx context.Context, id tenant.ID, n int, record func(int) graph.Record) (float64, error) {
	if f == nil {
		return 0, nil
	}
	namespace, err := kube.EnsureNamespace(ctx, f.client, tenant.DefaultPrefix, id, pack.Setting{})
	if err != nil {
		return 0, err
	}
	return inParallel(ctx, n, func(ctx context.Context, i int) error {
		r := record(i)
		key, _ := r.Claims()
		_, err := kube.Create(ctx, f.client, client.ObjectKey{Namespace: namespace.Name, Name: objectname.For(key, 0)}, r)
		return err
	})
}
