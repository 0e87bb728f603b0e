// Package v1alpha1 holds the kinds in which FOLIO's permissions are stored.
// +kubebuilder:object:generate=true
// +groupName=perms.folio.org
package v1alpha1

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
)

// GroupVersion is the API group and version of the kinds in this package.
var GroupVersion = schema.GroupVersion{Group: "perms.folio.org", Version: "v1alpha1"}

// AddToScheme registers the kinds in this package.
func AddToScheme(scheme *runtime.Scheme) error {
	scheme.AddKnownTypes(GroupVersion,
		&Permission{}, &PermissionList{},
		&PermissionUser{}, &PermissionUserList{},
		&PermissionModule{}, &PermissionModuleList{},
		&PermissionPack{}, &PermissionPackList{},
		&PermissionRule{}, &PermissionRuleList{},
	)
	metav1.AddToGroupVersion(scheme, GroupVersion)
	return nil
}
