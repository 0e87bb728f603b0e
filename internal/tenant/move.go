package tenant

import "time"

// Move is how far a tenant's move between mod-permissions and this service has come. It is stored as JSON, on the namespace.
type Move struct {
	Phase Phase `json:"phase"`
	// Original is the id of the Java module that the tenant had.
	Original string `json:"original,omitempty"`
	// Since is when the phase began.
	Since time.Time `json:"since,omitzero"`
}

// switchTime is how long Okapi may take to begin a switch that it was asked for. It allows for two clocks that differ.
const switchTime = 15 * time.Minute

// Expects reports whether a cut-over has just asked Okapi to enable this service. One that was given up leaves its mark behind.
func (m Move) Expects(now time.Time) bool {
	return m.Phase == Switching && now.Sub(m.Since).Abs() < switchTime
}

// Phase is a part of a Move.
type Phase string

// The phases. A tenant that no cut-over has touched has none.
const (
	// Importing is a copy that a cut-over has not finished.
	Importing Phase = "importing"
	// Switching lasts from just before Okapi is told to enable this service until the last comparison.
	Switching Phase = "switching"
	Moved     Phase = "moved"
	// Returning lasts from just before Okapi is told to enable the original again until the last comparison.
	Returning Phase = "returning"
	Returned  Phase = "returned"
	// Imported is a copy that has been made anew since one of the others.
	Imported Phase = "imported"
)
