package ownership_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/test/property"
	"github.com/folioperms/folio-perms/test/seeded"
)

var _ = Describe("Random histories of calls, installs, rollbacks, purges, exports, marks, syncs and prunes", func() {
	It("keep the three laws", func() {
		seeded.Check(150, func(t *rapid.T, _ Gomega) { property.PlayGitHistory(t, property.NewMemory(), 30) })
	})
})
