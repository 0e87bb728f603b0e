package cql_test

import (
	"context"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/cql"
)

// lasting returns a budget that runs out when it has been checked so often.
func lasting(checks int) *budget.Budget {
	return budget.New(func() error {
		if checks--; checks < 0 {
			return context.DeadlineExceeded
		}
		return nil
	})
}

var _ = Describe("A query whose budget runs out", func() {
	// Each would match, but only at the end of work that is far more than a few passes over the value.
	DescribeTable("stops inside one record", func(query, value string) {
		Expect(matches(query, value)).To(BeTrue())
		b := lasting(20)
		Expect(schema.Matcher(b, parse(query).Where)(value)).To(BeFalse())
		Expect(b.Err()).To(MatchError(context.DeadlineExceeded))
	},
		Entry("among many clauses", "f=("+strings.Repeat("x or ", 1000)+"b)", strings.Repeat("a ", 2000)+"b"),
		Entry("in a wildcard", "f==*"+strings.Repeat("a", 1000)+"b", strings.Repeat("a", 4000)+"b"),
		Entry("among words that are nowhere", `f any "`+strings.Repeat("x ", 1000)+`b"`, strings.Repeat("a ", 2000)+"b"),
		Entry("among words that must all be found", `f all "`+strings.Repeat("b ", 1000)+`"`, strings.Repeat("a ", 2000)+"b"),
		Entry("in a sequence of words", `f="`+strings.Repeat("a ", 200)+`b"`, strings.Repeat("a ", 2000)+"b"),
		Entry("while it splits a long value", "f=b", strings.Repeat("a ", 200_000)+"b"),
	)

	It("stops reading values to sort by", func() {
		records, read := slices.Repeat([]string{"a"}, 100_000), 0
		counting := cql.Schema[string]{"f": func(value string) (string, bool) { read++; return value, true }}
		Expect(counting.Sort(lasting(1), records, parse("f=* sortBy f").Sort)).To(MatchError(context.DeadlineExceeded))
		Expect(read).To(BeNumerically("<", len(records)))
	})
})
