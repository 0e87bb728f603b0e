package manifest

import (
	"cmp"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// MoveOf returns the move that a tenant's namespace is marked with, if any.
func MoveOf(namespace metav1.Object) (tenant.Move, error) {
	move, err := annotation[tenant.Move](namespace, v1alpha1.CutoverAnnotation)
	return *cmp.Or(move, &tenant.Move{}), err
}
