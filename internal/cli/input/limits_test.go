package input_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/input"
	. "github.com/folioperms/folio-perms/test/fixture"
)

// endless is a stream that counts what was taken from it.
type endless struct{ taken int }

func (e *endless) Read(into []byte) (int, error) {
	e.taken += len(into)
	return len(into), nil
}

func aliasesOfAliases() string {
	bomb := "a0: &a0 [x, x]\n"
	for i := 1; i < 40; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i, i-1)
	}
	return bomb
}

var _ = Describe("The limits", func() {
	It("take a stream of exactly the limit, and refuse one more byte", func() {
		full := strings.Repeat("0123456789abcdef", int(input.MiB)/16)
		Expect(string(Must(input.ReadPath("-", strings.NewReader(full), input.MiB)).Content)).To(Equal(full))
		Expect(input.ReadPath("-", strings.NewReader(full+"x"), input.MiB)).Error().To(MatchError("<stdin> is past the limit of 1 MiB"))
	})

	It("stop reading an endless stream", func() {
		var stream endless
		Expect(input.ReadPath("-", &stream, 4*input.MiB)).Error().To(MatchError("<stdin> is past the limit of 4 MiB"))
		Expect(stream.taken).To(BeNumerically("<=", 5*input.MiB))
	})

	It("hold for a folder's files together", func() {
		large := File("b.json", "")
		Expect(os.Truncate(large, int64(input.MaxTotal))).To(Succeed())
		Expect(input.NewReader(nil, input.MaxTotal).Files([]string{File("a.json", "{}"), filepath.Dir(large)})).Error().
			To(MatchError(large + " takes the input past the limit of 256 MiB in all"))
	})

	It("refuse a device in a folder, unread", func() {
		folder := GinkgoT().TempDir()
		Expect(os.Symlink(os.DevNull, filepath.Join(folder, "a.yaml"))).To(Succeed())
		Expect(input.FilesIn(folder)).Error().To(MatchError(HaveSuffix("a.yaml is not a regular file")))
	})

	DescribeTable("refuse what would take too much to hold", func(content func() string, message string) {
		Expect(input.Documents("f", []byte(content()))).Error().To(MatchError(ContainSubstring(message)))
	},
		Entry("aliases of aliases", aliasesOfAliases, "f:1: the YAML document, with any aliases written out, is past the limit of 8 MiB or 500000 values"),
		Entry("aliases of a long text", func() string {
			return "a: &a " + strings.Repeat("x", 1<<16) + "\nb: [" + strings.Repeat("*a,", 200) + "]"
		}, "aliases written out"),
		Entry("an alias of itself", literally("a: &a [*a]"), "limit on nesting of 200"),
		Entry("a long YAML document", func() string { return "a: b\n---\n" + strings.Repeat("- a\n", 3<<20) }, "f:2: the YAML document is past the limit of 8 MiB"),
		Entry("deep JSON", literally(strings.Repeat(`{"a":`, 300)), "limit on nesting of 200"),
		Entry("countless objects", func() string { return strings.Repeat("{}", 1_000_001) }, "past the limit of 1000000 objects"),
	)

	It("leave ordinary aliases alone", func() {
		Expect(input.Documents("f", []byte("a: &names [x]\nb: *names"))).To(HaveExactElements(HaveField("JSON", MatchJSON(`{"a": ["x"], "b": ["x"]}`))))
	})

	It("hold for each YAML document, not for a file of many", func() {
		documents := Must(input.Documents("f", []byte(strings.Repeat("---\na: "+strings.Repeat("x", 1<<20)+"\n", 9))))
		Expect(documents).To(HaveLen(9))
		Expect(documents[8].At("a").Line).To(Equal(18))
	})
})
