package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// PermissionRule says who may never hold what, or what a set must give. It judges effective access: through sets and
// renames, now and when temporary grants start. Its namespace is its tenant.
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=permrule,categories=folio
// +kubebuilder:metadata:annotations={"argocd.argoproj.io/sync-options=Delete=false,Prune=false","kustomize.toolkit.fluxcd.io/prune=disabled"}
// +kubebuilder:printcolumn:name="Violated",type=string,JSONPath=".status.conditions[?(@.type=='Violated')].status"
// +kubebuilder:printcolumn:name="Violations",type=integer,JSONPath=".status.violationCount"
// +kubebuilder:printcolumn:name="Enforce",type=boolean,JSONPath=".spec.enforce"
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=".metadata.creationTimestamp"
// +kubebuilder:printcolumn:name="Description",type=string,JSONPath=".spec.description"
type PermissionRule struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// spec is the rule.
	// +required
	Spec PermissionRuleSpec `json:"spec"`

	// status says who breaks it.
	// +kubebuilder:default={observedGeneration:-1}
	// +optional
	Status PermissionRuleStatus `json:"status,omitzero"`
}

// PermissionRuleSpec is a rule of one of four forms. A name in it that nothing defines makes it fail.
// +kubebuilder:validation:XValidation:rule="[has(self.exclusive), has(self.only), has(self.never), has(self.always)].exists_one(given, given)",message="give exactly one of exclusive, only, never and always"
type PermissionRuleSpec struct {
	// description says the rule in words. A refusal repeats it.
	// +kubebuilder:validation:MaxLength=1024
	// +optional
	// +nullable
	Description string `json:"description,omitempty"`

	// exclusive says that nobody holds one of these together with one of those.
	// +optional
	Exclusive *ExclusiveRule `json:"exclusive,omitempty"`

	// only says that none but some users hold the permissions, unless it is through some sets.
	// +optional
	Only *OnlyRule `json:"only,omitempty"`

	// never says that a set, or a user, has none of the permissions.
	// +optional
	Never *NeverRule `json:"never,omitempty"`

	// always says that a set gives all of the permissions. It is never enforced, since nothing refuses a revocation.
	// +optional
	Always *AlwaysRule `json:"always,omitempty"`

	// exceptions are users whom the rule passes over.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	// +optional
	// +nullable
	Exceptions []RuleException `json:"exceptions,omitempty"`

	// enforce makes the REST API refuse a grant, or an edit of a set, that adds a violation. Default: false.
	// +optional
	// +nullable
	Enforce bool `json:"enforce,omitempty"`
}

// ExclusiveRule keeps two duties apart.
type ExclusiveRule struct {
	// these are the permissions of one duty.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	// +kubebuilder:validation:MinItems=1
	// +required
	These []Name `json:"these"`

	// those are the permissions of the other.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	// +kubebuilder:validation:MinItems=1
	// +required
	Those []Name `json:"those"`
}

// OnlyRule confines permissions.
type OnlyRule struct {
	// permissions are what is confined.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	// +kubebuilder:validation:MinItems=1
	// +required
	Permissions []Name `json:"permissions"`

	// users are the userIds of those who may hold them in any way.
	// +kubebuilder:validation:items:Pattern=`^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$`
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	// +optional
	// +nullable
	Users []UUID `json:"users,omitempty"`

	// through are the sets through which anyone may hold them.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	// +optional
	// +nullable
	Through []Name `json:"through,omitempty"`
}

// NeverRule bars permissions.
// +kubebuilder:validation:XValidation:rule="has(self.set) != has(self.user)",message="give either set or user"
type NeverRule struct {
	// set must not contain them at any depth.
	// +optional
	Set Name `json:"set,omitempty"`

	// user is the userId of someone who must not hold them.
	// +kubebuilder:validation:Pattern=`^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$`
	// +optional
	User UUID `json:"user,omitempty"`

	// permissions are what is barred.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	// +kubebuilder:validation:MinItems=1
	// +required
	Permissions []Name `json:"permissions"`
}

// AlwaysRule protects what a set is for.
type AlwaysRule struct {
	// set must contain them, at any depth.
	// +required
	Set Name `json:"set"`

	// permissions are what it must give.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	// +kubebuilder:validation:MinItems=1
	// +required
	Permissions []Name `json:"permissions"`
}

// RuleException is a user whom a rule passes over.
// +kubebuilder:validation:XValidation:rule="!has(self.until) || self.until > timestamp('1970-01-01T00:00:00Z')",message="until must be a date and time such as 2027-06-30T00:00:00Z"
type RuleException struct {
	// userId is the user's UUID in mod-users.
	// +kubebuilder:validation:Pattern=`^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$`
	// +required
	UserID UUID `json:"userId"`

	// reason says why.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	// +nullable
	Reason string `json:"reason,omitempty"`

	// until is when the exception ends. Default: never.
	// +optional
	// +nullable
	Until Instant `json:"until,omitempty"`
}

// PermissionRuleStatus says who breaks a rule.
type PermissionRuleStatus struct {
	Observation `json:",inline"`

	// violationCount is the number of users and sets that break the rule, and of its names that nothing defines.
	// +optional
	ViolationCount int32 `json:"violationCount"`

	// violations are the first 20 of them, each with its chains. "folio-perms check" lists them all.
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=20
	// +optional
	Violations []string `json:"violations,omitempty"`
}

// MaxStatusViolations caps PermissionRuleStatus.Violations.
const MaxStatusViolations = 20

// PermissionRuleList is a list of PermissionRules.
// +kubebuilder:object:root=true
type PermissionRuleList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []PermissionRule `json:"items"`
}
