package rest_test

import (
	"context"
	"net/http"
	"net/http/httptest"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/okapi"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/property"
	"github.com/folioperms/folio-perms/test/seeded"
)

// keptReplies returns the replies to the reads that a server keeps anything of.
func keptReplies(ctx context.Context, server http.Handler) (replies []string) {
	targets := []string{"/perms/permissions?includeDummy=true", "/perms/permissions?expanded=true", "/perms/permissions?memberOf=a"}
	for _, userID := range property.UserIDs {
		targets = append(targets, GrantsOf(userID)+"&expanded=true", GrantsOf(userID)+"&expanded=true&full=true", "/perms/permissions?ownedBy="+userID)
	}
	for _, target := range targets {
		request, reply := httptest.NewRequestWithContext(ctx, http.MethodGet, target, nil), httptest.NewRecorder()
		request.Header.Set(okapi.TenantHeader, property.Tenant)
		server.ServeHTTP(reply, request)
		replies = append(replies, target+": "+reply.Body.String())
	}
	return replies
}

var _ = Describe("A server that has answered before each random edit", func() {
	It("answers after it as one does that has just loaded the same records", func(ctx SpecContext) {
		seeded.Check(100, func(t *rapid.T, g Gomega) {
			tenant, naive := property.Graph(t)
			server := newServer(tenant)
			g.Expect(keptReplies(ctx, server)[0]).To(ContainSubstring("totalRecords"))
			for range 8 {
				property.Edit(t, tenant, naive)
				g.Expect(keptReplies(ctx, server)).To(Equal(keptReplies(ctx, newServer(tenant.Clone()))))
			}
		})
	})
})
