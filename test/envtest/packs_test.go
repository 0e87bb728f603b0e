package envtest_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	coordinationv1 "k8s.io/api/coordination/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/apimachinery/pkg/util/wait"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/okapi"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

func (l library) pack(setting string) {
	GinkgoHelper()
	plane.Kubectl("", "annotate", "--overwrite", "namespace", l.namespace, v1alpha1.PackAnnotation+"="+setting)
}

func (l library) stored() Stored { return StoredIn(admin, l.namespace) }

// awaitTidy returns once no move has left anything behind.
func (l library) awaitTidy() {
	GinkgoHelper()
	Eventually(l.stored).WithPolling(100 * time.Millisecond).Should(HaveField("Leftovers", BeEmpty()))
}

func (l library) lists() string {
	return string(l.Get("/perms/users?limit=100000")) + string(l.Get("/perms/permissions?limit=100000&includeDummy=true"))
}

func (l library) editPack(name string, edit func(*v1alpha1.PermissionPackSpec)) {
	GinkgoHelper()
	p := Must(object[v1alpha1.PermissionPack](l, name)())
	edit(&p.Spec)
	Expect(admin.Update(context.Background(), p)).To(Succeed())
}

func (l library) metric(name string) func() (float64, error) {
	return func() (float64, error) {
		return Metric(replica.options.MetricsListen, "folio_perms_"+name, `tenant="`+l.Tenant+`"`)
	}
}

var _ = Describe("A tenant that packs", func() {
	var l library
	BeforeEach(func() {
		l = newLibraryPacking(packAll)
		l.Install("mod-a-1.0.0", "a.all > a.get", "a.get")
		l.CreateUser(ann)
	})
	holding := func(packed, objects []string) OmegaMatcher {
		return And(HaveField("Packed", ConsistOf(packed)), HaveField("Objects", ConsistOf(objects)), HaveField("Leftovers", BeEmpty()))
	}

	It("keeps objects, with their statuses, for people's sets, users with grants and modules", func() {
		l.PutSet("desk", "a.all")
		l.CreateUser(bob, "desk")

		Eventually(l.stored).Should(holding([]string{"a.all", "a.get", ann}, []string{"desk", bob}))
		Eventually(l.user(bob)).Should(And(beReady(), HaveField("Status.EffectiveCount", BeEquivalentTo(3)), HaveField("Annotations", BeEmpty())))
		Eventually(l.module("mod-a")).Should(And(beReady(), HaveField("Status.PermissionCount", BeEquivalentTo(2))))
	})

	It("gives a user an object of the same id with the first grant, and packs it again after the last revocation", func() {
		created := Decode[struct{ Metadata graph.Audit }](l.Get("/perms/users/" + ann)).Metadata.CreatedDate

		Expect(l.TryGrant(ann, "a.get")).To(Answer(http.StatusOK))
		Expect(l.user(ann)()).To(And(HaveField("Spec.ID", ann), HaveField("Spec.Permissions", ConsistOf("a.get")), HaveField("Spec.Audit.CreatedDate", created)))

		Expect(l.TryRevoke(ann, "a.get")).To(Answer(http.StatusNoContent))
		revoked := l.lists()
		Eventually(l.stored).Should(holding([]string{"a.all", "a.get", ann}, nil))
		Expect(l.lists()).To(Equal(revoked))
	})

	DescribeTable("does not bring an entry back whose object is deleted before anyone has tidied", func(remove func()) {
		plain := newLibrary()
		InParallel(100, func(i int) { plain.CreateUser(UserID(i)) }) // so that a start lists the packs before the users
		Expect(l.TryGrant(ann, "a.get")).To(Answer(http.StatusOK))
		proxy.SetGate(func(w harness.Write) error {
			if w.Resource == "permissionpacks" {
				return errors.New("the packs stay as they are")
			}
			return nil
		})
		remove()
		Eventually(l.Users).WithArguments("").Should(BeEmpty())

		replica.stop()
		replica.run()
		Expect(l.Users("")).To(BeEmpty())
		Expect(l.export()).NotTo(ContainSubstring(ann))
		proxy.SetGate(nil)
		l.CreateUser(ann)
	},
		Entry("through REST", func() { Expect(l.Call(http.MethodDelete, "/perms/users/"+ann, "")).To(Answer(http.StatusNoContent)) }),
		Entry("with kubectl", func() { l.kubectl("delete", "permuser", ann) }),
	)

	It("lets a manifest of the same name take over the id and metadata, and the record go when that is pruned", func() {
		created := Decode[struct{ Metadata graph.Audit }](l.Get("/perms/users/" + ann)).Metadata.CreatedDate

		l.syncAsPreviewed(ArgoCD, UserManifest(ann, ann, "a.get"))
		Eventually(l.stored).Should(holding([]string{"a.all", "a.get"}, []string{ann}))
		Expect(l.Get("/perms/users/" + ann)).To(And(ContainSubstring("a.get"), ContainSubstring(created)))

		l.kubectl("delete", "permuser", ann)
		Eventually(l.Users).WithArguments("").Should(BeEmpty())
	})

	It("says so when an object with another id takes the place of an entry", func() {
		l.apply(Manifest("PermissionUser", "name: "+ann, "userId: "+ann+", id: "+bob))

		Eventually(l.events).Should(ContainElement("EntriesReplaced: Objects with other ids have taken the place of 1 packed record, such as " + ann))
	})

	It("packs a record only once its duplicate is gone", func() {
		l.apply(UserManifest(bob, bob), UserManifest("second", bob))
		Eventually(l.user("second")).Should(beStalled("The older"))
		Eventually(l.metric("moving_records")).Should(BeZero())
		Expect(l.stored().Objects).To(ConsistOf(bob, "second"))

		l.kubectl("delete", "permuser", "second")
		Eventually(l.stored).Should(holding([]string{"a.all", "a.get", ann, bob}, nil))
	})

	It("lets a manifest of another name displace an entry, as it would an object", func() {
		l.syncAsPreviewed(ArgoCD, UserManifest("ann", ann, "a.get"))
		Expect(l.Users("")).To(ConsistOf(User{ID: ann, UserID: ann, Permissions: []string{"a.get"}}))

		l.kubectl("delete", "permuser", "ann")
		Eventually(l.stored).Should(holding([]string{"a.all", "a.get", ann}, nil))
		Expect(l.Users("")).To(ConsistOf(User{ID: ann, UserID: ann, Permissions: []string{}}))
	})

	It("leaves an object that a person has named, labelled or declared", func() {
		l.apply(UserManifest("bob", bob), Manifest("PermissionUser", "labels: {a: b}, name: "+cat, "userId: "+cat), UserManifest(UserID(5), UserID(5)))
		l.declare(UserManifest(UserID(4), UserID(4)))

		Eventually(l.stored).Should(holding([]string{"a.all", "a.get", ann, UserID(5)}, []string{"bob", cat, UserID(4)}))
	})

	It("keeps one of many parallel records of a user, with grants or without", func() {
		for round := range 5 {
			statuses := make([]int, 12)
			InParallel(len(statuses), func(i int) {
				statuses[i] = l.Call(http.MethodPost, "/perms/users", JSON(User{ID: UserID(1000 + 100*round + i), UserID: UserID(100 + round), Permissions: []string{"a.get"}[:i%2]})).Status
			})
			Expect(statuses).To(ConsistOf(append(slices.Repeat([]int{http.StatusBadRequest}, 11), http.StatusCreated)))
			Expect(l.Users("query=userId==" + UserID(100+round))).To(ConsistOf(HaveField("ID", UserID(1000+100*round+slices.Index(statuses, http.StatusCreated)))))
		}
	})

	It("joins parallel writes into few, writes nothing after a restart, and leaves no empty pack", func() {
		written := len(l.specWrites())
		InParallel(300, func(i int) { l.CreateUser(UserID(100 + i)) })
		Expect(len(l.specWrites()) - written).To(BeNumerically("<", 150))
		awaitIdle()
		before := proxy.Writes(l.namespace)
		replica.stop()
		replica.run()
		awaitIdle()
		Expect(proxy.Writes(l.namespace)).To(Equal(before))

		Expect(l.TryPurgeTenant()).To(Answer(http.StatusNoContent))
		Eventually(l.kubectl).WithArguments("get", "folio", "-o", "name").Should(BeEmpty())
		Expect(l.metric("packs_lost_total")()).To(BeZero())
	})

	It("moves a permission that outgrows its pack, or any pack", func() {
		grown := func(version, size int) {
			m := Module(fmt.Sprintf("mod-b-%d.0.0", version))
			for i := range 12 {
				m.Perms = append(m.Perms, okapi.Permission{PermissionName: fmt.Sprint("b.", i), SubPermissions: slices.Repeat([]string{strings.Repeat("n", 1000)}, size)})
			}
			Expect(l.TryInstall(m)).To(Answer(http.StatusCreated))
			Expect(l.Permissions("limit=20&query=moduleName==mod-b")).To(And(HaveLen(12), HaveEach(HaveField("SubPermissions", HaveLen(size)))))
		}
		grown(1, 1)
		grown(2, 60)
		Eventually(l.stored).Should(HaveField("Objects", BeEmpty()))
		grown(3, 70)
		Eventually(l.stored).Should(And(HaveField("Objects", HaveLen(12)), HaveField("Leftovers", BeEmpty())))
	})

	It("grants nothing that an edit of a pack adds, reports it, and puts a module's permission back", func() {
		l.Install("mod-b-1.0.0", "b.secret")
		l.CreateUser(bob, "a.all")
		l.awaitTidy()
		l.editPack("modules-000001", func(spec *v1alpha1.PermissionPackSpec) {
			spec.Entries[0] = strings.Replace(spec.Entries[0], `["a.get"]`, `["a.get","b.secret"]`, 1)
		})
		l.editPack("users-000001", func(spec *v1alpha1.PermissionPackSpec) { spec.Entries = append(spec.Entries, "", ",,,", "{") })

		Eventually(func() []string {
			Expect(l.Held(bob)).NotTo(ContainElement("b.secret"))
			return l.events()
		}).Should(ContainElements(MatchRegexp(`PackDamaged: .*"a.all".*checksum`), ContainSubstring("3 of its lines count for nothing")))
		Eventually(l.Held).WithArguments(bob).Should(ConsistOf("a.all", "a.get"))
		Expect(l.Users("")).To(HaveLen(2))
		Expect(l.metric("packs_damaged")()).To(BeEquivalentTo(2))
		Expect(l.run(context.Background(), "", "export").Err).To(ContainSubstring("users-000001 is damaged"))
	})

	It("reports a pack that is deleted, with its entries, and goes on", func() {
		l.kubectl("delete", "permpack", "--all")

		Eventually(l.events).Should(ContainElement(HavePrefix("PackDeleted: The pack was deleted with 1 record in it")))
		Eventually(l.State).Should(ConsistOf("a.all @mod-a > a.get", "a.get @mod-a"))
		Expect(l.metric("packs_lost_total")()).To(BeEquivalentTo(2))
		Expect(string(output.Contents())).To(ContainSubstring(`"entries":["` + ann))
		l.CreateUser(ann)
	})

	It("neither packs nor unpacks while its annotation cannot be read", func() {
		l.pack("user")
		Eventually(l.events).Should(ContainElement(MatchRegexp(`PackingHeld: .*"user" cannot be packed`)))
		l.CreateUser(bob)
		awaitIdle()

		Expect(l.stored()).To(holding([]string{"a.all", "a.get", ann}, []string{bob}))
	})

	It("packs nothing while a replica of an earlier release is about, nor does import", func(ctx SpecContext) {
		plane.Kubectl(`{"apiVersion":"coordination.k8s.io/v1","kind":"Lease","metadata":{"name":"replica-old","namespace":"folio","labels":{"perms.folio.org/replica":"true"},
			"annotations":{"perms.folio.org/address":"`+Must(harness.FreeAddress(ctx))+`","perms.folio.org/namespaces":"`+l.namespace+`"}}}`, "create", "-f", "-")
		renewing, stop := context.WithCancel(ctx)
		defer stop()
		go wait.UntilWithContext(renewing, func(ctx context.Context) {
			lease := &coordinationv1.Lease{ObjectMeta: metav1.ObjectMeta{Namespace: Home, Name: "replica-old"}}
			if err := admin.Patch(ctx, lease, client.RawPatch(types.MergePatchType, []byte(`{"spec":{"renewTime":`+JSON(metav1.NowMicro())+`}}`))); err != nil {
				GinkgoWriter.Println(err)
			}
		}, time.Second)
		Eventually(l.events).Should(ContainElement(HavePrefix("PacksUnread: The replica replica-old")))

		l.CreateUser(bob)
		imported := l.run(ctx, "", "import", "--from", startOriginal(nil, oldRecords(2000, `"userId":"`+cat+`"`)).url)
		Expect(imported.Err).To(ContainSubstring("folio/replica-old does not read packs"))
		Consistently(l.stored, 3*time.Second, 250*time.Millisecond).Should(HaveField("Objects", ConsistOf(bob, cat)))

		stop()
		plane.Kubectl("", "delete", "lease", "replica-old", "-n", Home)
		Eventually(l.stored).Should(holding([]string{"a.all", "a.get", ann, bob, cat}, nil))
	})
})
