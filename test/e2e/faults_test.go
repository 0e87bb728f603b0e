package e2e_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/service"
	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

var _ = describeBothWays("Under load", func() {
	DescribeTable("no acknowledged write is lost and the end state is a fresh start's, after", func(fault func(*[2]*replica, *load)) {
		replicas, apis := startPair()
		l := startLoad(apis)
		l.awaitProgress()
		fault(&replicas, l)
		l.awaitProgress()
		l.stop()

		fresh := NewAPI(startReplica().URL, apis[0].Tenant)
		l.expectKept(fresh)
		for i := range replicas {
			Eventually(l.api(i).State).Should(Equal(fresh.State()))
		}
		By("the statuses catching up")
		for user := range loadUsers {
			if packs != "" && len(fresh.Held(UserID(user))) == 0 {
				continue
			}
			Eventually(plane.Kubectl).WithArguments("", "get", "permuser", UserID(user), "-n", "folio-"+fresh.Tenant, "-o", "jsonpath={.status.effectiveCount}").
				Should(Equal(fmt.Sprint(len(fresh.Held(UserID(user))))))
		}
	},
		Entry("kill -9 of the leader", func(replicas *[2]*replica, l *load) {
			leader := leaderOf(*replicas)
			Expect(replicas[leader].Kill()).To(Succeed())
			l.awaitProgress()
			replicas[leader] = launchReplica(plane)
			l.moveTo(leader, replicas[leader].URL)
			healthy(replicas[leader].Process)
		}),
		Entry("a restart of the API server", func(replicas *[2]*replica, l *load) {
			Expect(plane.StopAPIServer()).To(Succeed())
			DeferCleanup(func() { Expect(plane.TryKubectl("", "get", "--raw", "/readyz")).To(Equal("ok")) })
			Eventually(replicas[0].metric("staleness_seconds")).Should(BeNumerically(">", 0))
			Expect(l.api(0).Held(UserID(loadUsers))).To(HaveLen(1 + loadNames))
			Expect(plane.StartAPIServer(context.Background())).To(Succeed())
		}),
		Entry("watches that are cut, and watches that expire", func(replicas *[2]*replica, l *load) {
			for _, expire := range []bool{false, true} {
				for _, r := range replicas {
					r.proxy.CutWatches(expire)
					l.awaitProgress()
				}
			}
		}),
	)
})

var _ = Describe("A replica that is cut off from the API server", func() {
	var r *replica
	var api API
	cutOff := func(flags ...string) {
		r = startReplica(flags...)
		api = NewAPI(r.URL, NewTenantID()).Enable()
		api.PutSet("desk")
		api.CreateUser(ann, "desk")
		Expect(r.metric("staleness_seconds")()).To(BeZero())
		r.proxy.SetAway(true)
	}
	comeBack := func() {
		r.proxy.SetAway(false)
		Eventually(api.TryCreateUser).WithArguments(bob).Should(Answer(http.StatusCreated))
		Eventually(r.metric("staleness_seconds")).Should(BeZero())
	}

	It("goes on reading, refuses writes within five seconds, and shows its staleness", func(ctx SpecContext) {
		cutOff()
		limited, cancel := context.WithTimeout(ctx, 5*time.Second)
		defer cancel()
		reply := Must(api.API.Call(limited, http.MethodDelete, GrantOf(ann, "desk"), nil))
		Expect(reply).To(Answer(http.StatusServiceUnavailable, "try again"))
		Expect(reply.Header.Get("Retry-After")).To(Equal("2"))

		Eventually(r.metric("leader")).Should(BeZero())
		Expect(r.metric("staleness_seconds")()).To(BeNumerically(">", 3))
		Expect(api.Held(ann)).To(ConsistOf("desk"))
		Expect(r.ready()).To(Succeed())

		comeBack()
		Eventually(r.metric("leader")).Should(BeEquivalentTo(1))
	})

	It("refuses reads too with --max-staleness, and is not ready", func() {
		cutOff("--max-staleness=3s")
		Eventually(api.Call).WithArguments(http.MethodGet, GrantsOf(ann), "").Should(Answer(http.StatusServiceUnavailable, "staleness limit of 3s"))
		Expect(r.ready()).NotTo(Succeed())

		comeBack()
		Expect(api.Held(ann)).To(ConsistOf("desk"))
	})
})

var _ = Describe("A full etcd", func() {
	It("makes writes fail with the cause, while reads go on", func() {
		api := NewAPI(healthy(launchReplica(StartCluster(8<<20)).Process).URL, "diku").Enable()
		member := strings.Repeat("a", service.MaxName)
		api.PutSet(member)
		members, stored := strings.Fields(strings.Repeat(member+" ", 200)), 1

		var reply harness.Reply
		for ; stored < 1000; stored++ {
			if reply = api.TryPutSet(fmt.Sprint("set", stored), members...); reply.Status != http.StatusCreated {
				break
			}
		}
		Expect(reply).To(Answer(http.StatusServiceUnavailable, "the permission store is full"))
		Expect(api.Permission("set1").SubPermissions).To(HaveLen(200))
	})
})
