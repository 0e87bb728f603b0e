package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// PermissionUser grants permissions to one FOLIO user. Its namespace is its tenant.
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=permuser,categories=folio
// +kubebuilder:selectablefield:JSONPath=".spec.userId"
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=".status.conditions[?(@.type=='Ready')].status"
// +kubebuilder:printcolumn:name="User",type=string,JSONPath=".spec.userId"
// +kubebuilder:printcolumn:name="Effective",type=integer,JSONPath=".status.effectiveCount"
// +kubebuilder:printcolumn:name="Missing",type=integer,JSONPath=".status.missingCount"
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=".metadata.creationTimestamp"
// +kubebuilder:printcolumn:name="Status",type=string,JSONPath=".status.conditions[?(@.type=='Ready')].message",priority=1
// +kubebuilder:validation:XValidation:rule="has(oldSelf.spec) && has(oldSelf.spec.id) ? has(self.spec) && has(self.spec.id) && self.spec.id == oldSelf.spec.id : !has(self.spec) || !has(self.spec.id) || (has(oldSelf.status) && has(oldSelf.status.id) && self.spec.id == oldSelf.status.id)",message="spec.id cannot change: keep the id that status.id shows, or delete the object and create it again"
type PermissionUser struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// spec says who is granted what.
	// +required
	Spec PermissionUserSpec `json:"spec"`

	// status says what the grants amount to.
	// +kubebuilder:default={observedGeneration:-1}
	// +optional
	Status PermissionUserStatus `json:"status,omitzero"`
}

// PermissionUserSpec says who is granted what.
type PermissionUserSpec struct {
	// userId is the user's UUID in mod-users. A tenant has one record for each; of two, the older counts.
	// +kubebuilder:validation:XValidation:rule="self.matches('^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$')",message="must be a UUID: use the id of the user's record in mod-users, not the username"
	// +required
	UserID UUID `json:"userId"`

	// id is the UUID in /perms/users/{id}. It cannot change. Default: derived from the tenant and metadata.name.
	// +kubebuilder:validation:XValidation:rule="self.matches('^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$')",message="must be a UUID; leave it out to have one derived"
	// +optional
	ID UUID `json:"id,omitempty"`

	// permissions are the names granted to the user. They need not exist yet.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=10000
	// +optional
	Permissions []Name `json:"permissions,omitempty"`

	// audit says who made and last changed the record. The REST API and import write it.
	// +optional
	Audit *Audit `json:"audit,omitempty"`
}

// PermissionUserStatus says what a user's grants amount to. Its lists are sorted samples.
type PermissionUserStatus struct {
	Observation `json:",inline"`

	// id is the UUID under which the REST API serves the record.
	// +optional
	ID UUID `json:"id,omitempty"`

	// effectiveCount is the number of permissions that the user holds, directly or through sets.
	// +optional
	EffectiveCount int32 `json:"effectiveCount"`

	// missing are the first 100 granted names that nothing defines. They grant nothing.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=100
	// +optional
	Missing []Name `json:"missing,omitempty"`

	// missingCount is the number of such names.
	// +optional
	MissingCount int32 `json:"missingCount,omitempty"`

	// deprecated are the first 100 granted names that are deprecated.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=100
	// +optional
	Deprecated []Name `json:"deprecated,omitempty"`

	// deprecatedCount is the number of such names.
	// +optional
	DeprecatedCount int32 `json:"deprecatedCount,omitempty"`
}

// PermissionUserList is a list of PermissionUsers.
// +kubebuilder:object:root=true
type PermissionUserList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []PermissionUser `json:"items"`
}
