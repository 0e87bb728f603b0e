package kube

import (
	"context"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// EnsureNamespace returns a tenant's namespace, and makes it if need be, with a setting of what to pack.
func EnsureNamespace(ctx context.Context, c client.Client, prefix tenant.Prefix, id tenant.ID, packs pack.Setting) (*corev1.Namespace, error) {
	namespace := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{Name: prefix.Namespace(id)}}
	key := client.ObjectKeyFromObject(namespace)
	err := c.Get(ctx, key, namespace)
	if apierrors.IsNotFound(err) {
		if list := packs.String(); list != "" {
			namespace.Annotations = map[string]string{v1alpha1.PackAnnotation: list}
		}
		switch err = c.Create(ctx, namespace); {
		case apierrors.IsForbidden(err):
			return nil, fault.Invalid.Wrap(err, "tenant %q needs the namespace %s, which this service may not create: run \"kubectl create namespace %s\", then try again",
				id, key.Name, key.Name)
		case apierrors.IsAlreadyExists(err):
			namespace = &corev1.Namespace{}
			err = c.Get(ctx, key, namespace)
		}
	}
	if err == nil && namespace.DeletionTimestamp != nil {
		return nil, fault.Invalid.New("tenant %q is being deleted with its namespace %s: try again when that is gone", id, key.Name)
	}
	return namespace, err
}
