package pack_test

import (
	"maps"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/internal/pack"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/seeded"
)

const created, updated = "2026-01-02T03:04:05.006+00:00", "2026-02-03T04:05:06.007+00:00"

func patron(n int) *graph.User {
	return &graph.User{UserID: UserID(n), ID: UserID(1000 + n), Audit: graph.Keep(&graph.Audit{CreatedDate: created, UpdatedDate: created})}
}

func lineOf(n int) pack.Line { return Must(pack.LineOf(UserID(n), patron(n))) }

func packOf(name string, sealed bool, lines ...pack.Line) *v1alpha1.PermissionPack {
	p := &v1alpha1.PermissionPack{ObjectMeta: metav1.ObjectMeta{Name: name, ResourceVersion: "1"}}
	for _, line := range lines {
		p.Spec.Entries, p.Spec.Count = append(p.Spec.Entries, string(line)), p.Spec.Count+1
	}
	p.Spec.Sealed = sealed
	return p
}

func shelfOf(packs ...*v1alpha1.PermissionPack) *pack.Shelf {
	shelf := pack.NewShelf(graph.KindUser)
	for _, p := range packs {
		shelf.Put(p.Name, p)
	}
	return shelf
}

// carryOut makes edits as a writer would, and returns the refusals.
func carryOut(shelf *pack.Shelf, edits ...pack.Edit) (refusals []error) {
	for len(edits) > 0 {
		round := shelf.Plan(edits, func(string) bool { return false })
		Expect(len(round.Writes) + len(round.Refused)).NotTo(BeZero())
		ended := slices.Collect(maps.Keys(round.Refused))
		for _, w := range round.Writes {
			w.Pack.ResourceVersion += "1"
			shelf.Put(w.Pack.Name, w.Pack)
			ended = append(ended, w.Edits...)
		}
		refusals = slices.AppendSeq(refusals, maps.Values(round.Refused))
		for _, at := range slices.Backward(slices.Sorted(slices.Values(ended))) {
			edits = slices.Delete(edits, at, at+1)
		}
	}
	return refusals
}

var _ = Describe("A line", func() {
	DescribeTable("gives a user back with all of the audit", func(audit graph.Audit, short bool) {
		line := Must(pack.LineOf(UserID(1), graph.WithAudit(patron(1), &audit)))

		Expect(Must(line.Entry(graph.KindUser)).Record).To(And(HaveField("UserID", UserID(1)), HaveField("ID", UserID(1001)), WithTransform(graph.AuditOf, Equal(&audit))))
		Expect(strings.Contains(string(line), "{")).To(Equal(!short))
	},
		Entry("by nobody", graph.Audit{CreatedDate: created, UpdatedDate: created}, true),
		Entry("by someone", graph.Audit{CreatedDate: created, UpdatedDate: created, CreatedByUserID: UserID(7), UpdatedByUserID: UserID(7)}, true),
		Entry("changed by another", graph.Audit{CreatedDate: created, UpdatedDate: updated, UpdatedByUserID: UserID(8)}, true),
		Entry("from before 1970", graph.Audit{CreatedDate: "1969-12-31T23:59:58.500+00:00", UpdatedDate: created}, true),
		Entry("from the first moment of 1970", graph.Audit{CreatedDate: "1970-01-01T00:00:00.000+00:00", UpdatedDate: "1970-01-01T00:00:00.000+00:00"}, true),
		Entry("never changed", graph.Audit{CreatedDate: created}, false),
		Entry("with a username", graph.Audit{CreatedDate: created, UpdatedDate: created, CreatedByUsername: "a, \"b\"\n"}, false),
		Entry("with capitals in an id", graph.Audit{CreatedDate: created, UpdatedDate: created, CreatedByUserID: "AAAAAAAA-0000-4000-8000-000000000001"}, false),
	)

	It("reads as the same record each time, whose audit a change keeps until it sets one", func() {
		made := func(by string) graph.Record {
			audit := graph.Audit{CreatedDate: created, UpdatedDate: created, CreatedByUserID: by, UpdatedByUserID: by}
			return Must(Must(pack.LineOf(UserID(1), graph.WithAudit(patron(1), &audit))).Entry(graph.KindUser)).Record
		}
		first, other, again := made(UserID(7)), made(UserID(8)), made(UserID(7))

		Expect(graph.Same(first, again)).To(BeTrue())
		Expect(graph.Same(first, other)).To(BeFalse())
		Expect(graph.Same(first, nil)).To(BeFalse())
		leaving := Must(pack.Entry{Record: first, Leaving: &pack.Heir{UID: "heir"}}.Line(UserID(1)))
		Expect(graph.Same(first, Must(leaving.Entry(graph.KindUser)).Record)).To(BeTrue())
		Expect(graph.Change{Old: first, New: graph.WithNames(first, []string{"a.get"}, nil)}.KeepsAudit()).To(BeTrue())
		Expect(graph.Change{Old: first, New: graph.WithAudit(first, graph.AuditOf(first))}.KeepsAudit()).To(BeFalse())
	})

	It("gives a module's permission back, whatever its name", func() {
		p := &graph.Permission{
			Name: "SYS#mod-a-1.0#/a, b#[GET]", ID: UserID(1), DisplayName: new(""), SubPermissions: []string{"a", "a"}, Withheld: []string{"b"},
			Visible: true, Deprecated: true, ModuleName: "mod-a", ModuleVersion: "1.0", ReplacedBy: []string{"c"},
		}
		record := Must(Must(pack.LineOf(objectname.For(p.Name, 0), p)).Entry(graph.KindPermission)).Record

		Expect(graph.WithObject(record, graph.Object{})).To(Equal(p))
	})

	It("counts for nothing after any one character has changed, or it was cut", func() {
		ofModule := Must(pack.LineOf("a", &graph.Permission{Name: "a", ID: UserID(1), SubPermissions: []string{"b"}, ModuleName: "m"}))
		for kind, line := range map[graph.Kind]pack.Line{graph.KindUser: lineOf(1), graph.KindPermission: ofModule} {
			for at := range len(line) {
				Expect(line[:at].Entry(kind)).Error().To(HaveOccurred())
				Expect((line[:at] + pack.Line(line[at]^1) + line[at+1:]).Entry(kind)).Error().To(HaveOccurred())
			}
		}
	})

	DescribeTable("is never made of, nor read as", func(name string, record graph.Record) {
		Expect(pack.LineOf(name, record)).To(BeEmpty())
		Expect(Must(pack.Entry{Record: record}.Line(name)).Entry(record.Kind())).Error().To(HaveOccurred())
	},
		Entry("a user with a grant", UserID(1), &graph.User{UserID: UserID(1), ID: UserID(1), Permissions: []string{"a"}}),
		Entry("a user under a name that a person chose", "ann", patron(1)),
		Entry("a set that people made", "desk", &graph.Permission{Name: "desk", ID: UserID(1), Mutable: true}),
	)
})

var _ = Describe("A shelf", func() {
	It("fills packs in order of arrival, and never a sealed one again", func() {
		shelf := shelfOf()
		var edits []pack.Edit
		for n := range 300 {
			edits = append(edits, pack.Edit{Name: UserID(n), New: lineOf(n)})
		}
		Expect(carryOut(shelf, edits...)).To(BeEmpty())
		Expect(carryOut(shelf, pack.Edit{Name: UserID(0), Old: lineOf(0)}, pack.Edit{Name: UserID(300), New: lineOf(300)})).To(BeEmpty())

		Expect(shelf.Pack("users-000001").Spec).To(And(HaveField("Count", BeEquivalentTo(139)), HaveField("Sealed", true)))
		Expect(shelf.Pack("users-000003").Spec.Entries).To(And(HaveLen(21), WithTransform(slices.IsSorted[[]string], BeTrue())))
	})

	It("refuses a second line of a name, and an edit of a line that has changed", func() {
		shelf := shelfOf()
		add := pack.Edit{Name: UserID(1), New: lineOf(1)}

		Expect(carryOut(shelf, add, add)).To(ConsistOf(graph.ErrStale))
		Expect(carryOut(shelf, pack.Edit{Name: UserID(1), Old: lineOf(2)}, pack.Edit{Name: UserID(1), Old: lineOf(1), At: "0"})).To(HaveLen(2))
	})

	It("seals the other open packs before it adds a line", func() {
		shelf := shelfOf(packOf("users-000001", false), packOf("users-000004", false))

		round := shelf.Plan([]pack.Edit{{Name: UserID(1), New: lineOf(1)}}, nil)

		Expect(round.Writes).To(ConsistOf(And(HaveField("Pack.Name", "users-000001"), HaveField("Pack.Spec.Sealed", true), HaveField("Edits", BeEmpty()))))
	})

	It("deletes every copy of a name", func() {
		other := Must(pack.LineOf(UserID(1), &graph.User{UserID: UserID(1), ID: UserID(9)}))
		shelf := shelfOf(packOf("users-000001", true, other), packOf("users-000002", true, other, lineOf(1), lineOf(1)))
		Expect(shelf.Find(UserID(1))).To(And(HaveField("Line", lineOf(1)), HaveField("Repeated", true)))

		Expect(carryOut(shelf, pack.Edit{Name: UserID(1), Old: lineOf(1)})).To(BeEmpty())

		Expect(shelf.Find(UserID(1)).Line).To(BeEmpty())
	})

	It("keeps damaged lines as they are, and says what is wrong", func() {
		shortened := packOf("users-000002", true, lineOf(2))
		shortened.Spec.Count = 5
		shelf := shelfOf(packOf("users-000001", true, lineOf(1), "", "junk"), shortened, packOf("users-copy", true, lineOf(3)))

		Expect(carryOut(shelf, pack.Edit{Name: UserID(1), Old: lineOf(1)})).To(BeEmpty())

		Expect(shelf.Pack("users-000001").Spec.Entries).To(Equal([]string{"", "junk"}))
		Expect(shelf.Damaged()).To(HaveLen(3))
		Expect(shelf.Damage("users-000001")).To(HavePrefix("2 of its lines count for nothing"))
		Expect(shelf.Damage("users-000002")).To(Equal("it has 1 line, and the operator wrote 5"))
		Expect(shelf.Find(UserID(3)).Line).To(BeEmpty())
	})

	It("tells of each change, and ends as a fresh one does, whatever happens to its packs", func() {
		lines := []pack.Line{lineOf(1), lineOf(2), lineOf(3), Must(pack.LineOf(UserID(1), &graph.User{UserID: UserID(1), ID: UserID(9)})), lineOf(2)[:50]}
		seeded.Check(200, func(t *rapid.T, g Gomega) {
			shelf, told := shelfOf(), map[string]pack.Line{}
			for range 8 {
				name := rapid.SampledFrom([]string{"users-000001", "users-000002"}).Draw(t, "pack")
				next := packOf(name, true, rapid.SliceOfNDistinct(rapid.SampledFrom(lines), 0, 4, pack.Line.Name).Draw(t, "lines")...)
				if rapid.IntRange(0, 4).Draw(t, "deleted") == 0 {
					next = nil
				}
				for _, packed := range shelf.Put(name, next) {
					told[packed.Name] = packed.Line
				}
				fresh := shelfOf(slices.Collect(shelf.Packs())...)
				for n := range 4 {
					g.Expect(told[UserID(n)]).To(And(Equal(shelf.Find(UserID(n)).Line), Equal(fresh.Find(UserID(n)).Line)))
				}
			}
		})
	})
})

var _ = Describe("A setting", func() {
	It("is read in any order, and refuses a word that it does not know", func() {
		var setting pack.Setting
		Expect(setting.Set("modules, users")).To(Succeed())
		Expect(setting.String()).To(Equal("users,modules"))
		Expect(setting.Set("user")).To(MatchError(ContainSubstring(`"user" cannot be packed`)))
	})
})
