package tenant_test

import (
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"k8s.io/apimachinery/pkg/util/validation"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/test/seeded"
)

var _ = Describe("A tenant id", func() {
	const prefix = tenant.DefaultPrefix

	It("is refused by name, or has a legal namespace that leads back to it and so to no other id", func() {
		seeded.Check(1000, func(t *rapid.T, g Gomega) {
			id := tenant.ID(rapid.StringMatching(`[ab1_][ab1_A.-]{0,3}`).Draw(t, "id"))
			if err := prefix.Check(id); err != nil {
				g.Expect(err).To(MatchError(ContainSubstring(string(id))))
				return
			}
			g.Expect(validation.IsDNS1123Label(prefix.Namespace(id))).To(BeEmpty())
			back, ok := prefix.Tenant(prefix.Namespace(id))
			g.Expect(ok).To(BeTrue())
			g.Expect(back).To(Equal(id))
		})
	})

	It("may have underscores, and fill a namespace's 63 characters", func() {
		Expect(prefix.Namespace("cs00000int_0001")).To(Equal("folio-cs00000int-0001"))
		Expect(prefix.Check(tenant.ID(strings.Repeat("a", 57)))).To(Succeed())
		Expect(prefix.Check(tenant.ID(strings.Repeat("a", 58)))).NotTo(Succeed())
	})

	It("never stands for a namespace without the prefix", func() {
		_, ok := prefix.Tenant("kube-system")
		Expect(ok).To(BeFalse())
		Expect(tenant.Prefix("").Validate()).NotTo(Succeed())
	})
})
