package input_test

import (
	"time"
	_ "time/tzdata"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/input"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("A date", func() {
	zone := func(name string) *time.Location { return Must(time.LoadLocation(name)) }

	DescribeTable("covers its whole day in the caller's zone", func(text, place, start, end string) {
		Expect(Must(input.Start(text, zone(place))).Format(time.RFC3339)).To(Equal(start))
		Expect(Must(input.End(text, zone(place))).Format(time.RFC3339)).To(Equal(end))
	},
		Entry(nil, "2027-05-14", "America/Chicago", "2027-05-14T05:00:00Z", "2027-05-15T05:00:00Z"),
		Entry(nil, " 14 May 2027", "Asia/Tokyo", "2027-05-13T15:00:00Z", "2027-05-14T15:00:00Z"),
		Entry("that has 23 hours", "2027/3/28", "Europe/Berlin", "2027-03-27T23:00:00Z", "2027-03-28T22:00:00Z"),
		Entry("that has no midnight", "2022-09-11", "America/Santiago", "2022-09-11T04:00:00Z", "2022-09-12T03:00:00Z"),
		Entry("unless it has a time", "2027-05-14 17:00", "Europe/Berlin", "2027-05-14T15:00:00Z", "2027-05-14T15:00:00Z"),
		Entry("and a zone", "2027-05-14T17:00:00-04:00", "Europe/Berlin", "2027-05-14T21:00:00Z", "2027-05-14T21:00:00Z"),
	)

	DescribeTable("is refused", func(text, cause string) {
		Expect(input.End(text, time.UTC)).Error().To(MatchError(ContainSubstring(cause)))
	}, Entry(nil, "03/04/2027", "ambiguous"), Entry(nil, "3.4.27", "ambiguous"), Entry(nil, "2027-02-30", "no date"), Entry(nil, "46521", "no date"), Entry(nil, "0001-01-01", "no date"))

	It("may be a number of the calendar's days after another", func() {
		berlin := zone("Europe/Berlin")
		start := Must(input.Start("2027-03-20", berlin))

		Expect(input.After(start, "2w", berlin)).To(Equal(Must(input.Start("2027-04-03", berlin))))
		Expect(input.After(start, "30", berlin)).Error().To(MatchError(ContainSubstring("as in 30d")))
	})
})
