package rest_test

import (
	"fmt"
	"net/url"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/seeded"
)

var _ = Describe("A page of users by id", func() {
	It("is what a scan finds, with the same total", func() {
		api := Serve(sandbox.New(Graph(nil, make([]string, 700)...)))
		seeded.Check(60, func(t *rapid.T, g Gomega) {
			bound := strings.ToUpper(UserID(rapid.IntRange(0, 701).Draw(t, "bound")))
			where := rapid.SampledFrom([]string{"cql.allRecords=1", "id>" + bound, "id>=" + bound, "cql.allRecords=1 and id>" + bound[:34], `id>""`, "id>z"}).Draw(t, "where")
			page := fmt.Sprintf("/perms/users?offset=%d&limit=%d&query=", rapid.IntRange(0, 710).Draw(t, "offset"), rapid.IntRange(0, 400).Draw(t, "limit"))
			sort := rapid.SampledFrom([]string{"", " sortBy id", " sortBy id/sort.descending"}).Draw(t, "sort")

			g.Expect(api.Get(page + url.QueryEscape(where+sort))).To(Equal(api.Get(page + url.QueryEscape("("+where+") not userId==none"+sort))))
		})
	})
})
