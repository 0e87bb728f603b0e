package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// PermissionModule is what one FOLIO module defines. The operator keeps one Permission for each entry,
// and deprecates those that the module stops listing. Its namespace is its tenant.
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=permmod,categories=folio
// +kubebuilder:metadata:annotations={"argocd.argoproj.io/sync-options=Delete=false,Prune=false","kustomize.toolkit.fluxcd.io/prune=disabled"}
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=".status.conditions[?(@.type=='Ready')].status"
// +kubebuilder:printcolumn:name="Version",type=string,JSONPath=".spec.moduleVersion"
// +kubebuilder:printcolumn:name="Permissions",type=integer,JSONPath=".status.permissionCount"
// +kubebuilder:printcolumn:name="Deprecated",type=integer,JSONPath=".status.deprecatedCount"
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=".metadata.creationTimestamp"
// +kubebuilder:printcolumn:name="Status",type=string,JSONPath=".status.conditions[?(@.type=='Ready')].message",priority=1
type PermissionModule struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// spec is the module's definition, as Okapi would send it.
	// +required
	Spec PermissionModuleSpec `json:"spec"`

	// status says whether the definition is in force.
	// +kubebuilder:default={observedGeneration:-1}
	// +optional
	Status PermissionModuleStatus `json:"status,omitzero"`
}

// PermissionModuleSpec is a module's definition.
type PermissionModuleSpec struct {
	// moduleName is the module's id without its version, such as mod-users. It cannot change.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=256
	// +kubebuilder:validation:XValidation:rule="!self.matches('-[0-9]')",message="must not hold a version: move it to moduleVersion"
	// +kubebuilder:validation:XValidation:rule="self == oldSelf",message="cannot change: create a PermissionModule that lists the old name in replaces"
	// +required
	ModuleName string `json:"moduleName"`

	// moduleVersion is the module's version, such as 19.3.0.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	// +nullable
	ModuleVersion string `json:"moduleVersion,omitempty"`

	// replaces are the names of modules whose permissions this one may take over when it is first installed.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=100
	// +kubebuilder:validation:items:MaxLength=256
	// +optional
	// +nullable
	Replaces []string `json:"replaces,omitempty"`

	// permissions are what the module defines. Of a name defined twice, the later counts.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=5000
	// +optional
	// +nullable
	Permissions []ModulePermission `json:"permissions,omitempty"`
}

// ModulePermission is one permission that a module defines.
type ModulePermission struct {
	// permissionName is the name that FOLIO checks.
	// +required
	PermissionName Name `json:"permissionName"`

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

	// subPermissions are the names that a holder of this one also gets. Those that nothing defines become dummies.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=10000
	// +optional
	// +nullable
	SubPermissions []Name `json:"subPermissions,omitempty"`

	// visible offers the permission in FOLIO's permission picker. Default: false.
	// +optional
	// +nullable
	Visible bool `json:"visible,omitempty"`

	// replaces are this module's earlier names for the permission. When the name is new, their holders gain it.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=10000
	// +optional
	// +nullable
	Replaces []Name `json:"replaces,omitempty"`
}

// PermissionModuleStatus says whether a module's definition is in force.
type PermissionModuleStatus struct {
	Observation `json:",inline"`

	// permissionCount is the number of live permissions that the module owns.
	// +optional
	PermissionCount int32 `json:"permissionCount"`

	// deprecatedCount is the number of its permissions that await a purge.
	// +optional
	DeprecatedCount int32 `json:"deprecatedCount"`
}

// PermissionModuleList is a list of PermissionModules.
// +kubebuilder:object:root=true
type PermissionModuleList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []PermissionModule `json:"items"`
}
