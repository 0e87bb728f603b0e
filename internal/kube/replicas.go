package kube

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	coordinationv1 "k8s.io/api/coordination/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
)

// What a replica's Lease says of it.
const (
	ReplicaLabel = "perms.folio.org/replica"
	// ServesAnnotation lists the namespaces of its tenants. Empty means all.
	ServesAnnotation = "perms.folio.org/namespaces"
	// ReadsPacksAnnotation is "true" if it reads PermissionPacks. Earlier releases do not.
	ReadsPacksAnnotation = "perms.folio.org/reads-packs"
)

// MissesPacks reports whether the replica with a Lease would answer for a tenant without its packed records.
func MissesPacks(lease *coordinationv1.Lease, namespace string) bool {
	serves := strings.Fields(lease.Annotations[ServesAnnotation])
	return lease.Annotations[ReadsPacksAnnotation] != "true" && (len(serves) == 0 || slices.Contains(serves, namespace))
}

// Served reports whether the cluster has the CRD of a kind that earlier releases lack. A replica that may not read it must not answer.
// It asks about the first of the namespaces, or about all if there are none.
func Served(ctx context.Context, c client.Client, kind graph.Kind, namespaces []string) (bool, error) {
	list := &metav1.PartialObjectMetadataList{}
	list.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(string(kind) + "List"))
	switch err := c.List(ctx, list, client.InNamespace(cmp.Or(namespaces...)), client.Limit(1)); {
	case meta.IsNoMatchError(err) || apierrors.IsNotFound(err):
		return false, nil
	case err != nil:
		return false, fmt.Errorf("listing %ss, which needs the RBAC of this release: %w", kind, err)
	default:
		return true, nil
	}
}
