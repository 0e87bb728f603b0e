package e2e_test

import (
	"io"
	"net"
	"net/http"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/rest"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

var _ = Describe("A replica's limits", func() {
	var r *replica
	var api API
	BeforeEach(func() {
		r = startReplica()
		api = NewAPI(r.URL, NewTenantID()).Enable()
	})

	It("refuse the write that is one too many, and go on reading", func() {
		open, answered := make(chan struct{}), make(chan harness.Reply, rest.MaxWritesInFlight+1)
		r.proxy.SetGate(func(harness.Write) error { <-open; return nil })
		InParallel(cap(answered)+1, func(i int) {
			if i > 0 {
				answered <- api.TryCreateUser(UserID(i))
				return
			}
			defer close(open)
			Eventually(answered).Should(Receive(Answer(http.StatusServiceUnavailable, "limit of 512 writes in flight")))
			Expect(api.Users("")).To(BeEmpty())
		})
		Expect(api.Users("limit=1000")).To(HaveLen(rest.MaxWritesInFlight))
	})

	It("end a request that stops in its headers or in its body", func(ctx SpecContext) {
		const head = "POST /perms/users HTTP/1.1\r\nHost: a\r\nX-Okapi-Tenant: diku\r\nContent-Length: 100\r\n"
		stalled, replies := []string{head, head + "\r\n{"}, make([]string, 2)
		InParallel(len(stalled), func(i int) {
			conn := Must(new(net.Dialer).DialContext(ctx, "tcp", strings.TrimPrefix(r.URL, "http://")))
			Must(io.WriteString(conn, stalled[i]))
			replies[i] = string(Must(io.ReadAll(conn)))
			Expect(conn.Close()).To(Succeed())
		})
		Expect(replies).To(HaveExactElements(BeEmpty(), And(HavePrefix("HTTP/1.1 408"), ContainSubstring("time limit of 30s"))))
	})
})
