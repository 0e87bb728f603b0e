package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// Annotations that the operator reads.
const (
	// ReadOnlyAnnotation, set to "true", protects an object as if Git managed it.
	ReadOnlyAnnotation = "perms.folio.org/read-only"
	// AppliedAnnotation records which spec of a PermissionModule is in force, and what has happened to it since.
	AppliedAnnotation = "perms.folio.org/applied"
	// AppliedAsideAnnotation takes the place of AppliedAnnotation on a PermissionModule whose manifest in Git states that one.
	AppliedAsideAnnotation = "perms.folio.org/applied-aside"
	// CustodyAnnotation holds what the operator remembers of who manages an object, and what must outlast its manifest.
	CustodyAnnotation = "perms.folio.org/custody"
	// CutoverAnnotation, on a tenant's namespace, says how far its move from or back to mod-permissions has come.
	CutoverAnnotation = "perms.folio.org/cutover"
	// InstallingAnnotation marks a PermissionModule whose install is committed but not finished.
	InstallingAnnotation = "perms.folio.org/installing"
	// PackAnnotation, on a tenant's namespace, lists what the tenant packs: users, modules, or both with a comma.
	PackAnnotation = "perms.folio.org/pack"
	// PackingAnnotation marks an object of which the named PermissionPack may hold a copy.
	PackingAnnotation = "perms.folio.org/packing"
	// UnpackingAnnotation marks an object that only holds a name for a record, and does not count yet.
	UnpackingAnnotation = "perms.folio.org/unpacking"
	// RemovingAnnotation marks the Permission that stands for a delete or purge which is committed but not finished.
	RemovingAnnotation = "perms.folio.org/removing"
)

// Condition types. Ready is always present, the others only while they are true.
const (
	// ConditionReady is true when the spec is in force.
	ConditionReady = "Ready"
	// ConditionReconciling says that the operator is still at work on the object.
	ConditionReconciling = "Reconciling"
	// ConditionStalled says that the spec cannot take effect until someone changes something.
	ConditionStalled = "Stalled"
	// ConditionViolated says whether anyone breaks a PermissionRule, which always has it.
	ConditionViolated = "Violated"
	// ConditionMissingNames warns of listed names that nothing defines.
	ConditionMissingNames = "MissingNames"
	// ConditionDeprecatedNames warns of listed names that a purge would remove.
	ConditionDeprecatedNames = "DeprecatedNames"
	// ConditionRenamedNames asks for a manifest to be updated after a module renamed what it lists.
	ConditionRenamedNames = "RenamedNames"
	// ConditionForeignNames warns of names that a module lists but no longer owns.
	ConditionForeignNames = "ForeignNames"
)

// MaxStatusEntries caps each list in a status, so that a set held by every patron stays small.
const MaxStatusEntries = 100

// Name is the exact name of a FOLIO permission. Case and blanks count.
// +kubebuilder:validation:MinLength=1
// +kubebuilder:validation:MaxLength=1024
type Name = string

// UUID is an identifier such as 0c9c1c0e-5b1e-4a57-9f0a-7d1c2f6b8a11. Case does not count.
// +kubebuilder:validation:MaxLength=36
type UUID = string

// Instant is a date and time with its zone, as in RFC 3339.
// +kubebuilder:validation:Format=date-time
// +kubebuilder:validation:MaxLength=64
type Instant = string

// Audit says who made and last changed a record. The REST API shows it as `metadata`.
type Audit struct {
	// createdDate is when the record was made. Default: the object's creation time.
	// +kubebuilder:validation:Format=date-time
	// +kubebuilder:validation:MaxLength=64
	// +optional
	// +nullable
	CreatedDate string `json:"createdDate,omitempty"`

	// createdByUserId is the FOLIO user who made the record.
	// +optional
	// +nullable
	CreatedByUserID UUID `json:"createdByUserId,omitempty"`

	// createdByUsername is that user's name. Only imported records have it.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	// +nullable
	CreatedByUsername string `json:"createdByUsername,omitempty"`

	// updatedDate is when the REST API last changed the record.
	// +kubebuilder:validation:Format=date-time
	// +kubebuilder:validation:MaxLength=64
	// +optional
	// +nullable
	UpdatedDate string `json:"updatedDate,omitempty"`

	// updatedByUserId is the FOLIO user who made that change.
	// +optional
	// +nullable
	UpdatedByUserID UUID `json:"updatedByUserId,omitempty"`

	// updatedByUsername is that user's name. Only imported records have it.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	// +nullable
	UpdatedByUsername string `json:"updatedByUsername,omitempty"`
}

// Observation is the part of a status that all kinds share.
type Observation struct {
	// observedGeneration is the generation that this status describes; -1 until the operator has seen the object.
	// +optional
	ObservedGeneration int64 `json:"observedGeneration,omitempty"`

	// conditions always hold Ready. Stalled, Reconciling and the warnings appear only while they are true.
	// +listType=map
	// +listMapKey=type
	// +kubebuilder:validation:MaxItems=8
	// +optional
	Conditions []metav1.Condition `json:"conditions,omitempty"`
}
