package envtest_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/types"
	eventsv1 "k8s.io/api/events/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/cli/diff"
	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/internal/tenant"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

// library is a tenant of one spec, as both REST and kubectl see it.
type library struct {
	API
	namespace string
}

func libraryOf(id string) library {
	return library{NewAPI(replica.url(), id), tenant.DefaultPrefix.Namespace(tenant.ID(id))}
}

func newLibrary() library {
	l := libraryOf(NewTenantID())
	l.Enable()
	return l
}

// packAll is the setting that packs all that can be.
const packAll = "users,modules"

// newLibraryPacking returns a library whose replica knows what it packs.
func newLibraryPacking(setting string) library {
	l := libraryOf(NewTenantID())
	namespace := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{Name: l.namespace, Annotations: map[string]string{v1alpha1.PackAnnotation: setting}}}
	Expect(admin.Create(context.Background(), namespace)).To(Succeed())
	l.Enable()
	return l
}

func eachSetting() []TableEntry { return []TableEntry{Entry("unpacked", ""), Entry("packed", packAll)} }

func (l library) kubectl(args ...string) string {
	GinkgoHelper()
	return plane.Kubectl("", append(args, "-n", l.namespace)...)
}

func (l library) tryApply(manifests ...string) error {
	_, err := plane.TryKubectl(strings.Join(manifests, ""), "apply", "-n", l.namespace, "-f", "-")
	return err
}

func (l library) apply(manifests ...string) {
	GinkgoHelper()
	Expect(l.tryApply(manifests...)).To(Succeed())
}

// declare applies manifests with Flux's mark on them, as Flux would.
func (l library) declare(manifests ...string) {
	GinkgoHelper()
	const mark = "labels: {kustomize.toolkit.fluxcd.io/name: roles}"
	l.apply(strings.NewReplacer("metadata: {", "metadata: {"+mark+", ", "metadata:\n", "metadata:\n  "+mark+"\n").Replace(strings.Join(manifests, "")))
}

// run runs a command that uses the cluster.
func (l library) run(ctx context.Context, stdin string, args ...string) Result {
	return Run(ctx, stdin, append(args, "--kubeconfig", plane.Kubeconfig, "--tenant", l.Tenant)...)
}

// object returns a function that reads the object of a name or userId, for Eventually.
func object[O any, P interface {
	*O
	client.Object
}](l library, key string) func() (P, error) {
	return func() (P, error) {
		o := P(new(O))
		return o, admin.Get(context.Background(), client.ObjectKey{Namespace: l.namespace, Name: objectname.For(key, 0)}, o)
	}
}

func (l library) permission(name string) func() (*v1alpha1.Permission, error) {
	return object[v1alpha1.Permission](l, name)
}

func (l library) user(name string) func() (*v1alpha1.PermissionUser, error) {
	return object[v1alpha1.PermissionUser](l, name)
}

func (l library) module(name string) func() (*v1alpha1.PermissionModule, error) {
	return object[v1alpha1.PermissionModule](l, name)
}

func condition(conditionType string, status metav1.ConditionStatus, words string) types.GomegaMatcher {
	return HaveField("Status.Conditions", ContainElement(And(
		HaveField("Type", conditionType), HaveField("Status", status), HaveField("Message", ContainSubstring(words)))))
}

func beReady() types.GomegaMatcher {
	return condition(v1alpha1.ConditionReady, metav1.ConditionTrue, "")
}

func beStalled(words string) types.GomegaMatcher {
	return And(condition(v1alpha1.ConditionReady, metav1.ConditionFalse, words), condition(v1alpha1.ConditionStalled, metav1.ConditionTrue, words))
}

func warnOf(conditionType, words string) types.GomegaMatcher {
	return And(beReady(), condition(conditionType, metav1.ConditionTrue, words))
}

// specWrites returns the operator's writes to anything but a status.
func (l library) specWrites() []harness.Write {
	return slices.DeleteFunc(proxy.Writes(l.namespace), func(w harness.Write) bool { return w.Status })
}

// events returns "Reason: note" for each event.
func (l library) events() (lines []string) {
	for _, event := range Decode[eventsv1.EventList]([]byte(l.kubectl("get", "events.events.k8s.io", "-o", "json"))).Items {
		lines = append(lines, event.Reason+": "+event.Note)
	}
	return lines
}

// withholdStatuses fails every status write, until another gate is set or the spec ends.
func withholdStatuses() {
	proxy.SetGate(func(w harness.Write) error {
		if w.Status {
			return errors.New("statuses are withheld")
		}
		return nil
	})
}

func reconciles() float64 {
	return Must(Metric(replica.options.MetricsListen, "controller_runtime_reconcile_total"))
}

// awaitIdle returns once the controllers have done nothing for longer than they gather their work.
func awaitIdle() {
	GinkgoHelper()
	last := -1.0
	Eventually(func() bool {
		before := last
		last = reconciles()
		return last == before && Must(Metric(replica.options.MetricsListen, "folio_perms_leader")) == 1
	}).WithPolling(100 * time.Millisecond).MustPassRepeatedly(12).WithTimeout(5 * time.Minute).Should(BeTrue())
}

// sync marks and applies manifests as a tool does, and waits until their statuses are final.
func (l library) sync(tool Tool, manifests ...string) {
	GinkgoHelper()
	Must(plane.Marked(tool, "apply", l.namespace, strings.Join(manifests, "")))
	l.settle()
}

// settle returns once the controllers have nothing left to do to any spec, and REST shows the result.
func (l library) settle() {
	GinkgoHelper()
	ctx := context.Background()
	stored := Must(kube.OpenTenant(ctx, plane.Config, tenant.DefaultPrefix, tenant.ID(l.Tenant)))
	Eventually(func(g Gomega) {
		snapshot := Must(stored.Load(ctx))
		box := sandbox.New(snapshot.Graph.Clone())
		Must(box.Reconcile(ctx))
		for _, kind := range graph.Kinds {
			for record := range snapshot.Graph.All(kind) {
				g.Expect(box.Graph.Record(graph.RefOf(record))).To(BeIdenticalTo(record), "%s is still to be written", graph.Describe(record))
			}
		}
		g.Expect(box.Graph.Count(graph.KindPermission)).To(Equal(snapshot.Graph.Count(graph.KindPermission)))
		shown := Serve(sandbox.New(snapshot.Graph))
		g.Expect(l.State()).To(Equal(shown.State()))
		g.Expect(l.Access()).To(Equal(shown.Access()))
		for _, list := range []string{"/perms/users?limit=100000", "/perms/permissions?limit=100000"} {
			g.Expect(string(l.Get(list))).To(Equal(string(shown.Get(list))))
		}
	}).Should(Succeed())
}

func (l library) export(args ...string) string {
	GinkgoHelper()
	return l.run(context.Background(), "", append([]string{"export"}, args...)...).Succeeded()
}

// preview returns what diff says of manifests.
func (l library) preview(manifests string, args ...string) diff.Effect {
	GinkgoHelper()
	result := l.run(context.Background(), manifests, append([]string{"diff", "-", "-o", "json"}, args...)...)
	Expect(result.Code).To(BeNumerically("<", 2), result.Err)
	return Decode[diff.Effect]([]byte(result.Out))
}

// syncAsPreviewed also checks that diff says beforehand what the sync does.
func (l library) syncAsPreviewed(tool Tool, manifests ...string) {
	GinkgoHelper()
	before, predicted := l.Access(), l.preview(strings.Join(manifests, ""))
	l.sync(tool, manifests...)
	Expect(Predict(before, predicted)).To(Equal(l.Access()))
}

func (l library) mark(objects ...string) {
	GinkgoHelper()
	l.kubectl(append(append([]string{"annotate"}, objects...), v1alpha1.ReadOnlyAnnotation+"=true")...)
	l.settle()
}

// unmark takes every kind of mark off.
func (l library) unmark(objects ...string) {
	GinkgoHelper()
	for _, object := range objects {
		l.kubectl("patch", object, "--type=merge", "-p", `{"metadata":{"labels":null,"annotations":{"argocd.argoproj.io/tracking-id":null,"perms.folio.org/read-only":null}}}`)
	}
	l.settle()
}

// trail returns the tenant's lines of the trail.
func (l library) trail() []string {
	return slices.DeleteFunc(strings.Split(string(output.Contents()), "\n"), func(line string) bool {
		return !strings.Contains(line, `"access changed"`) || !strings.Contains(line, `"tenant":"`+l.Tenant+`"`)
	})
}

func eachTool() (entries []TableEntry) {
	for _, tool := range Tools {
		entries = append(entries, Entry("by "+tool.Name, tool))
	}
	return entries
}
