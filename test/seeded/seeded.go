// Package seeded runs a property on the same random cases each time. It links nothing of the product, so fuzz targets can sit beside it.
package seeded

import (
	"flag"
	"strconv"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/gomega"
	"pgregory.net/rapid"
)

// Check tries a property on so many cases, which are the same each time unless -rapid.seed is given.
func Check(cases int, holds func(*rapid.T, gomega.Gomega)) {
	ginkgo.GinkgoHelper()
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		gomega.Expect(flag.Set("rapid.seed", "1")).To(gomega.Succeed())
	}
	gomega.Expect(flag.Set("rapid.checks", strconv.Itoa(cases))).To(gomega.Succeed())
	gomega.Expect(flag.Set("rapid.nofailfile", "true")).To(gomega.Succeed())
	rapid.Check(ginkgo.GinkgoT(), func(t *rapid.T) {
		holds(t, gomega.NewGomega(func(message string, _ ...int) { t.Fatal(message) }))
	})
}
