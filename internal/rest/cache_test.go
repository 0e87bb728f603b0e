package rest

import (
	"strconv"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/graph"
)

var _ = Describe("The cache of replies", func() {
	const size = 64 << 10
	search := func(i int) replyKey { return replyKey{search: strconv.Itoa(i)} }

	DescribeTable("holds at most 16 MiB, and keeps what is asked for again", func(reply keptReply) {
		var cache replyCache
		for i := range 1000 {
			cache.put(search(i), reply)
			Expect(cache.get(search(0), 0)).NotTo(BeZero())
			Expect((len(cache.young) + len(cache.old)) * size).To(BeNumerically("<=", 16<<20))
		}
		Expect(cache.get(search(1), 0)).To(BeZero())
	},
		Entry("of bodies", keptReply{body: make([]byte, size)}),
		Entry("of expansions", keptReply{places: make([]graph.Place, size/4)}),
	)

	It("does not let one huge reply push out the others", func() {
		var cache replyCache
		cache.put(search(0), keptReply{body: make([]byte, 3<<20)})
		Expect(cache.get(search(0), 0)).To(BeZero())
	})
})
