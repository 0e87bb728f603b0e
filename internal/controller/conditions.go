package controller

import (
	"fmt"
	"math"
	"slices"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

const (
	reasonInForce    = "InForce"
	reasonDuplicate  = "Duplicate"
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

// eclipsed sets the conditions of a record that lost to an older one, and reports whether it did.
func (c *conditions) eclipsed(g *graph.Graph, record graph.Record) bool {
	older := g.Eclipser(record)
	if older == nil {
		return false
	}
	claim, id := record.Claims()
	if key, _ := older.Claims(); key != claim {
		claim = id
	}
	c.notReady(v1alpha1.ConditionStalled, reasonDuplicate, fmt.Sprintf("The older %s %s claims %s too, so this object has no effect: delete one of the two",
		older.Kind(), older.Stored().ObjectName, usertext.Quote(claim)))
	return true
}

func (c *conditions) warn(conditionType, reason, lead string, names []string) {
	if len(names) > 0 {
		c.set(conditionType, metav1.ConditionTrue, reason, lead+": "+usertext.Sample(names))
	}
}

// warnOf leaves Ready alone: what a manifest names may arrive later, and must not hold up a sync.
func (c *conditions) warnOf(concerns graph.Concerns, declared bool) {
	c.warn(v1alpha1.ConditionMissingNames, "Undefined", "Nothing defines these names, so they grant nothing", concerns.Missing)
	c.warn(v1alpha1.ConditionDeprecatedNames, "Deprecated", "These names are deprecated", concerns.Deprecated)
	if declared {
		c.warn(v1alpha1.ConditionRenamedNames, "Renamed", "Update the manifest to list the spec.replacedBy of these renamed permissions", concerns.Renamed)
	}
}

// sample returns what a status shows of a sorted list.
func sample(sorted []string) ([]string, int32) {
	return slices.Clone(sorted[:min(len(sorted), v1alpha1.MaxStatusEntries)]), count(len(sorted))
}

func count(n int) int32 { return int32(min(n, math.MaxInt32)) }
