package cli_test

import (
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/lint"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("lint", func() {
	// Each manifest here takes five lines, and its spec is the last.
	DescribeTable("fails, with the file and the line", func(ctx SpecContext, content, finding string) {
		result := Run(ctx, content, "lint", "-")
		Expect(result.Out).To(HavePrefix("<stdin>:" + finding))
		Expect(result.Code).To(Equal(1))
	},
		Entry("on a CEL rule", UserManifest("ann", "ann"), `5: error: spec.userId: Invalid value: "ann": must be a UUID`),
		Entry("on a wrong type", Manifest("Permission", "name: a", "subPermissions: [no]"), "5: error: spec.subPermissions[0]: Invalid value"),
		Entry("on a limit", Manifest("Permission", "name: a", "displayName: "+strings.Repeat("a", 2049)), "5: error: spec.displayName: Too long"),
		Entry("on a required field", Manifest("PermissionUser", "name: a", ""), "5: error: spec.userId: Required value"),
		Entry("on a misspelt field", Manifest("Permission", "name: a", "subpermissions: []"), "5: error: spec.subpermissions: unknown field"),
		Entry("on an illegal object name", SetManifest("Desk"), "4: error: metadata.name: Invalid value"),
		Entry("on a misspelt kind", Manifest("Permissions", "name: a", ""), `3: error: kind "Permissions"`),
		Entry("on another API version", strings.Replace(SetManifest("a"), "v1alpha1", "v1", 1), "2: error: apiVersion must be"),
		Entry("on a namespace that is no tenant's", Manifest("Permission", "name: a, namespace: default", ""), "4: error: namespace default"),
		Entry("on broken YAML", "a: b\n c: d", "2: error: malformed YAML"),
		Entry("on a name twice", SetManifest("a")+Manifest("Permission", "name: b", "permissionName: a"), "10: error: duplicate: the Permission at <stdin>:2"),
		Entry("on a user twice, in either case",
			UserManifest("a", "abcdef00-0000-4000-8000-000000000000")+UserManifest("b", "ABCDEF00-0000-4000-8000-000000000000"), "10: error: duplicate"),
		Entry("on an object twice", UserManifest("a", UserID(1))+UserManifest("a", UserID(2)), "9: error: duplicate"),
		Entry("on a module that lists a set's name",
			SetManifest("a")+Manifest("PermissionModule", "name: m", "moduleName: m, permissions: [\n  {permissionName: b},\n  {permissionName: a}]"),
			`12: error: module "m" collides: permission "a" is a set that people made`),
	)

	DescribeTable("warns, and fails only with --strict", func(ctx SpecContext, content, finding string) {
		Expect(Run(ctx, content, "lint", "-").Succeeded()).To(Equal("<stdin>:" + finding + "\n"))
		Expect(Run(ctx, content, "lint", "--strict", "-").Code).To(Equal(1))
	},
		Entry("of a slip", SetManifest("front-desk")+UserManifest("a", UserID(1), "fornt-desk"), `10: warning: "fornt-desk" is undefined; did you mean "front-desk"?`),
		Entry("of a mark that does not count", Manifest("Permission", `name: a, annotations: {perms.folio.org/read-only: "True"}`, ""),
			`4: warning: perms.folio.org/read-only counts only if it is "true", not "True"`),
		Entry("of an undefined name", SetManifest("a", "b"), `5: warning: "b" is undefined`),
		Entry("of a deprecated name", Manifest("Permission", "name: old", "deprecated: true, replacedBy: [new]")+SetManifest("a", "old"),
			`10: warning: "old" is deprecated; did you mean "new"?`),
		Entry("of a cycle, once", SetManifest("a", "b")+SetManifest("b", "a"), `5: warning: cycle: "a" → "b" → "a"`),
	)

	It("passes over another group's kind of the same name", func(ctx SpecContext) {
		Run(ctx, SetManifest("a")+"---\napiVersion: rabbitmq.com/v1beta1\nkind: Permission\nspec: {vhost: a}\n", "lint", "--strict", "-").Succeeded()
	})

	It("keeps tenants apart, and passes over other kinds", func(ctx SpecContext) {
		content := Manifest("Permission", "name: a, namespace: folio-one", "") + Manifest("Permission", "name: a, namespace: folio-two", "") +
			"---\n{apiVersion: v1, kind: Namespace}"
		Expect(Decode[lint.Report]([]byte(Run(ctx, content, "lint", "-", "-o", "json").Succeeded()))).To(Equal(lint.Report{Checked: 2, Findings: lint.Findings{}}))
	})

	It("passes the examples", func(ctx SpecContext) {
		Expect(Run(ctx, "", "lint", "--strict", "../../examples").Succeeded()).To(BeEmpty())
	})

	DescribeTable("exits with 2 when it has nothing to check", func(ctx SpecContext, path, cause string) {
		result := Run(ctx, "", "lint", path)
		Expect(result.Err).To(ContainSubstring(cause))
		Expect(result.Code).To(Equal(2))
	},
		Entry("a path that does not exist", "absent.yaml", "absent.yaml: no such file"),
		Entry("an empty file", "-", "there is no Permission"),
	)
})
