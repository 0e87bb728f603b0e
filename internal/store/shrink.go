package store

import (
	"unique"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/kube"
)

// shrink drops what the operator never reads and shares repeated text, since every patron has an object.
func shrink(object metav1.Object) {
	kube.Trim(object)
	object.SetNamespace(intern(object.GetNamespace()))
	switch o := object.(type) {
	case *v1alpha1.Permission:
		shrinkShared(&o.TypeMeta, &o.Status.Observation)
		share(&o.Spec.PermissionName, o.Name)
		share(&o.Status.ID, o.Spec.ID)
	case *v1alpha1.PermissionUser:
		shrinkShared(&o.TypeMeta, &o.Status.Observation)
		share(&o.Spec.UserID, o.Name)
		share(&o.Status.ID, o.Spec.ID)
		if audit := o.Spec.Audit; audit != nil {
			share(&audit.UpdatedDate, audit.CreatedDate)
		}
	}
}

func shrinkShared(kind *metav1.TypeMeta, status *v1alpha1.Observation) {
	kind.APIVersion, kind.Kind = intern(kind.APIVersion), intern(kind.Kind)
	for i := range status.Conditions {
		c := &status.Conditions[i]
		c.Type, c.Status, c.Reason, c.Message = intern(c.Type), intern(c.Status), intern(c.Reason), intern(c.Message)
	}
}

func intern[S ~string](s S) S { return unique.Make(s).Value() }

func share(s *string, same string) {
	if *s == same {
		*s = same
	}
}
