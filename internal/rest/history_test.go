package rest_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/property"
	"github.com/folioperms/folio-perms/test/seeded"
)

var _ = Describe("A random history of upgrades, renames, grants, set edits, deletes and purges", func() {
	It("leaves the service and a plain model in the same state after every step", func(ctx SpecContext) {
		seeded.Check(200, func(t *rapid.T, g Gomega) {
			box := sandbox.New(graph.New("diku"))
			property.PlayHistory(t, g, Serve(box), func() { Must(box.Reconcile(ctx)) }, 40)
		})
	})
})
