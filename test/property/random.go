// Package property holds what the property tests share: random tenants and histories, and plain models to compare with.
package property

import (
	"fmt"

	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/test/fixture"
)

// Tenant is the id of every random tenant.
const Tenant = "diku"

// Names are few, so that cycles, duplicates, dummies and missing names are common.
var Names = []string{"a", "b", "c", "d", "e", "f", "g", "G"}

// UserIDs are those that random records have.
var UserIDs = []string{fixture.UserID(1), fixture.UserID(2), fixture.UserID(3), fixture.UserID(4)}

var (
	anyName   = rapid.SampledFrom(Names)
	someNames = rapid.SliceOfN(anyName, 0, 4)
	modules   = []string{"mod-a", "mod-b"}
)

func oneIn(t *rapid.T, n int, label string) bool { return rapid.IntRange(1, n).Draw(t, label) == n }

func anyObject(t *rapid.T, name string) graph.Object {
	object := graph.Object{ObjectName: name, UID: name, Created: rapid.Int64Range(0, 2).Draw(t, "created")}
	if oneIn(t, 4, "declared") {
		object.DeclaredBy = "Git"
	}
	if oneIn(t, 5, "yields") {
		object.SetCustody(graph.Custody{Yield: graph.Yield{Rank: rapid.SampledFrom([]graph.Rank{graph.Displaced, graph.Duplicate}).Draw(t, "rank")}})
	}
	return object
}

// Set draws a permission that no module owns, in an object of its own name.
func Set(t *rapid.T) *graph.Permission {
	name := anyName.Draw(t, "name")
	return &graph.Permission{
		Object: graph.Object{ObjectName: name}, Name: name, ID: graph.DerivedID(Tenant, graph.KindPermission, name),
		SubPermissions: someNames.Draw(t, "members"), Adoptable: oneIn(t, 3, "adoptable"),
	}
}

// User draws a user, in an object named by the userId.
func User(t *rapid.T) *graph.User {
	userID := rapid.SampledFrom(UserIDs).Draw(t, "userId")
	return &graph.User{
		Object: graph.Object{ObjectName: userID}, UserID: userID, ID: graph.DerivedID(Tenant, graph.KindUser, userID),
		Permissions: rapid.SliceOfNDistinct(anyName, 0, 4, rapid.ID).Draw(t, "grants"),
	}
}

// Record draws any record. It may claim what another does, be declared, renamed or deprecated.
func Record(t *rapid.T) graph.Record {
	object := func(count int) graph.Object {
		return anyObject(t, fmt.Sprint("object-", rapid.IntRange(1, count).Draw(t, "object")))
	}
	switch rapid.IntRange(0, 6).Draw(t, "kind") {
	case 0:
		return &graph.Module{Object: object(3), Definition: graph.Definition{Name: rapid.SampledFrom(modules).Draw(t, "module")}}
	case 1, 2:
		u := User(t)
		u.Object, u.ID = object(5), fixture.UserID(rapid.IntRange(11, 18).Draw(t, "id"))
		u.Withheld = rapid.SliceOfN(anyName, 0, 2).Draw(t, "withheld")
		return u
	default:
		p := Set(t)
		p.Object, p.Deprecated = object(12), oneIn(t, 4, "deprecated")
		p.Withheld = rapid.SliceOfN(anyName, 0, 2).Draw(t, "withheld")
		if oneIn(t, 2, "owned") {
			p.ModuleName, p.ReplacedBy = rapid.SampledFrom(modules).Draw(t, "owner"), rapid.SliceOfN(anyName, 0, 2).Draw(t, "replacedBy")
		}
		if oneIn(t, 6, "shares an id") {
			p.ID = fixture.UserID(99)
		}
		return p
	}
}

// Edit puts or deletes one random record, in the graph and in the model alike.
func Edit(t *rapid.T, g *graph.Graph, naive Naive) graph.Effects {
	record := Record(t)
	if ref := graph.RefOf(record); oneIn(t, 5, "delete") {
		delete(naive, ref)
		return g.Delete(ref)
	}
	naive[graph.RefOf(record)] = record
	return g.Put(record)
}

// Graph draws a tenant as the result of random edits.
func Graph(t *rapid.T) (*graph.Graph, Naive) {
	g, naive := graph.New(Tenant), Naive{}
	for range rapid.IntRange(10, 40).Draw(t, "edits") {
		Edit(t, g, naive)
	}
	return g, naive
}
