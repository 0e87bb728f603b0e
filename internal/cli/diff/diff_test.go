package diff_test

import (
	"fmt"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/cli/diff"
	"github.com/folioperms/folio-perms/internal/cli/lint"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/property"
	"github.com/folioperms/folio-perms/test/seeded"
)

func records(t *rapid.T, label string) []graph.Record {
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) graph.Record {
		if rapid.IntRange(0, 2).Draw(t, "kind") == 2 {
			return property.User(t)
		}
		return property.Set(t)
	}), 3, 20).Draw(t, label)
}

func syncOf(records ...graph.Record) (change diff.Change) {
	for _, record := range records {
		change.Manifests = append(change.Manifests, lint.Update{Record: record})
	}
	return change
}

var _ = Describe("A preview", func() {
	It("finds the gains and losses that naive walks before and after find, and leaves the tenant alone", func(ctx SpecContext) {
		seeded.Check(300, func(t *rapid.T, g Gomega) {
			change, prune := syncOf(records(t, "manifests")...), rapid.Bool().Draw(t, "prune")
			tenant, before, after := graph.New(property.Tenant), property.Naive{}, property.Naive{}
			for _, record := range records(t, "tenant") {
				record.Stored().DeclaredBy = rapid.SampledFrom([]string{"", "Git"}).Draw(t, "owner")
				tenant.Put(record)
				before[graph.RefOf(record)], after[graph.RefOf(record)] = record, record
			}
			for ref, record := range before {
				if prune && record.Stored().DeclaredBy != "" {
					change.Prunable = append(change.Prunable, ref)
					delete(after, ref)
				}
			}
			for _, update := range change.Manifests {
				after[graph.RefOf(update.Record)] = update.Record
			}
			revision := tenant.Revision()

			effect := Must(diff.Of(ctx, tenant, change))

			g.Expect(effect.Refusals).To(BeEmpty())
			g.Expect(tenant.Revision()).To(Equal(revision))
			for _, userID := range property.UserIDs {
				var group diff.Group
				if i := slices.IndexFunc(effect.Groups, func(group diff.Group) bool { return slices.Contains(group.UserIDs, userID) }); i >= 0 {
					group = effect.Groups[i]
				}
				g.Expect(group.Gains).To(ConsistOf(namelist.Without(after.Held(userID), before.Held(userID))))
				g.Expect(group.Losses).To(ConsistOf(namelist.Without(before.Held(userID), after.Held(userID))))
			}
		})
	})

	It("groups the users who fare alike, the most first", func(ctx SpecContext) {
		tenant := Graph([]string{"desk > out", "out", "in"}, "desk out", "desk", "desk", "in")
		edited := *tenant.Permission("desk")
		edited.SubPermissions = []string{"in"}
		Expect(Must(diff.Of(ctx, tenant, syncOf(&edited))).Groups).To(Equal([]diff.Group{
			{UserIDs: []string{UserID(2), UserID(3)}, Gains: []string{"in"}, Losses: []string{"out"}},
			{UserIDs: []string{UserID(1)}, Gains: []string{"in"}, Losses: []string{}},
		}))
	})

	DescribeTable("says what would have no effect", func(ctx SpecContext, record graph.Record, words string) {
		effect := Must(diff.Of(ctx, Graph([]string{"desk"}, "desk"), syncOf(record)))
		Expect(effect.Refusals).To(ConsistOf(ContainSubstring(words)))
		Expect(effect.Groups).To(BeEmpty())
	},
		Entry("a copy of another user's id", &graph.User{Object: graph.Object{ObjectName: "copy"}, UserID: UserID(2), ID: UserID(1)}, "spec.id"),
		Entry("a module that collides", &graph.Module{Object: graph.Object{ObjectName: "mod-a"},
			Definition: graph.Definition{Name: "mod-a", Entries: []graph.Entry{{PermissionName: "desk"}}}}, "a set that people made"),
	)
})

var _ = Describe("The Markdown of a preview", func() {
	It("fits a comment, and counts what it leaves out", func() {
		effect := diff.Effect{Tenant: "diku"}
		for i := range 500 {
			effect.Groups = append(effect.Groups, diff.Group{UserIDs: []string{UserID(i)}, Gains: slices.Repeat([]string{strings.Repeat("n", 60)}, 40)})
		}
		markdown := effect.Markdown()
		Expect(len(markdown)).To(BeNumerically("<", 65_536))
		Expect(markdown).To(ContainSubstring("and 15 more"))
		Expect(markdown).To(ContainSubstring(fmt.Sprintf("Left out: %d more groups", 500-strings.Count(markdown, "- Gains"))))
	})

	It("keeps names text", func() {
		effect := diff.Effect{Groups: []diff.Group{{UserIDs: []string{UserID(1)}, Gains: []string{"@all `x` <b>", "a\n# b"}}}}
		Expect(effect.Markdown()).To(ContainSubstring("- Gains `` @all `x` <b> ``, `\"a\\n# b\"`\n"))
	})
})
