package objectname_test

import (
	"strings"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/test/seeded"
)

func expectLegalNames(g Gomega, key string) {
	first, second := objectname.For(key, 0), objectname.For(key, 1)
	g.Expect(objectname.For(first, 0)).To(Equal(first), "a legal name is its own")
	g.Expect(objectname.For(second, 0)).To(Equal(second))
	g.Expect(second).NotTo(Equal(first))
	g.Expect(objectname.For(key+"X", 0)).NotTo(Equal(first))
}

func FuzzObjectName(f *testing.F) {
	for _, key := range []string{"", "a.b", "SYS#mod-b-2.0.0#/b/{id}#[GET, PUT]", "図書館", "-.-", strings.Repeat("a-", 200)} {
		f.Add(key)
	}
	f.Fuzz(func(t *testing.T, key string) { expectLegalNames(NewWithT(t), key) })
}

var _ = Describe("An object's name", func() {
	It("is legal for any key", func() {
		seeded.Check(500, func(t *rapid.T, g Gomega) { expectLegalNames(g, rapid.String().Draw(t, "key")) })
	})

	It("is the key if that is legal, and otherwise the same slug and hash in every release", func() {
		Expect(objectname.For("users.item.get", 0)).To(Equal("users.item.get"))
		Expect(objectname.For("ui-orders.order.exportCSV", 0)).To(Equal("ui-orders-order-exportcsv-8ea28a4560"))
	})

	It("is the next of its series when that is held", func() {
		Expect(objectname.Free("a", func(name string) bool { return name == "a" })).To(Equal(objectname.For("a", 1)))
	})
})
