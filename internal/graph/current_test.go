package graph_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/graph"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = DescribeTable("A stored record is still the current one", func(uid, created string, same bool) {
	user := func(uid, created string) *graph.User {
		return &graph.User{Object: graph.Object{ObjectName: "ann", UID: uid}, ID: UserID(2), UserID: UserID(1), Audit: graph.Keep(&graph.Audit{CreatedDate: created})}
	}
	g := graph.New("diku")
	g.Put(user(uid, created))

	found := g.Current(user("first", "2026-01-02T03:04:05.006+00:00")) != nil
	Expect(found).To(Equal(same))
},
	Entry("in the same object", "first", "", true),
	Entry("after a move into or out of a pack", "second", "2026-01-02T03:04:05.006+00:00", true),
	Entry("but not once it has been made anew", "second", "2026-01-02T03:04:05.007+00:00", false),
)
