package graph

// Event is something that happened to a record, for the people who run the cluster.
type Event struct {
	Warning bool
	// Reason is one word in CamelCase.
	Reason  string
	Message string
}
