package hashindex_test

import (
	"maps"
	"slices"
	"strconv"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/hashindex"
	"github.com/folioperms/folio-perms/test/seeded"
)

var _ = Describe("An index", func() {
	It("finds what a map would, after any adds and removes", func() {
		seeded.Check(50, func(t *rapid.T, g Gomega) {
			var index hashindex.Index[int]
			held := map[int]bool{}
			key := func(value int) string { return strconv.Itoa(value / 2) } // two values share each key
			for _, value := range rapid.SliceOfN(rapid.IntRange(1, 120), 100, 400).Draw(t, "values") {
				if held[value] {
					index.Remove(key(value), value)
					delete(held, value)
				} else {
					index.Add(key(value), value)
					held[value] = true
				}
			}
			for value := range 121 {
				_, found := index.Find(key(value), func(v int) bool { return v == value })
				g.Expect(found).To(Equal(held[value]), "value %d", value)
			}
			g.Expect(slices.Sorted(index.All())).To(Equal(slices.Sorted(maps.Keys(held))))
			g.Expect(index.Len()).To(Equal(len(held)))
		})
	})
})
