package controller

import (
	"math"
	"slices"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/usertext"
)

const (
	reasonInForce    = "InForce"
	reasonDuplicate  = "Duplicate"
	reasonDisplaced  = "Displaced"
	reasonRemoving   = "Removing"
	reasonAdopting   = "Adopting"
	reasonCollision  = "Collision"
	reasonRefused    = "Refused"
	reasonInstalling = "Installing"
)

// conditions builds the conditions of one status.
type conditions struct {
	previous []metav1.Condition
	v1alpha1.Observation
}

func newConditions(record graph.Record, previous v1alpha1.Observation) *conditions {
	return &conditions{previous.Conditions, v1alpha1.Observation{ObservedGeneration: record.Stored().Generation}}
}

func (c *conditions) set(conditionType string, status metav1.ConditionStatus, reason, message string) {
	since := metav1.Now().Rfc3339Copy()
	if before := meta.FindStatusCondition(c.previous, conditionType); before != nil && before.Status == status {
		since = before.LastTransitionTime
	}
	c.Conditions = append(c.Conditions, metav1.Condition{
		Type: conditionType, Status: status, Reason: reason, Message: message, ObservedGeneration: c.ObservedGeneration, LastTransitionTime: since,
	})
}

func (c *conditions) ready() {
	c.set(v1alpha1.ConditionReady, metav1.ConditionTrue, reasonInForce, "In force")
}

// notReady also sets the condition from which kstatus tells a failure (Stalled) from progress (Reconciling).
func (c *conditions) notReady(why, reason, message string) {
	c.set(v1alpha1.ConditionReady, metav1.ConditionFalse, reason, message)
	c.set(why, metav1.ConditionTrue, reason, message)
}

// outOfForce sets the conditions of a record that has lost to another or is still being adopted, and reports whether it is either.
func (c *conditions) outOfForce(g *graph.Graph, record graph.Record) bool {
	why := ownership.WhyEclipsed(g, record)
	switch {
	case ownership.Unsettled(g, record) && graph.Marker(record) == nil:
		c.notReady(v1alpha1.ConditionReconciling, reasonAdopting, "A change of its manifest or its mark is being put in force")
	case why == "":
		return false
	case ownership.IsDisplaced(record):
		c.notReady(v1alpha1.ConditionStalled, reasonDisplaced, why)
	default:
		c.notReady(v1alpha1.ConditionStalled, reasonDuplicate, why)
	}
	return true
}

// shownID is empty for a record whose id is another's. The schema then lets spec.id be mended.
func shownID(g *graph.Graph, record graph.Record) string {
	if g.LacksID(record) {
		return ""
	}
	_, id := record.Claims()
	return id
}

func (c *conditions) warn(conditionType, reason, lead string, names []string) {
	if len(names) > 0 {
		c.set(conditionType, metav1.ConditionTrue, reason, lead+": "+usertext.Sample(names))
	}
}

// warnOf leaves Ready alone: what a manifest names may arrive later, and must not hold up a sync.
func (c *conditions) warnOf(concerns graph.Concerns) {
	c.warn(v1alpha1.ConditionMissingNames, "Undefined", "Nothing defines these names, so they grant nothing", concerns.Missing)
	c.warn(v1alpha1.ConditionDeprecatedNames, "Deprecated", "These names are deprecated", concerns.Deprecated)
	c.warn(v1alpha1.ConditionRenamedNames, "Renamed", "Update the manifest to list the spec.replacedBy of these renamed permissions", concerns.Renamed)
}

// sample returns what a status shows of a sorted list.
func sample(sorted []string) ([]string, int32) {
	return slices.Clone(sorted[:min(len(sorted), v1alpha1.MaxStatusEntries)]), count(len(sorted))
}

func count(n int) int32 { return int32(min(n, math.MaxInt32)) }
