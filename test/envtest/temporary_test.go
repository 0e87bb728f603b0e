package envtest_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	. "github.com/folioperms/folio-perms/test/fixture"
)

// line matches one of the trail.
func line(actor, action string, words ...string) OmegaMatcher {
	matchers := []OmegaMatcher{ContainSubstring(`"actor":"` + actor + `"`), ContainSubstring(`"action":"` + action + `"`)}
	for _, word := range words {
		matchers = append(matchers, ContainSubstring(word))
	}
	return And(matchers...)
}

var _ = DescribeTableSubtree("Dates and rules in a tenant that is", func(setting string) {
	var l library
	BeforeEach(func() {
		l = newLibraryPacking(setting)
		l.Install("mod-a-1.0.0", "a.approve", "a.pay")
		l.CreateUser(ann)
	})
	soon := func(seconds time.Duration) time.Time {
		return time.Now().Add(seconds * time.Second).Truncate(time.Second)
	}

	It("start and end a declared grant with no write to its spec, and say so in the status, events and the trail", func() {
		from, until := graph.FormatInstant(soon(6)), graph.FormatInstant(soon(9))
		Must(plane.Marked(ArgoCD, "apply", l.namespace, Manifest("PermissionUser", "name: bob", fmt.Sprintf("userId: %s, temporary: [{name: a.pay, from: %q, until: %q}]", bob, from, until))))

		Eventually(l.trail).Should(HaveExactElements(
			line("", "install"), line("argocd-controller", "apply", `"added":["a.pay"]`, until), line("clock", "start", `"added":["a.pay"]`), line("clock", "end", `"removed":["a.pay"]`)))
		Eventually(l.events).Should(ContainElements(`GrantStarted: "a.pay" from `+from+" until "+until, HavePrefix("GrantEnded: ")))
		Eventually(l.user("bob")).Should(And(beReady(), HaveField("Status.NextChange", ""), HaveField("Status.EffectiveCount", BeZero()), HaveField("Generation", BeEquivalentTo(1))))
	})

	It("keep a patron's grant that has yet to start in an object, through a rename and in a backup", func() {
		from, until := soon(3600), soon(7200)
		Expect(l.TryGrantFor(ann, "a.pay", from, until)).To(Answer(http.StatusNoContent))
		l.Install("mod-a-2.0.0", "a.pay.post < a.pay")
		awaitIdle()

		Expect(l.user(ann)()).To(And(HaveField("Status.NextChange", graph.FormatInstant(from)), HaveField("Spec.Temporary", HaveExactElements(HaveField("Name", "a.pay"), HaveField("Name", "a.pay.post")))))
		Expect(Run(context.Background(), l.export("--all", "--skip-empty-users"), "can-i", ann, "a.pay.post", "--from", "-", "--at", graph.FormatInstant(from)).Succeeded()).To(Equal("yes\n"))
		Expect(l.trail()).To(ContainElement(line("", "grant", graph.FormatInstant(until))))
	})

	It("enforce a rule in REST, and show in its status what kubectl or the end of an exception does", func(ctx SpecContext) {
		rule := object[v1alpha1.PermissionRule](l, "duties")
		l.sync(ArgoCD, RuleManifest("duties", fmt.Sprintf("exclusive: {these: [a.approve], those: [a.pay]}, enforce: true, exceptions: [{userId: %s, until: %q}]", cat, graph.FormatInstant(soon(8)))))
		Eventually(rule).Should(And(beReady(), condition(v1alpha1.ConditionViolated, metav1.ConditionFalse, "")))
		Expect(l.TryPutUser(ann, "a.approve", "a.pay")).To(Answer(http.StatusUnprocessableEntity, "duties"))
		Expect(l.TryPutUser(ann, "a.approve")).To(Answer(http.StatusOK))
		Expect(l.TryPutUser(ann, "a.approve", "a.pay")).To(Answer(http.StatusUnprocessableEntity, `"value" : "a.pay"`))

		l.apply(UserManifest("bob", bob, "a.approve", "a.pay"), UserManifest("cat", cat, "a.approve", "a.pay"))
		Eventually(rule).Should(And(beReady(), condition(v1alpha1.ConditionViolated, metav1.ConditionTrue, "2 violations"),
			HaveField("Status.Violations", HaveExactElements("user "+bob+" holds a.approve and a.pay", ContainSubstring(cat)))))
		Expect(l.metric("rule_violations")()).To(BeEquivalentTo(2))
		Eventually(l.events).Should(ContainElement(HavePrefix("Violated: ")))
		Expect(l.run(ctx, "", "check")).To(And(HaveField("Code", 1), HaveField("Err", "1 rule: 2 violations.\n")))
		Expect(l.export()).To(ContainSubstring("kind: PermissionRule"))
		Expect(l.preview(SetManifest("other"), "--prune").Violations).To(BeEmpty(), "the rule would be pruned")

		l.kubectl("delete", "permrule", "duties")
		Eventually(l.metric("rule_violations")).Should(BeZero())
		Expect(l.TryPutUser(ann, "a.approve", "a.pay")).To(Answer(http.StatusOK))
	})

	It("are not made permanent by an import from this service", func(ctx SpecContext) {
		Expect(l.TryGrantFor(ann, "a.pay", time.Time{}, soon(3600))).To(Answer(http.StatusNoContent))

		Expect(Run(ctx, "", "import", "--from", l.URL, "--tenant", l.Tenant, "--kubeconfig", plane.Kubeconfig)).
			To(failWith(2, `such as "a.pay" of user `+ann))
	})

	It("are not left behind without a word if they have yet to start", func(ctx SpecContext) {
		Expect(l.TryGrantFor(ann, "a.pay", soon(3600), soon(7200))).To(Answer(http.StatusNoContent))

		Expect(Run(ctx, "", "import", "--from", l.URL, "--tenant", l.Tenant, "--kubeconfig", plane.Kubeconfig, "--dry-run")).
			To(And(HaveField("Code", 0), HaveField("Err", ContainSubstring("future grants"))))
	})

	DescribeTable("stop an import that cannot find out about them", func(ctx SpecContext, status int) {
		Expect(l.TryGrantFor(ann, "a.pay", time.Time{}, soon(3600))).To(Answer(http.StatusNoContent))
		routes := http.NewServeMux()
		routes.Handle("/", httputil.NewSingleHostReverseProxy(Must(url.Parse(l.URL))))
		routes.HandleFunc("/perms/access/", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) })
		gateway := httptest.NewServer(routes)
		DeferCleanup(gateway.Close)

		Expect(Run(ctx, "", "import", "--from", gateway.URL, "--tenant", l.Tenant, "--kubeconfig", plane.Kubeconfig, "--retry-for", "0s")).
			To(failWith(2, "whether it has temporary grants"))
	}, Entry(nil, http.StatusUnauthorized), Entry(nil, http.StatusForbidden), Entry(nil, http.StatusServiceUnavailable))

	It("put a rule's coming and going in the trail", func() {
		l.apply(RuleManifest("duties", "exclusive: {these: [a.approve], those: [a.pay]}"))
		l.kubectl("delete", "permissionrule", "duties")

		Eventually(l.trail).Should(ContainElements(line("kubectl-client-side-apply", "apply-rule", "duties"), line("", "delete-rule", "duties")))
	})

	It("put what kubectl does in the trail, and what REST does only once", func() {
		l.CreateUser(bob, "a.pay")
		l.PutSet("gone")
		Expect(l.TryDeleteSet("gone")).To(Answer(http.StatusNoContent))
		Expect(l.Call(http.MethodDelete, "/perms/users/"+bob, "")).To(Answer(http.StatusNoContent))
		l.CreateUser(cat, "a.pay")
		edit := func(names string, lines int) {
			l.kubectl("patch", "permuser", cat, "--type=merge", "-p", `{"spec":{"permissions":`+names+`}}`)
			Eventually(l.trail).Should(HaveLen(lines))
		}
		edit(`["a.pay","a.approve"]`, 6)
		l.apply(SetManifest("desk", "a.pay"))
		Eventually(l.trail).Should(HaveLen(7))
		l.kubectl("delete", "permuser", cat)

		patcher := "kubectl-patch"
		if setting != "" { // a move leaves no managedFields, and Kubernetes then notes no manager for a patch
			patcher = ""
		}
		Eventually(l.trail).Should(HaveExactElements(
			line("", "install"), line("", "create-user"), line("", "delete-set"), line("", "delete-user"), line("", "create-user"),
			line(patcher, "apply", `"added":["a.approve"]`), line("kubectl-client-side-apply", "apply", `"subject":"desk"`),
			line("", "delete", cat, `"removed":["a.pay","a.approve"]`)))
	})
}, eachSetting())

var _ = Describe("Dates and rules", func() {
	DescribeTable("are refused by the schema", func(content, advice string) {
		Expect(newLibrary().tryApply(content)).To(MatchError(ContainSubstring(advice)))
	},
		Entry("with an end before the start", Manifest("PermissionUser", "name: a", "userId: "+ann+`, temporary: [{name: a, from: "2027-02-01T00:00:00Z", until: "2027-01-01T00:00:00Z"}]`), "later than from"),
		Entry("with a bare date", Manifest("PermissionUser", "name: a", "userId: "+ann+`, temporary: [{name: a, until: "2027-01-01"}]`), "date-time"),
		Entry("with no form", RuleManifest("a", "enforce: true"), "exactly one of"),
		Entry("with a username", RuleManifest("a", "only: {permissions: [a], users: [ann]}"), "should match"),
	)

	It("open as the third format has them", func(ctx SpecContext) {
		l := newLibrary()
		l.kubectl("create", "-f", "testdata/stored-format-3-dates.yaml")

		Eventually(l.Held).WithArguments(ann).Should(ConsistOf("a"))
		Expect(l.Get("/perms/users/"+UserID(11))).To(ContainSubstring(UserID(7)), "its seal holds")
		Expect(l.run(ctx, "", "check").Out).To(Equal("rule keeps:\n  the set a lacks b, or has it only until the next purge\n"))
		Expect(l.run(ctx, "", "check", "--at", "2090-06-01").Out).To(HavePrefix("rule apart:\n  from 2091-01-11T00:00:00Z, user " + ann + " holds a and b\n"))
	})
})
