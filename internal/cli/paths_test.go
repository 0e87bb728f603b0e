package cli_test

import (
	"os"
	"path/filepath"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
)

type tree map[string]string

// enter makes a folder of files the working one.
func enter(files tree) {
	GinkgoT().Chdir(GinkgoT().TempDir())
	for name, content := range files {
		Expect(os.MkdirAll(filepath.Dir(name), 0o700)).To(Succeed())
		Expect(os.WriteFile(name, []byte(content), 0o600)).To(Succeed())
	}
}

var _ = Describe("A folder's other file", func() {
	DescribeTable("is passed over, unless it is named", func(ctx SpecContext, name, content string) {
		enter(tree{"a.yaml": SetManifest("a"), name: content})
		Expect(Run(ctx, "", "lint", "--strict", ".")).To(Equal(Result{Err: "Passed over 1 other file: \"" + name + "\".\n1 manifest: 0 errors, 0 warnings.\n"}))
		Expect(Run(ctx, "", "lint", ".", name).Code).To(Equal(1))
	},
		Entry(nil, "values.yaml", "replicas: 2"),
		Entry(nil, "values.yaml", "kind: {of: thing}\nitems: 3"),
		Entry(nil, "Chart.yaml", "apiVersion: v2\nname: a"),
		Entry(nil, "renovate.json", `{"extends": ["config:base"]}`),
		Entry(nil, "patch.json", `[{"op": "remove", "path": "/spec/a"}]`),
		Entry(nil, "names.yaml", "- a\n- 2"),
		Entry(nil, "version.json", "2"),
	)

	DescribeTable("stays an error", func(ctx SpecContext, content, finding string) {
		enter(tree{"a.yaml": SetManifest("a"), "b.yaml": content})
		Expect(Run(ctx, "", "lint", ".")).To(And(HaveField("Code", 1), HaveField("Out", HavePrefix("b.yaml:"+finding))))
	},
		Entry("if it does not parse", "a: b\n c: d", "2: error: malformed YAML"),
		Entry("if it mentions our group", "apiVersion: perms.folio.org/v1alpha1", "1: error: the document has no kind"),
		Entry("if it does so in a list of words", "- perms.folio.org", "1: error: expected an object"),
		Entry("if it has one of our kinds", "kind: Permission", "1: error: apiVersion must be"),
	)
})

var _ = Describe("A kustomization", func() {
	const listed = "resources: [a.yaml]\n"

	It("says what counts, and what it leaves out is named", func(ctx SpecContext) {
		enter(tree{"kustomization.yaml": listed, "a.yaml": SetManifest("a", "b"), "more/b.yaml": SetManifest("b")})
		Expect(Run(ctx, "", "lint", ".")).To(Equal(Result{
			Out: "a.yaml:5: warning: \"b\" is undefined\n",
			Err: "warning: more/b.yaml does not count, since kustomization.yaml leaves it out\n1 manifest: 0 errors, 1 warning.\n"}))
		Expect(Run(ctx, "", "lint", ".", "more").Err).To(Equal("2 manifests: 0 errors, 0 warnings.\n"))
	})

	It("applies a base through each overlay, in the overlay's namespace", func(ctx SpecContext) {
		enter(tree{
			"base/Kustomization": listed + "namespace: default", "base/a.yaml": SetManifest("a"),
			"one/kustomization.yml": "namespace: folio-one\nresources: [../base, b.txt]", "one/b.txt": SetManifest("b", "a"),
			"two/kustomization.yaml": "namespace: folio-two\nbases: [../base]",
		})
		Expect(Run(ctx, "", "lint", ".")).To(Equal(Result{Err: "3 manifests: 0 errors, 0 warnings.\n"}))
		Expect(Run(ctx, "", "lint", "one", "one/b.txt")).To(Equal(Result{Err: "2 manifests: 0 errors, 0 warnings.\n"}))
	})

	DescribeTable("is followed if it changes nobody's access", func(ctx SpecContext, more string) {
		enter(tree{
			"kustomization.yaml": more, "a.yaml": SetManifest("a"),
			"app/kustomization.yaml": "namePrefix: x-\nresources: [map.yaml]", "app/map.yaml": "{apiVersion: v1, kind: ConfigMap}",
		})
		Expect(Run(ctx, "", "lint", ".")).To(Equal(Result{Err: "1 manifest: 0 errors, 0 warnings.\n"}))
	},
		Entry(nil, "apiVersion: kustomize.config.k8s.io/v1beta1\nkind: Kustomization\n"+listed),
		Entry(nil, listed+"commonLabels: {team: desk}\nlabels: [{pairs: {a: b}}]\ncomponents: []"),
		Entry(nil, listed+"patches: [{path: p.json, target: {kind: ConfigMap}}]"),
		Entry(nil, "resources: [a.yaml, app]"),
	)

	DescribeTable("is otherwise refused, with the command to pipe in", func(ctx SpecContext, content, cause string) {
		enter(tree{"my site/kustomization.yaml": "resources: [../base]", "base/kustomization.yaml": content, "base/a.yaml": SetManifest("a")})
		Expect(Run(ctx, "", "diff", "my site", "--prune", "--kubeconfig", "absent")).To(Equal(Result{Code: 2,
			Err: "error: base/kustomization.yaml cannot be followed, since it " + cause +
				"; pipe in what it builds: kubectl kustomize 'my site' | folio-perms diff --kubeconfig=absent --prune -\n"}))
	},
		Entry(nil, listed+"namePrefix: x-", `has "namePrefix"`),
		Entry(nil, listed+"patches: [{path: p.yaml}]", `has "patches"`),
		Entry(nil, listed+"patches: [{path: p.json, target: {kind: Perm.*}}]", `has "patches"`),
		Entry(nil, listed+"commonAnnotations: {perms.folio.org/read-only: 'true'}", `has "commonAnnotations"`),
		Entry(nil, "components: [../more]", `has "components"`),
		Entry(nil, "resources: [https://git.example.org/sets]", `lists "https://git.example.org/sets", which is no file or folder here`),
		Entry(nil, "resources: [..]", `lists the folder "..", which has no kustomization`),
		Entry(nil, "resources: [a.yaml, ./a.yaml]", "includes base/a.yaml twice"),
		Entry(nil, "resources: [.]", "includes itself"),
	)
})
