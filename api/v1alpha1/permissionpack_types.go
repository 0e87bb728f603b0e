package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// PermissionPack holds many small records that no person writes: users who are granted nothing, or permissions that
// modules define. It is their only copy. Only the operator writes it; the namespace's perms.folio.org/pack annotation
// says what is packed. Its namespace is its tenant.
// +kubebuilder:object:root=true
// +kubebuilder:resource:shortName=permpack,categories=folio
// +kubebuilder:metadata:annotations={"argocd.argoproj.io/sync-options=Delete=false,Prune=false","kustomize.toolkit.fluxcd.io/prune=disabled"}
// +kubebuilder:printcolumn:name="Entries",type=integer,JSONPath=".spec.count"
// +kubebuilder:printcolumn:name="Sealed",type=boolean,JSONPath=".spec.sealed"
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=".metadata.creationTimestamp"
type PermissionPack struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// spec holds the records.
	// +required
	Spec PermissionPackSpec `json:"spec"`
}

// PermissionPackSpec holds records.
type PermissionPackSpec struct {
	// entries are the records, one line each, in order of arrival. A line starts with the name that the record's own
	// object would have, and ends with a checksum. One that has been edited counts for nothing.
	// +listType=atomic
	// +optional
	Entries []string `json:"entries,omitempty"`

	// count is the number of entries that the operator last wrote.
	// +optional
	Count int32 `json:"count"`

	// sealed is true once the pack takes no new records.
	// +optional
	Sealed bool `json:"sealed"`
}

// PermissionPackList is a list of PermissionPacks.
// +kubebuilder:object:root=true
type PermissionPackList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []PermissionPack `json:"items"`
}
