package ledger_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"maps"
	"slices"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ledger"
	"github.com/folioperms/folio-perms/internal/namelist"

	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/seeded"
)

func made(l ledger.Ledger, edits []ledger.Edit) ledger.Ledger {
	l = maps.Clone(l)
	for _, edit := range edits {
		if l[edit.Subject().Key] = edit.New; edit.New == nil {
			delete(l, edit.Old.Key)
		}
	}
	return l
}

var anyLedger = rapid.Custom(func(t *rapid.T) ledger.Ledger {
	l := ledger.Ledger{}
	for _, key := range []ledger.Key{{Kind: graph.KindUser, Name: "u"}, {Kind: graph.KindUser, Name: "v"}, {Kind: graph.KindPermission, Name: "a"}} {
		if rapid.IntRange(0, 3).Draw(t, "presence") > 0 {
			names := namelist.Unique(rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "c"}), 0, 3).Draw(t, "names"))
			l[key] = &ledger.Entry{Key: key, Names: names, Texts: ledger.Texts{DisplayName: new(rapid.SampledFrom([]string{"", "X", "Y"}).Draw(t, "title"))}}
		}
	}
	return l
})

var _ = Describe("A merge", func() {
	It("makes each change or reports it, keeps what the other side did, and has nothing left to do", func() {
		seeded.Check(1000, func(t *rapid.T, g Gomega) {
			base, from, into := anyLedger.Draw(t, "base"), anyLedger.Draw(t, "from"), anyLedger.Draw(t, "into")
			edits, conflicts := ledger.Merge(base, from, into)
			result := made(into, edits)
			again, _ := ledger.Merge(base, from, result)
			g.Expect(again).To(BeEmpty())
			for _, key := range ledger.Keys(base, from, into) {
				reported := slices.ContainsFunc(conflicts, func(c ledger.Conflict) bool { return c.Subject().Key == key })
				if reported && (from[key] == nil || into[key] == nil) {
					g.Expect(result[key]).To(Equal(into[key]))
					continue
				}
				for _, name := range []string{"a", "b", "c"} {
					lists := func(l ledger.Ledger) bool { return l[key] != nil && slices.Contains(l[key].Names, name) }
					wanted := lists(into)
					if lists(base) != lists(from) {
						wanted = lists(from)
					}
					g.Expect(lists(result)).To(Equal(wanted), "%s in %v", name, key)
				}
			}
		})
	})

	It("turns the base itself into the other ledger", func() {
		seeded.Check(300, func(t *rapid.T, g Gomega) {
			base, from := anyLedger.Draw(t, "base"), anyLedger.Draw(t, "from")
			edits, conflicts := ledger.Merge(base, from, base)
			g.Expect(len(conflicts) == 0 && maps.EqualFunc(made(base, edits), from, (*ledger.Entry).Equal)).To(BeTrue())
		})
	})
})

var _ = Describe("A stored ledger", func() {
	l := ledger.Of(Graph([]string{"desk > a", "a!"}, "desk"))

	It("keeps its format, and holds only what people made", func() {
		content := Must(io.ReadAll(Must(gzip.NewReader(bytes.NewReader(Must(l.Encode()))))))
		Expect(content).To(MatchJSON(`[{"kind":"Permission","name":"desk","id":"ac38f4dc-df7f-5948-a21b-68010e8762ba","names":["a"]},
			{"kind":"PermissionUser","name":"00000000-0000-4000-8000-000000000001","id":"00000000-0000-4000-8000-000000000001","names":["desk"]}]`))
		Expect(ledger.Decode(Must(l.Encode()))).To(Equal(l))
	})

	It("is refused if it is cut", func() {
		packed := Must(l.Encode())
		Expect(ledger.Decode(packed[:len(packed)-2])).Error().To(HaveOccurred())
	})
})
