package kube

import (
	"context"
	"fmt"

	coordinationv1 "k8s.io/api/coordination/v1"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// Tenant is one tenant's objects, for commands that run once and keep no cache.
type Tenant struct {
	ID tenant.ID
	// Pack is what the tenant packs if Create makes it.
	Pack pack.Setting
	// Warn, if set, is told once of each thing that the user should know.
	Warn func(message string)

	warned namelist.Set
	prefix tenant.Prefix
	client client.Client
	raw    Raw
}

// OpenTenant connects to a cluster. The tenant need not exist.
func OpenTenant(ctx context.Context, config *rest.Config, prefix tenant.Prefix, id tenant.ID) (*Tenant, error) {
	c, err := Connect(ctx, config)
	if err != nil {
		return nil, err
	}
	raw, err := NewRaw(config)
	return &Tenant{ID: id, warned: namelist.Set{}, prefix: prefix, client: c, raw: raw}, err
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
	_, err := EnsureNamespace(ctx, t.client, t.prefix, t.ID, t.Pack)
	return err
}

func (t *Tenant) warn(format string, args ...any) {
	if message := fmt.Sprintf(format, args...); t.Warn != nil && !t.warned[message] {
		t.warned[message] = true
		t.Warn(message)
	}
}

// Setting returns what the tenant packs, or nothing if the user may not read its namespace.
func (t *Tenant) Setting(ctx context.Context) (pack.Setting, error) {
	namespace := t.namespace()
	switch err := t.client.Get(ctx, client.ObjectKeyFromObject(namespace), namespace); {
	case apierrors.IsNotFound(err):
		return t.Pack, nil
	case apierrors.IsForbidden(err):
		return pack.Setting{}, nil
	case err != nil:
		return pack.Setting{}, err
	}
	setting, err := pack.SettingOf(namespace)
	if err != nil {
		t.warn("nothing new is packed: %s", err)
	} else if t.Pack != (pack.Setting{}) && t.Pack != setting {
		t.warn("--pack is only for a tenant that does not exist yet: to change this one, run \"kubectl annotate --overwrite namespace %s %s=%s\"",
			t.Namespace(), v1alpha1.PackAnnotation, &t.Pack)
	}
	return setting, nil
}

// packing returns what may be packed now, and what others may be packing.
func (t *Tenant) packing(ctx context.Context) (allowed, asked pack.Setting, _ error) {
	asked, err := t.Setting(ctx)
	if err != nil || asked == (pack.Setting{}) {
		return asked, asked, err
	}
	var leases coordinationv1.LeaseList
	if err := t.client.List(ctx, &leases, client.HasLabels{ReplicaLabel}); apierrors.IsForbidden(err) {
		t.warn("records are written as objects, for the operator to pack: this user may not list Leases, and so cannot tell whether all replicas read packs")
		return pack.Setting{}, asked, nil
	} else if err != nil {
		return pack.Setting{}, asked, err
	}
	for _, lease := range leases.Items {
		if MissesPacks(&lease, t.Namespace()) {
			t.warn("records are written as objects, since the replica with the Lease %s/%s does not read packs", lease.Namespace, lease.Name)
			return pack.Setting{}, asked, nil
		}
	}
	return asked, asked, nil
}

// Advise warns that packing exists if a tenant is about to get too many objects.
func (t *Tenant) Advise(ctx context.Context, wanted *graph.Graph) error {
	setting, err := t.Setting(ctx)
	for _, kind := range pack.Kinds {
		if advice := pack.Advice(kind, wanted.Count(kind)); err == nil && advice != "" && !setting.Packs(kind) && !t.warned[string(kind)] {
			t.warned[string(kind)] = true // the count may differ the next time
			t.warn("%s; --pack sets it for a new tenant", advice)
		}
	}
	return err
}
