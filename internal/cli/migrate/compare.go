package migrate

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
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
	inCluster := cluster.HeldNames(userID)
	only := func(names, others []string) []string {
		return slices.DeleteFunc(namelist.SortedWithout(names, others), func(name string) bool { return !t.named[name] && cluster.Permission(name) == nil })
	}
	if d := (Difference{userID, only(inSource, inCluster), only(inCluster, inSource)}); len(d.Lost)+len(d.Gained) > 0 {
		return &d
	}
	return nil
}
