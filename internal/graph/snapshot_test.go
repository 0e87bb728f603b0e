package graph_test

import (
	"fmt"
	"slices"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/property"
	"github.com/folioperms/folio-perms/test/seeded"
)

// reader is what a graph and its snapshot both answer.
type reader interface {
	Nodes() []*graph.Node
	LookupID(id string) *graph.Node
	UserByID(id string) *graph.User
	Below(n *graph.Node) graph.NodeSet
	Held(u *graph.User) graph.NodeSet
}

func portrait(r reader, users []*graph.User, grantedTo func(*graph.Node) []string) (lines []string) {
	for _, n := range r.Nodes() {
		lines = append(lines, fmt.Sprintln(n.Name, r.LookupID(n.ID()).Name, n.Dummy(), n.Deprecated(), n.Def().SubPermissions,
			graph.Names(n.Parents()), graph.Names(n.Containers()), graph.Names(r.Below(n).Nodes), grantedTo(n)))
	}
	for _, u := range users {
		lines = append(lines, fmt.Sprintln(u.ID, r.UserByID(u.ID) == u, graph.Names(r.Held(u).Nodes)))
	}
	return lines
}

func holderIDs(n *graph.Node) []string {
	ids := []string{}
	for _, u := range n.Holders() {
		ids = append(ids, u.ID)
	}
	return ids
}

func portraitOf(s *graph.Snapshot) []string {
	return portrait(s, slices.Collect(s.Users()), func(n *graph.Node) []string { return slices.Collect(s.GrantedTo(n)) })
}

var _ = Describe("A snapshot", func() {
	It("shows the graph as it was, even if it is first read after many edits", func() {
		seeded.Check(300, func(t *rapid.T, g Gomega) {
			tenant, naive := property.Graph(t)
			moments := map[*graph.Snapshot][]string{}
			for range 10 {
				moments[tenant.Snapshot()] = portrait(tenant, tenant.Users(), holderIDs)
				property.Edit(t, tenant, naive)
			}
			for snapshot, was := range moments {
				g.Expect(portraitOf(snapshot)).To(Equal(was))
			}
		})
	})

	It("keeps thousands of users and grants in order while they come and go", func() {
		const users = 3000
		tenant, present := fixture.Graph([]string{"a"}), map[string]bool{}
		moments := map[*graph.Snapshot][]string{}
		for step := range 2 * users { // each comes in the first half, and goes in the second
			id := fixture.UserID(step * 7 % users)
			if present[id] = !present[id]; present[id] {
				tenant.Put(&graph.User{Object: graph.Object{ObjectName: id}, ID: id, UserID: id, Permissions: []string{"a"}})
			} else {
				tenant.Delete(graph.Ref{Kind: graph.KindUser, ObjectName: id})
			}
			if step%500 == 499 {
				moments[tenant.Snapshot()] = holderIDs(tenant.Lookup("a"))
			}
		}
		for snapshot, was := range moments {
			ids := []string{}
			for u := range snapshot.Users() {
				ids = append(ids, u.ID)
			}
			Expect(ids).To(Equal(was))
			Expect(slices.AppendSeq([]string{}, snapshot.GrantedTo(snapshot.Lookup("a")))).To(Equal(was))
		}
	})

	It("shares the names with the one before a grant, and the renderings that the grant left alone", func() {
		tenant := fixture.Graph([]string{"a", "b"}, "a")
		rendering := func(s *graph.Snapshot, name string) *graph.Rendering {
			return s.Rendered(s.Lookup(name).Place(), func(*graph.Snapshot, *graph.Node) graph.Rendering { return graph.Rendering{} })
		}
		before, user := tenant.Snapshot(), *tenant.Users()[0]
		user.Permissions = []string{"a", "b"}
		tenant.Put(&user)
		after := tenant.Snapshot()

		Expect(after.Lookup("b")).To(BeIdenticalTo(before.Lookup("b")))
		Expect(rendering(after, "a")).To(BeIdenticalTo(rendering(before, "a")))
		Expect(rendering(after, "b")).NotTo(BeIdenticalTo(rendering(before, "b")))
	})
})
