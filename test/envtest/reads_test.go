package envtest_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/okapi"
	. "github.com/folioperms/folio-perms/test/fixture"
)

func readsInFlight() (float64, error) {
	return Metric(replica.options.MetricsListen, "folio_perms_reads_in_flight")
}

var _ = Describe("A grant, a read and another tenant's revocation", func() {
	var busy, other library
	BeforeEach(func() {
		busy, other = newLibrary(), newLibrary()
		// Members that nothing defines are dummies, which cost the API server nothing.
		members := make([]string, 2000)
		for i := range members {
			members[i] = fmt.Sprint("item.", i, ".", strings.Repeat("x", 200))
		}
		sets := []string{"desk"}
		for i := range 2 {
			sets = append(sets, fmt.Sprint("set.", i, " > ", strings.Join(members, " ")))
		}
		busy.Install("mod-a-1.0.0", sets...)
		busy.CreateUser(ann)
		other.PutSet("desk")
		other.CreateUser(ann, "desk")
	})
	AfterEach(func() { Eventually(readsInFlight).Should(BeZero()) })

	work := func() {
		GinkgoHelper()
		Expect(busy.TryGrant(ann, "desk")).To(Answer(http.StatusOK))
		Expect(busy.Held(ann)).To(ConsistOf("desk"))
		Expect(other.TryRevoke(ann, "desk")).To(Answer(http.StatusNoContent))
		Expect(other.Held(ann)).To(BeEmpty())
	}

	It("finish while a hostile query is still running", func(ctx SpecContext) {
		target := "/perms/permissions?query=" + url.QueryEscape("subPermissions=("+strings.Repeat("item or ", 7999)+"item)")
		// On a slow machine the query may reach its time limit first, so one round in which it does not is enough.
		Eventually(func(g Gomega) {
			g.Eventually(readsInFlight).Should(BeZero())
			asking, leave := context.WithCancel(ctx)
			defer leave()
			ended := make(chan error, 1)
			go func() {
				_, err := busy.API.API.Call(asking, http.MethodGet, target, nil)
				ended <- err
			}()
			g.Eventually(readsInFlight).Should(BeEquivalentTo(1))
			work()
			stillRunning := Must(readsInFlight()) > 0
			leave()
			outcome := <-ended

			Expect(busy.TryRevoke(ann, "desk")).To(Answer(http.StatusNoContent))
			Expect(other.TryGrant(ann, "desk")).To(Answer(http.StatusOK))
			g.Expect(stillRunning).To(BeTrue())
			g.Expect(outcome).To(MatchError(context.Canceled))
		}).Should(Succeed())
	})

	It("finish while a download is stalled, which then ends as it began", func(ctx SpecContext) {
		// Each of these sets shows both large ones in full, which is far more than the sockets hold.
		for i := range 40 {
			busy.PutSet(fmt.Sprint("both.", i), "set.0", "set.1")
		}
		const target = "/perms/permissions?limit=100000&expandSubs=true"
		before := busy.Get(target)
		Eventually(readsInFlight).Should(BeZero())

		request := Must(http.NewRequestWithContext(ctx, http.MethodGet, busy.URL+target, nil))
		request.Header.Set(okapi.TenantHeader, busy.Tenant)
		stalled, err := http.DefaultClient.Do(request)
		Expect(err).NotTo(HaveOccurred())
		defer func() { Expect(stalled.Body.Close()).To(Succeed()) }()

		work()
		Eventually(readsInFlight).Should(BeEquivalentTo(1))
		Expect(bytes.Equal(Must(io.ReadAll(stalled.Body)), before)).To(BeTrue(), "the download shows nothing of the grant")
		Expect(bytes.Equal(busy.Get(target), before)).To(BeFalse(), "the next one does")
	})
})
