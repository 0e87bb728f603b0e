package okapi_test

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/okapi"
	. "github.com/folioperms/folio-perms/test/fixture"
)

// guards returns what a descriptor requires, by method and path.
func guards(id string) map[string][]string {
	required := map[string][]string{}
	for _, provided := range Decode[okapi.Descriptor](Must(okapi.OwnDescriptor(id))).Provides {
		for _, h := range provided.Handlers {
			required[strings.Join(h.Methods, ",")+" "+h.PathPattern] = h.PermissionsRequired
		}
	}
	return required
}

var _ = Describe("The descriptors", func() {
	It("never change under an id that was released, since Okapi would refuse them", func() {
		sums := map[string]string{}
		for _, id := range okapi.OwnIDs {
			content := Must(okapi.OwnDescriptor(id))
			sums[Decode[okapi.Descriptor](content).ID] = fmt.Sprintf("%x", sha256.Sum256(content))
		}
		Expect(sums).To(Equal(map[string]string{
			"mod-permissions-6.99.1":            "c9065c36b314cc008d2e0d8c244267fcb719e5329f9615eab1ff0b8c683e9ac0",
			"mod-permissions-6.98.1":            "79e9cb7ee4f37e04807d6eb8d6dd0d0dbae2c49b40ec119d26fe437aa3036e8e",
			"mod-permissions-6.99.0":            "31b6ee02c7b23068989b8022ecf8c2fb15a950842dbc14429b4f13777c306c18",
			"mod-permissions-6.98.0":            "90bc5259dce0a05ebf81fdd54d58985b33f98048e066d0d09434f1fcde6db1e1",
			"mod-permissions-6.99.0-operator.1": "efadc26c6da7f8bff90b13e7a9aa4508313ef1ff4cc95614f3223a8c29c565a4",
		}))
	})

	DescribeTable("have no pre-release part, and admit the unexpanded token of mod-authtoken", func(version string, token ...string) {
		release, _ := okapi.ReleaseOf(version)
		id := okapi.IDFor(release)
		Expect(id).To(MatchRegexp(`^mod-permissions-\d+\.\d+\.\d+$`))
		Expect(token).To(ContainElements(slices.Concat(guards(id)["GET /perms/permissions"], guards(id)["GET /perms/users*"])))
		Expect(guards(id)["GET /perms/permissions"]).NotTo(BeEmpty())
		Expect(guards(id)["GET /perms/permissions"]).NotTo(Equal(guards(id)["GET /perms/users*"]), "the original guards them apart")
	},
		Entry("2.15", "2.15.3", "perms.permissions.get", "perms.users.get"),
		Entry("2.9", "2.9.1", "perms.permissions.get", "perms.users.get"),
		Entry("2.16", "2.16.0", "perms.permissions.collection.get", "perms.permissions.item.get", "perms.users.get"),
		Entry("3.0", "3.0.0-SNAPSHOT.12", "perms.permissions.collection.get", "perms.permissions.item.get", "perms.users.get"),
	)

	DescribeTable("are told from the Java module's", func(id string, own, original bool) {
		Expect([]bool{okapi.IsOwn(id), okapi.IsOriginal(id)}).To(Equal([]bool{own, original}))
	},
		Entry(nil, okapi.FirstID, true, false), Entry(nil, okapi.OlderID, true, false), Entry(nil, "mod-permissions-6.99.1", true, false),
		Entry(nil, "mod-permissions-6.9.0", false, true), Entry(nil, "mod-permissions-7.0.0-SNAPSHOT.1", false, true),
		Entry(nil, "mod-permissions-extra-1.0.0", false, false), Entry(nil, "", false, false),
	)
})
