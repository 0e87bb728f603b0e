package controlplane_test

import (
	"context"
	"fmt"
	"net"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/controlplane"
)

var _ = Describe("A reserved port", func() {
	// Linux draws from about 7,000 ports, so this many that are merely free would all but surely repeat.
	const many = 500

	reserve := func(ctx context.Context, preferred int) int {
		GinkgoHelper()
		port, err := controlplane.ReservePort(ctx, preferred)
		Expect(err).NotTo(HaveOccurred())
		return port
	}
	listen := func(ctx context.Context, port int) int {
		GinkgoHelper()
		listener, err := new(net.ListenConfig).Listen(ctx, "tcp", fmt.Sprint("127.0.0.1:", port))
		Expect(err).NotTo(HaveOccurred())
		DeferCleanup(listener.Close)
		return listener.Addr().(*net.TCPAddr).Port
	}

	It("goes neither to another reservation nor to a server that takes any port", func(ctx SpecContext) {
		ports := map[int]bool{}
		for range many / 2 {
			ports[reserve(ctx, 0)], ports[listen(ctx, 0)] = true, true
		}
		Expect(ports).To(HaveLen(many))
	})

	It("goes to the server that asks for it", func(ctx SpecContext) {
		port := reserve(ctx, 0)
		Expect(listen(ctx, port)).To(Equal(port))
	})

	It("is the preferred one, unless a server listens there", func(ctx SpecContext) {
		port := reserve(ctx, 0)
		Expect(reserve(ctx, port)).To(Equal(port))
		Expect(reserve(ctx, listen(ctx, port))).NotTo(BeElementOf(port, 0))
	})
})
