package migrate

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/text"
)

// Difference is a user whose effective permissions are not the same on both sides.
type Difference struct {
	UserID string `json:"userId"`
	// Lost are held only in the source, and Gained only in the cluster.
	Lost   []string `json:"lost"`
	Gained []string `json:"gained"`
}

// Compare holds what the source says a user holds against the cluster, and returns nil if they agree.
// A name that neither side has a record for is left out: it is reported as undefined, and grants nothing here.
func (t *Tenant) Compare(cluster *graph.Graph, userID string, inSource []string) *Difference {
	var inCluster []string
	if u := cluster.UserByUserID(userID); u != nil {
		inCluster = graph.Names(cluster.Held(u).Nodes)
	}
	only := func(names, others []string) []string {
		names = slices.DeleteFunc(text.Without(names, others), func(name string) bool { return !t.named[name] && cluster.Permission(name) == nil })
		return append([]string{}, slices.Sorted(slices.Values(names))...)
	}
	if d := (Difference{userID, only(inSource, inCluster), only(inCluster, inSource)}); len(d.Lost)+len(d.Gained) > 0 {
		return &d
	}
	return nil
}
