package migrate

import (
	"fmt"
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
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
	return Differ(userID, inSource, cluster.HeldNames(userID), func(name string) bool { return !t.named[name] && cluster.Permission(name) == nil })
}

// Differ returns how what a user holds has changed, apart from the names to ignore; or nil.
func Differ(userID string, before, after []string, ignore func(name string) bool) *Difference {
	only := func(names, others []string) []string {
		return slices.DeleteFunc(namelist.SortedWithout(names, others), ignore)
	}
	if d := (Difference{userID, only(before, after), only(after, before)}); len(d.Lost)+len(d.Gained) > 0 {
		return &d
	}
	return nil
}

func (d Difference) String() string {
	return fmt.Sprintf("user %s differs: lost [%s], gained [%s]", d.UserID, usertext.Sample(d.Lost), usertext.Sample(d.Gained))
}
