package tenant

// Move is how far a tenant's move between mod-permissions and this service has come. It is stored as JSON, on the namespace.
type Move struct {
	Phase Phase `json:"phase"`
	// Original is the id of the Java module that the tenant had.
	Original string `json:"original,omitempty"`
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
