package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// Permission is one FOLIO permission, or a set of them. Its namespace is its tenant.
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=perm,categories=folio
// +kubebuilder:metadata:annotations={"argocd.argoproj.io/sync-options=Delete=false,Prune=false","kustomize.toolkit.fluxcd.io/prune=disabled"}
// +kubebuilder:selectablefield:JSONPath=".spec.module.name"
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=".status.conditions[?(@.type=='Ready')].status"
// +kubebuilder:printcolumn:name="Module",type=string,JSONPath=".spec.module.name"
// +kubebuilder:printcolumn:name="Parents",type=integer,JSONPath=".status.childOfCount"
// +kubebuilder:printcolumn:name="Holders",type=integer,JSONPath=".status.grantedToCount",description="Users who list it directly; folio-perms who-can also finds those who hold it through sets"
// +kubebuilder:printcolumn:name="Deprecated",type=boolean,JSONPath=".status.deprecated"
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=".metadata.creationTimestamp"
// +kubebuilder:printcolumn:name="Permission",type=string,JSONPath=".spec.permissionName",priority=1
// +kubebuilder:printcolumn:name="Status",type=string,JSONPath=".status.conditions[?(@.type=='Ready')].message",priority=1
// +kubebuilder:printcolumn:name="Display name",type=string,JSONPath=".spec.displayName"
// +kubebuilder:validation:XValidation:rule="(has(self.spec) && has(self.spec.permissionName) ? self.spec.permissionName : self.metadata.name) == (has(oldSelf.spec) && has(oldSelf.spec.permissionName) ? oldSelf.spec.permissionName : oldSelf.metadata.name)",message="spec.permissionName cannot change: create a Permission with the new name, grant it, then delete this one"
// +kubebuilder:validation:XValidation:rule="(has(self.spec) && has(self.spec.id) ? self.spec.id.lowerAscii() : 'none') == (has(oldSelf.spec) && has(oldSelf.spec.id) ? oldSelf.spec.id.lowerAscii() : 'none') || has(oldSelf.status) && (has(oldSelf.status.id) ? !has(self.spec) || !has(self.spec.id) || self.spec.id.lowerAscii() == oldSelf.status.id : has(oldSelf.status.conditions))",message="spec.id cannot change: keep the id that status.id shows, or delete the object and create it again"
type Permission struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// spec defines the permission. Every field is optional.
	// +optional
	// +nullable
	Spec PermissionSpec `json:"spec"`

	// status says where the permission is used.
	// +kubebuilder:default={observedGeneration:-1}
	// +optional
	Status PermissionStatus `json:"status,omitzero"`
}

// PermissionSpec defines a permission.
type PermissionSpec struct {
	// permissionName is the name that FOLIO checks and that users and sets list. It cannot change.
	// Default: metadata.name. Set it when the name is not a legal object name.
	// +optional
	// +nullable
	PermissionName Name `json:"permissionName,omitempty"`

	// id is the UUID in /perms/permissions/{id}. It cannot change. Default: derived from the tenant and the name.
	// +kubebuilder:validation:XValidation:rule="self.matches('^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$')",message="must be a UUID; leave it out to have one derived"
	// +optional
	// +nullable
	ID UUID `json:"id,omitempty"`

	// displayName is the title that FOLIO's screens show.
	// +kubebuilder:validation:MaxLength=2048
	// +optional
	// +nullable
	DisplayName *string `json:"displayName,omitempty"`

	// description says what the permission allows.
	// +kubebuilder:validation:MaxLength=8192
	// +optional
	// +nullable
	Description *string `json:"description,omitempty"`

	// tags are free words to search by.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=100
	// +kubebuilder:validation:items:MaxLength=256
	// +optional
	// +nullable
	Tags []string `json:"tags,omitempty"`

	// subPermissions are the names that a holder of this one also gets, at any depth.
	// They need not exist yet, and cycles are legal.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=10000
	// +optional
	// +nullable
	SubPermissions []Name `json:"subPermissions,omitempty"`

	// withheld are new names of renamed members that the set does without. While Git manages the object, it holds
	// all other new names by implication. At other times the operator keeps this list, so that adopting it changes nothing.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=10000
	// +optional
	// +nullable
	Withheld []Name `json:"withheld,omitempty"`

	// visible offers the permission in FOLIO's permission picker. Default: false.
	// +optional
	// +nullable
	Visible bool `json:"visible,omitempty"`

	// mutable lets the REST API replace and delete the permission, unless Git manages it. Default: false.
	// +optional
	// +nullable
	Mutable bool `json:"mutable,omitempty"`

	// deprecated marks the permission for the next purge. Until then it still grants.
	// +optional
	// +nullable
	Deprecated bool `json:"deprecated,omitempty"`

	// module is the FOLIO module that owns the name. The operator and import write it; leave it out of your own sets.
	// +optional
	// +nullable
	Module *ModuleReference `json:"module,omitempty"`

	// adoptable lets the first module that lists this name take it over. Import sets it on old records that have no owner.
	// +optional
	// +nullable
	Adoptable bool `json:"adoptable,omitempty"`

	// replacedBy are the names that a module renamed this one to. The operator writes it.
	// Users and sets that Git manages hold them for as long as they list this name, less those in their withheld.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=10000
	// +optional
	// +nullable
	ReplacedBy []Name `json:"replacedBy,omitempty"`

	// audit says who made and last changed the permission. The REST API and import write it.
	// +optional
	// +nullable
	Audit *Audit `json:"audit,omitempty"`

	// auditSeal ties audit to the content that it describes, so that a change made with kubectl is credited to nobody. The operator writes it.
	// +kubebuilder:validation:MaxLength=32
	// +optional
	// +nullable
	AuditSeal string `json:"auditSeal,omitempty"`
}

// ModuleReference names the owner of a permission.
type ModuleReference struct {
	// name is the module's name without a version, such as mod-users.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=256
	// +required
	Name string `json:"name"`

	// version is the version of the module that last changed the permission.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	// +nullable
	Version string `json:"version,omitempty"`
}

// PermissionStatus says where a permission is used. Its lists are sorted samples; the REST API has them whole.
type PermissionStatus struct {
	Observation `json:",inline"`

	// id is the UUID under which the REST API serves the permission. It is absent while another permission holds spec.id.
	// +optional
	ID UUID `json:"id,omitempty"`

	// childOf are the first 100 sets that list this permission.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=100
	// +optional
	ChildOf []Name `json:"childOf,omitempty"`

	// childOfCount is the number of sets that list this permission.
	// +optional
	ChildOfCount int32 `json:"childOfCount"`

	// grantedTo are the first 100 record ids (not userIds) of the users who list this permission.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=100
	// +optional
	GrantedTo []UUID `json:"grantedTo,omitempty"`

	// grantedToCount is the number of users who list this permission directly, which kubectl shows as HOLDERS.
	// It leaves out those who hold it through sets: "folio-perms who-can" lists them all.
	// +optional
	GrantedToCount int32 `json:"grantedToCount"`

	// deprecated is true when spec.deprecated is, or when the owning module is gone.
	// +optional
	Deprecated bool `json:"deprecated"`
}

// PermissionList is a list of Permissions.
// +kubebuilder:object:root=true
type PermissionList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []Permission `json:"items"`
}
