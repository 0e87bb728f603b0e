package rest_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/test/property"
	"github.com/folioperms/folio-perms/test/seeded"
)

var _ = Describe("A random history of upgrades, renames, grants, set edits, deletes and purges", func() {
	It("leaves the service and a plain model in the same state after every step", func() {
		seeded.Check(120, func(t *rapid.T, g Gomega) { property.PlayHistory(t, g, serve(graph.New("diku")), 40) })
	})
})
