package envtest_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/watch"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("The operator's watch", func() {
	var l library
	BeforeEach(func() { l = newLibraryPacking("") })
	open := func(ctx SpecContext, options metav1.ListOptions) <-chan watch.Event {
		w := Must(Must(kube.NewRaw(plane.Config)).Watch(ctx, graph.KindUser, l.namespace, options))
		DeferCleanup(w.Stop)
		return w.ResultChan()
	}

	It("goes on from a version, in its namespace alone", func(ctx SpecContext) {
		l.CreateUser(ann)
		version := Must(l.user(ann)()).ResourceVersion
		newLibraryPacking("").CreateUser(bob)
		l.kubectl("delete", "permissionuser", ann)

		var seen []watch.Event
		for event := range open(ctx, metav1.ListOptions{ResourceVersion: version}) {
			if seen = append(seen, event); event.Type == watch.Deleted {
				break
			}
		}
		Expect(seen).To(HaveEach(And(HaveField("Type", Not(Equal(watch.Added))), HaveField("Object.Spec.UserID", ann))))
		Expect(seen).To(ContainElement(HaveField("Type", watch.Deleted)))
	})

	It("says that a version is too old, which is what makes the cache list again", func(ctx SpecContext) {
		var event watch.Event
		Eventually(open(ctx, metav1.ListOptions{ResourceVersion: "1"})).Should(Receive(&event))

		Expect(event.Type).To(Equal(watch.Error))
		Expect(apierrors.FromObject(event.Object)).To(MatchError(apierrors.IsResourceExpired, "IsResourceExpired"))
	})

	It("ends without an error when its time is up", func(ctx SpecContext) {
		_, more := <-open(ctx, metav1.ListOptions{TimeoutSeconds: new(int64(1))})
		Expect(more).To(BeFalse())
	})
})
