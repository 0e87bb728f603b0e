package cli_test

import (
	"os"
	"path/filepath"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
)

const template = `{
  "id": "${artifactId}-${version}",
  "provides": [{"handlers": [
    {"methods": ["GET", "PUT"], "pathPattern": "/b/{id}", "modulePermissions": ["users.item.get"]},
    {"methods": ["GET"], "pathPattern": "/b", "modulePermissions": []}
  ]}],
  "permissionSets": [{"permissionName": "b.all", "description": "", "replaces": ["b"]}]
}`

var _ = Describe("convert", func() {
	It("adds Okapi's SYS# sets to a descriptor's own", func(ctx SpecContext) {
		Expect(Run(ctx, template, "convert", "-", "--module-id", "mod-b-2.0.0", "--tenant", "east_side").Succeeded()).To(Equal(`apiVersion: perms.folio.org/v1alpha1
kind: PermissionModule
metadata:
  name: mod-b
  namespace: folio-east-side
spec:
  moduleName: mod-b
  moduleVersion: 2.0.0
  permissions:
    - permissionName: b.all
      description: ""
      replaces:
        - b
    - permissionName: "SYS#mod-b-2.0.0#/b/{id}#[GET, PUT]"
      displayName: "System generated: SYS#mod-b-2.0.0#/b/{id}#[GET, PUT]"
      description: System generated permission set
      subPermissions:
        - users.item.get
`))
	})

	It("names a Stripes package as Okapi knows it, and takes a boolean in quotes", func(ctx SpecContext) {
		const file = `{"name": "@folio/tags", "version": "10.0.0", "stripes": {"permissionSets": [{"permissionName": "ui-tags.view", "visible": "true"}]}}`
		Expect(Run(ctx, file, "convert", "-").Succeeded()).To(HaveSuffix(
			"moduleName: folio_tags\n  moduleVersion: 10.0.0\n  permissions:\n    - permissionName: ui-tags.view\n      visible: true\n"))
	})

	DescribeTable("prints nothing, and names the cause", func(ctx SpecContext, content, cause string) {
		result := Run(ctx, content, "convert", "-")
		Expect(result).To(And(HaveField("Code", 2), HaveField("Out", ""), HaveField("Err", ContainSubstring(cause))))
	},
		Entry("of a placeholder", template, "is a placeholder: pass --module-id"),
		Entry("of some other JSON", `{"name": "left-pad"}`, "not a module descriptor"),
		Entry("of Okapi's install.json", `[{"id": "mod-a-1.0.0", "action": "enable"}]`, "not a module descriptor"),
		Entry("of a list in the wrong case", `{"id": "m-1", "provides": [], "permissionsets": []}`, `must be spelt "permissionSets"`),
		Entry("of a wrong type", `{"moduleId": "m-1", "perms": [{"permissionName": "a", "visible": "maybe"}]}`, "visible: expected true or false"),
		Entry("of a bad module after a good one", `{"moduleId": "m-1"}`+"\n"+`{"moduleId": "n-1", "perms": [{}]}`, "<stdin>:2: permissionName"),
	)

	It("refuses a large file by its size", func(ctx SpecContext) {
		file := File("dump.json", "")
		Expect(os.Truncate(file, 25_000_000)).To(Succeed())
		Expect(Run(ctx, "", "convert", file)).To(Equal(Result{Code: 2, Err: "error: " + file + " is past the limit of 8 MiB\n"}))
	})

	DescribeTable("reads real modules into what lint finds no error in", func(ctx SpecContext, folder string) {
		files := Must(os.ReadDir(Corpus(folder)))
		result := Run(ctx, Run(ctx, "", "convert", Corpus(folder)).Succeeded(), "lint", "-", "-o", "json")
		Expect(result.Succeeded()).To(MatchRegexp(`"checked": %d,\s+"errors": 0,`, len(files)))
	}, Entry(nil, "platform"), Entry(nil, "with-system"))

	It("makes of real descriptors and packages what Okapi sends for them", func(ctx SpecContext) {
		files := Must(filepath.Glob(Corpus("raw", "*", "*.json")))
		Expect(files).NotTo(BeEmpty())
		for _, file := range files {
			id, args := filepath.Base(filepath.Dir(file)), []string{"convert", file}
			if name, stripes := strings.CutPrefix(id, "ui-"); stripes {
				id = "folio_" + name
			} else {
				args = append(args, "--module-id", id)
			}
			converted := Run(ctx, "", args...).Succeeded()
			Run(ctx, converted, "lint", "-").Succeeded()
			for _, sent := range []string{Corpus("with-system", id+".json"), Corpus("platform", id+".json")} {
				if _, err := os.Stat(sent); err == nil {
					Expect(converted).To(Equal(Run(ctx, "", "convert", sent).Succeeded()))
					break
				}
			}
		}
	})
})
