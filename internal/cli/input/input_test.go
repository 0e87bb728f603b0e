package input_test

import (
	"os"
	"path/filepath"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/unicode"

	"github.com/folioperms/folio-perms/internal/cli/input"
	. "github.com/folioperms/folio-perms/test/fixture"
)

const (
	first  = `{"kind": "A", "title": "Café"}`
	second = `{"kind": "B"}`
	clean  = "kind: A\ntitle: Café\n---\nkind: B\n"
)

func utf16(order unicode.Endianness, mark unicode.BOMPolicy) func() string {
	return func() string { return Must(unicode.UTF16(order, mark).NewEncoder().String(clean)) }
}

func literally(content string) func() string { return func() string { return content } }

var _ = Describe("A file", func() {
	DescribeTable("gives the same documents however it was saved", func(content func() string) {
		Expect(input.Documents("f", []byte(content()))).To(HaveExactElements(HaveField("JSON", MatchJSON(first)), HaveField("JSON", MatchJSON(second))))
	},
		Entry("clean", literally(clean)),
		Entry("with a byte-order mark", literally("\uFEFF"+clean)),
		Entry("with CRLF", literally(strings.ReplaceAll(clean, "\n", "\r\n"))),
		Entry("as UTF-16", utf16(unicode.LittleEndian, unicode.UseBOM)),
		Entry("as UTF-16, big-endian and unmarked", utf16(unicode.BigEndian, unicode.IgnoreBOM)),
		Entry("with empty documents", literally("---\n# nothing\n---\n"+clean+"---\n")),
		Entry("with a directive", literally("%YAML 1.1\n---\n"+clean)),
		Entry("as a List", literally("kind: List\nitems:\n- "+first+"\n- "+second)),
		Entry("as a JSON array", literally("["+first+",\n\t"+second+"]")),
		Entry("as JSON values in a row", literally(first+"\n"+second)),
		Entry("as JSON between YAML's separators", literally(first+"\n---\n"+second)),
	)

	DescribeTable("is refused with the line and the cause", func(content, message string) {
		Expect(input.Documents("f", []byte(content))).Error().To(MatchError(HavePrefix(message)))
	},
		Entry("in a legacy code page", "kind: A\ntitle: Caf\xe9", "f:2: byte 0xE9 is not UTF-8"),
		Entry("with a forgotten separator", "kind: A\nkind: B", `f:2: key "kind" is repeated`),
		Entry("with a trailing comma in JSON", "{\"kind\": \"A\",\n}", "f:2: malformed JSON"),
		Entry("with a tab for an indent", "spec:\n\tname: a", "f:2: malformed YAML"),
		Entry("with a fault in a later document", "a: b\n---\nspec:\n\tname: a", "f:4: malformed YAML"),
		Entry("with JSON that is cut short", "{\"a\":\n[1,", "f:2: malformed JSON: unexpected EOF"),
		Entry("with a missing comma in JSON", "{\"a\": 1\n\n\"b\": 2}", "f:3: malformed JSON"),
		Entry("with a comma between JSON values", "{\"a\": 1},\n{}", "f:1: malformed JSON"),
		Entry("with only a word", "hello", "f:1: expected an object"),
	)

	It("knows the line of each field, in YAML and in JSON", func() {
		Expect(Must(input.Documents("f", []byte("---\nspec:\n  names:\n    - a\n    - b\n")))[0].At("spec.names[1]").Line).To(Equal(5))
		Expect(Must(input.Documents("f", []byte("{\"spec\":\n{\"names\": [\"a\",\n\"b\"]}}")))[0].At("spec.names[1]").Line).To(Equal(3))
	})

	It("is found in folders at any depth, once, unless it is hidden or of another type", func() {
		root := GinkgoT().TempDir()
		for _, name := range []string{"a.yaml", "deep/b.JSON", "README.md", ".git/c.yaml"} {
			Expect(os.MkdirAll(filepath.Dir(filepath.Join(root, name)), 0o700)).To(Succeed())
			Expect(os.WriteFile(filepath.Join(root, name), []byte(name), 0o600)).To(Succeed())
		}
		Expect(input.NewReader(strings.NewReader("piped"), input.MiB).Files([]string{root, filepath.Join(root, "a.yaml"), "-"})).To(HaveExactElements(
			HaveField("Content", BeEquivalentTo("a.yaml")), HaveField("Content", BeEquivalentTo("deep/b.JSON")), HaveField("Content", BeEquivalentTo("piped"))))
	})
})
