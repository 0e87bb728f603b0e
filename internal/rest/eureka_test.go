package rest_test

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("The tools that move 100,000 users to Eureka", Ordered, func() {
	const users, staff, roles = 100_000, 5_000, 50
	var api API
	BeforeAll(func() {
		sets := numbered("item.", 3_000)
		for role := range roles {
			sets = append(sets, fmt.Sprintf("role.%d > %s", role, strings.Join(sets[60*role:60*role+60], " ")))
		}
		grants := make([]string, users)
		for i := range staff {
			grants[i*(users/staff)] = fmt.Sprint("role.", i%roles)
		}
		api = serve(Graph(sets, grants...))
	})

	DescribeTable("get every set on one page, and then its holders fifty at a time", func(expanded bool) {
		all := api.Permissions(fmt.Sprint("query=cql.allRecords=1&limit=100000&offset=0&expanded=", expanded))
		Expect(all).To(HaveLen(3_000 + roles))
		found := 0
		for _, p := range all {
			for ids := range slices.Chunk(p.GrantedTo, 50) {
				holders := api.Users("limit=500&query=" + url.QueryEscape(`id==("`+strings.Join(ids, `" or "`)+`")`))
				Expect(holders).To(HaveEach(HaveField("Permissions", HaveExactElements(p.PermissionName))))
				found += len(holders)
			}
		}
		Expect(found).To(Equal(staff))
	}, Entry(nil, false), Entry(nil, true))

	It("get all who are granted anything on one page, and what each holds", func() {
		granted := api.Users("limit=99999&query=" + url.QueryEscape("id=* NOT permissions==[]"))
		Expect(granted).To(HaveLen(staff))
		for _, u := range granted {
			Expect(api.Held(u.UserID)).To(HaveLen(61))
		}
	})
})
