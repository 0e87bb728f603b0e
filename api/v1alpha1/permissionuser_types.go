package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// PermissionUser grants permissions to one FOLIO user. Its namespace is its tenant.
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=permuser,categories=folio
// +kubebuilder:metadata:annotations={"argocd.argoproj.io/sync-options=Delete=false,Prune=false","kustomize.toolkit.fluxcd.io/prune=disabled"}
// +kubebuilder:selectablefield:JSONPath=".spec.userId"
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=".status.conditions[?(@.type=='Ready')].status"
// +kubebuilder:printcolumn:name="User",type=string,JSONPath=".spec.userId"
// +kubebuilder:printcolumn:name="Effective",type=integer,JSONPath=".status.effectiveCount"
// +kubebuilder:printcolumn:name="Missing",type=integer,JSONPath=".status.missingCount"
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=".metadata.creationTimestamp"
// +kubebuilder:printcolumn:name="Status",type=string,JSONPath=".status.conditions[?(@.type=='Ready')].message",priority=1
// +kubebuilder:printcolumn:name="Next change",type=string,JSONPath=".status.nextChange"
// +kubebuilder:validation:XValidation:rule="(has(self.spec) && has(self.spec.id) ? self.spec.id.lowerAscii() : 'none') == (has(oldSelf.spec) && has(oldSelf.spec.id) ? oldSelf.spec.id.lowerAscii() : 'none') || has(oldSelf.status) && (has(oldSelf.status.id) ? !has(self.spec) || !has(self.spec.id) || self.spec.id.lowerAscii() == oldSelf.status.id : has(oldSelf.status.conditions))",message="spec.id cannot change: keep the id that status.id shows, or delete the object and create it again"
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
	// userId is the user's UUID in mod-users. A tenant has one record for each; of two, the one that Git manages counts, or else the older.
	// +kubebuilder:validation:XValidation:rule="self.matches('^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$')",message="must be a UUID: use the id of the user's record in mod-users, not the username"
	// +required
	UserID UUID `json:"userId"`

	// id is the UUID in /perms/users/{id}. It cannot change. Default: derived from the tenant and metadata.name.
	// +kubebuilder:validation:XValidation:rule="self.matches('^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$')",message="must be a UUID; leave it out to have one derived"
	// +optional
	// +nullable
	ID UUID `json:"id,omitempty"`

	// permissions are the names granted to the user. They need not exist yet.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=10000
	// +optional
	// +nullable
	Permissions []Name `json:"permissions,omitempty"`

	// temporary are grants that count only for a time. They start and end with no change to this object.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	// +optional
	// +nullable
	Temporary []TemporaryGrant `json:"temporary,omitempty"`

	// withheld are new names of renamed grants that the user does without. While Git manages the object, it holds
	// all other new names by implication. At other times the operator keeps this list, so that adopting it changes nothing.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=10000
	// +optional
	// +nullable
	Withheld []Name `json:"withheld,omitempty"`

	// audit says who made and last changed the record. The REST API and import write it.
	// +optional
	// +nullable
	Audit *Audit `json:"audit,omitempty"`

	// auditSeal ties audit to the content that it describes, so that a change made with kubectl is credited to nobody. The operator writes it.
	// +kubebuilder:validation:MaxLength=32
	// +optional
	// +nullable
	AuditSeal string `json:"auditSeal,omitempty"`
}

// TemporaryGrant is a name that a user holds for a time.
// +kubebuilder:validation:XValidation:rule="has(self.from) ? self.from < self.until : self.until > timestamp('1970-01-01T00:00:00Z')",message="until must be later than from"
type TemporaryGrant struct {
	// name is the permission or set.
	// +required
	Name Name `json:"name"`

	// from is when the grant starts to count, such as "2027-01-11T00:00:00Z". Default: at once.
	// +optional
	// +nullable
	From Instant `json:"from,omitempty"`

	// until is when it stops.
	// +required
	Until Instant `json:"until"`

	// reason says why it was granted.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	// +nullable
	Reason string `json:"reason,omitempty"`
}

// PermissionUserStatus says what a user's grants amount to. Its lists are sorted samples.
type PermissionUserStatus struct {
	Observation `json:",inline"`

	// id is the UUID under which the REST API serves the record. It is absent while another user holds spec.id.
	// +optional
	ID UUID `json:"id,omitempty"`

	// effectiveCount is the number of permissions that the user holds, directly or through sets.
	// +optional
	EffectiveCount int32 `json:"effectiveCount"`

	// nextChange is when the next temporary grant starts or ends.
	// +optional
	NextChange Instant `json:"nextChange,omitempty"`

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
