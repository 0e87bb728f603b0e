package manifest_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/validation"
	"pgregory.net/rapid"
	"sigs.k8s.io/yaml"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/objectname"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/seeded"
)

type marks = map[string]string

var _ = DescribeTable("Who manages an object", func(labels, annotations marks, owner string) {
	object := &v1alpha1.Permission{ObjectMeta: metav1.ObjectMeta{Namespace: "folio-diku", Name: "desk", Labels: labels, Annotations: annotations}}
	Expect(Must(manifest.Record("diku", object)).Stored().DeclaredBy).To(Equal(owner))
},
	Entry("Argo CD", nil, marks{"argocd.argoproj.io/tracking-id": "roles:perms.folio.org/Permission:folio-diku/desk"}, `Argo CD application "roles"`),
	Entry("nobody, if Argo CD's mark was copied from another object", nil, marks{"argocd.argoproj.io/tracking-id": "roles:perms.folio.org/Permission:folio-diku/other"}, ""),
	Entry("Flux", marks{"kustomize.toolkit.fluxcd.io/name": "roles"}, nil, `Flux Kustomization "roles"`),
	Entry("its manifest", nil, marks{v1alpha1.ReadOnlyAnnotation: "true"}, "its manifest (perms.folio.org/read-only)"),
	Entry("nobody, for the label that every Helm chart sets", marks{"app.kubernetes.io/instance": "roles"}, nil, ""),
)

var _ = Describe("A document's YAML", func() {
	It("gives kubectl's parser the same text back, whatever it is", func() {
		tricky := rapid.SampledFrom([]string{"", "no", "On", "y", "~", "null", "1e3", "0x1f", "1_000", "12:30", "2001-01-01", "1.2", "1.2.3", ".inf", "<<", "=",
			"a: b", "a #b", "- a", " a", "a ", "a\n", "\na\n b", "\t", "\u0085", "\u2028", "\x7f", "\uFEFF", "---", "*a", "12345678-1234-1234-1234-123456789012"})
		seeded.Check(1500, func(t *rapid.T, g Gomega) {
			value := rapid.OneOf(tricky, rapid.String(), rapid.StringMatching(`[a1 .,/()-]{1,6}`)).Draw(t, "text")
			written := &v1alpha1.Permission{Spec: v1alpha1.PermissionSpec{Description: &value, Tags: []string{value}, SubPermissions: []string{}, Visible: true}}
			written.Annotations = marks{"note": value}
			var read v1alpha1.Permission
			g.Expect(yaml.UnmarshalStrict(Must(Must(manifest.DocumentOf(written)).YAML()), &read)).To(Succeed())
			g.Expect(&read).To(Equal(written))
		})
	})
})

var _ = Describe("An object's name", func() {
	It("is the key exactly when Kubernetes allows that, and is always allowed", func() {
		keys := rapid.OneOf(rapid.String(), rapid.StringMatching(`[a1A.\n-]{1,5}`), rapid.StringMatching(`a{252,254}`))
		seeded.Check(1000, func(t *rapid.T, g Gomega) {
			key := keys.Draw(t, "key")
			g.Expect(validation.IsDNS1123Subdomain(objectname.For(key, 0))).To(BeEmpty())
			kept := objectname.For(key, 0) == key
			g.Expect(kept).To(Equal(len(validation.IsDNS1123Subdomain(key)) == 0))
		})
	})
})
