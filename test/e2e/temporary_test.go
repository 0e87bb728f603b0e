package e2e_test

import (
	"context"
	"net/http"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("A temporary grant on two replicas, with the API server stopped,", func() {
	It("counts in every read that ends before its end, and in none that begins after it", func() {
		_, apis := startPair()
		apis[0].PutSet("desk")
		apis[0].CreateUser(ann)
		until := time.Now().Add(15 * time.Second).Truncate(time.Second)
		Expect(apis[0].TryGrantFor(ann, "desk", time.Time{}, until)).To(Answer(http.StatusNoContent))
		Expect(plane.StopAPIServer()).To(Succeed())
		DeferCleanup(func() { Expect(plane.StartAPIServer(context.Background())).To(Succeed()) })

		InParallel(len(apis), func(i int) {
			Expect(apis[i].Held(ann)).To(ConsistOf("desk"))
			Eventually(func() bool {
				began := time.Now()
				held, ended := apis[i].Held(ann), time.Now()
				if len(held) > 0 {
					Expect(began).To(BeTemporally("<", until))
				} else {
					Expect(ended).To(BeTemporally(">=", until))
				}
				return len(held) == 0
			}).WithPolling(5 * time.Millisecond).Should(BeTrue())
		})
	})
})
