package cql_test

import (
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/cql"
	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/usertext"
	"github.com/folioperms/folio-perms/test/seeded"
)

// A record is the value of its one field, f. The empty record lacks it.
var schema = cql.Schema[string]{"f": func(value string) (string, bool) { return value, value != "" }}

func parse(query string) cql.Query {
	parsed, err := cql.Parse(query)
	ExpectWithOffset(1, err).NotTo(HaveOccurred())
	return parsed
}

func matches(query, value string) bool {
	return schema.Matcher(budget.Unlimited(), parse(query).Where)(value)
}

// exercise takes a query as far as it goes. A refusal must be one for the caller.
func exercise(g Gomega, query, value string) {
	parsed, err := cql.Parse(query)
	if err != nil {
		g.Expect(fault.KindOf(err)).To(Equal(fault.Invalid))
		return
	}
	g.Expect(schema.Sort(budget.Unlimited(), []string{value, ""}, parsed.Sort)).To(Succeed())
	byPrefix := cql.Index[string](func(c *cql.Clause) ([]string, bool) {
		prefix, _ := c.Prefix()
		if strings.HasPrefix(usertext.Fold(value), prefix) {
			return []string{value}, c.Field == "f"
		}
		return nil, c.Field == "f"
	})
	if candidates, narrowed := byPrefix.Narrow(parsed.Where); schema.Matcher(budget.Unlimited(), parsed.Where)(value) && narrowed {
		g.Expect(candidates).NotTo(BeEmpty(), "the index misses a match")
	}
}

func FuzzQuery(f *testing.F) {
	for _, query := range []string{`f=="a*b?\*"`, `(f=a or f any "b c") not f==(x or y) sortBy f/sort.descending`, `f==/respectCase É`, `(f=="A"))"`, `cql.allRecords=1`} {
		f.Add(query, "a.b-c É")
	}
	f.Fuzz(func(t *testing.T, query, value string) { exercise(NewWithT(t), query, strings.ToValidUTF8(value, "")) })
}

var _ = Describe("CQL", func() {
	DescribeTable("matches", func(query, value string, want bool) { Expect(matches(query, value)).To(Equal(want)) },
		EntryDescription("%s on %q: %t"),
		Entry(nil, `f==cafe`, "Café", true),
		Entry(nil, `f==/respectCase cafe`, "Cafe", false),
		Entry(nil, `f==caf`, "cafe", false),
		Entry(nil, `f==c?f*`, "cafe", true),
		Entry(nil, `f=="a\*"`, "ab", false),
		Entry(nil, `f=="a\*"`, "a*", true),
		Entry(nil, `f=="SYS#mod-b-2.0.0#/b*#[GET, PUT]"`, "SYS#mod-b-2.0.0#/b*#[GET, PUT]", true),
		Entry(nil, `f==two words`, "Two words", true),
		Entry(nil, `f<>a`, "b", true),
		Entry(nil, `f<>a`, "", false),
		Entry(nil, `f>a and f<=B`, "b", true),
		Entry(nil, `f<b`, "b", false),
		Entry(nil, `f="check out"`, "Can check out items", true),
		Entry(nil, `f="out check"`, "Can check out items", false),
		Entry(nil, `f all "out check"`, "Can check out items", true),
		Entry(nil, `f any "in out"`, "Can check out items", true),
		Entry(nil, `f=loans`, "circulation.loans.get", false),
		Entry(nil, `f=loans.*`, "loans.get", true),
		Entry(nil, `f=desk`, "front-desk", true),
		Entry(nil, `f=users`, "for mod-users-19.3.0", true),
		Entry(nil, `f=a.b`, `["a.b", "c"]`, true),
		Entry(nil, `f==[]`, `[]`, true),
		Entry(nil, `f=""`, "", false),
		Entry(nil, `f=*`, "", true),
		Entry(nil, `other==a`, "a", false),
		Entry(nil, `cql.allRecords=1 not f==a*`, "b", true),
		Entry(nil, `f==a or f==b and f==c`, "a", false),
		Entry(nil, `f==(a or b)`, "b", true),
		Entry(nil, `(f=="A")or(f=="B"))"`, "b", true),
	)

	DescribeTable("refuses, naming the cause", func(query, cause string) {
		Expect(cql.Parse(query)).Error().To(MatchError(ContainSubstring(cause)))
	},
		Entry("a term alone", "loans", "a relation"),
		Entry("an open quote", `f=="a`, "a closing quote"),
		Entry("an open parenthesis", "(f==a", "closing parenthesis"),
		Entry("a dangling operator", "f==a and", "a field name"),
		Entry("an unknown modifier", "f==/fuzzy a", "respectCase"),
		Entry("101 levels", strings.Repeat("(", 101)+"f==a"+strings.Repeat(")", 101), "nesting is 100"),
		Entry("too long a query", "f=="+strings.Repeat("a", cql.MaxLength), "query length"),
	)

	It("takes 100 levels", func() {
		Expect(matches(strings.Repeat("(", 100)+"f==a"+strings.Repeat(")", 100), "a")).To(BeTrue())
	})

	It("sorts without case, with absent values last", func() {
		values := []string{"b", "", "C", "a"}
		Expect(schema.Sort(budget.Unlimited(), values, parse("f=* sortBy f").Sort)).To(Succeed())
		Expect(values).To(Equal([]string{"a", "b", "C", ""}))
	})

	It("does not backtrack exponentially", func() {
		Expect(matches("f=="+strings.Repeat("*a", 200)+"b", strings.Repeat("a", 1000))).To(BeFalse())
	})

	It("matches wildcards as a regular expression does", func() {
		seeded.Check(1000, func(t *rapid.T, g Gomega) {
			term, value := rapid.StringMatching(`[abж*?]{1,6}`).Draw(t, "term"), rapid.StringMatching(`[abж]{1,6}`).Draw(t, "value")
			expression := regexp.MustCompile("^" + strings.NewReplacer("*", ".*", "?", ".").Replace(term) + "$")
			g.Expect(matches("f=="+term, value)).To(Equal(expression.MatchString(value)))
		})
	})

	It("takes an escaped text as just that text", func() {
		seeded.Check(300, func(t *rapid.T, g Gomega) {
			value := rapid.StringMatching(`[a*?"\\^() ]{1,8}`).Draw(t, "value")
			query := `f=="` + cql.Escape(value) + `"`
			g.Expect(matches(query, value)).To(BeTrue())
			g.Expect(matches(query, value+"a")).To(BeFalse())
		})
	})

	It("never panics", func() {
		piece := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{
			"f", "==", "=", "<>", "<", "(", ")", `"`, `\`, "*", "?", "/", " ", " and ", " or ", " not ", " sortBy ", " any ", "respectCase", "é", "\xff", "f==a",
		}))
		seeded.Check(5000, func(t *rapid.T, g Gomega) {
			exercise(g, strings.Join(rapid.SliceOfN(piece, 0, 12).Draw(t, "query"), ""), rapid.String().Draw(t, "value"))
		})
	})
})
