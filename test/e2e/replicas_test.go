package e2e_test

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

func someNames(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = fmt.Sprint("a.", i)
	}
	return names
}

var _ = describeBothWays("Two replicas", func() {
	It("pass an API suite that alternates between them", func() {
		needReplay()
		replicas, _ := startPair()
		replay(replicas[0].URL, replicas[1].URL)
	})

	It("show each other's revocations in the next read, though one's watch is slow", func() {
		replicas, apis := startPair()
		apis[0].Install("mod-a-1.0.0", "a.get", "a.put")
		apis[0].PutSet("desk", "a.get", "a.put")
		apis[0].CreateUser(ann, "desk")
		Expect(apis[1].Held(ann)).To(ConsistOf("desk", "a.get", "a.put"))
		replicas[1].proxy.SetLag(100 * time.Millisecond)

		apis[0].PutSet("desk", "a.get")
		Expect(apis[1].Held(ann)).To(ConsistOf("desk", "a.get"))
		Expect(apis[0].TryDeleteSet("desk")).To(Answer(http.StatusNoContent))
		Expect(apis[1].Held(ann)).To(BeEmpty())
	})

	It("keep all of 64 parallel grants to one user, and one of 16 parallel claims to an id", func() {
		_, apis := startPair()
		names := someNames(64)
		apis[0].Install("mod-a-1.0.0", names...)
		apis[0].CreateUser(ann)
		InParallel(len(names), func(i int) { Expect(apis[i%2].TryGrant(ann, names[i])).To(Answer(http.StatusOK)) })
		Expect(apis[0].Granted(ann)).To(ConsistOf(names))
		Expect(apis[1].Granted(ann)).To(ConsistOf(names))

		statuses := make([]int, 16)
		InParallel(len(statuses), func(i int) {
			statuses[i] = apis[i%2].Call(http.MethodPost, "/perms/users", JSON(User{ID: bob, UserID: UserID(100 + i)})).Status
		})
		Expect(statuses).To(ConsistOf(append(slices.Repeat([]int{http.StatusBadRequest}, 15), http.StatusCreated)))
		Expect(apis[1].Users("query=id==" + bob)).To(ConsistOf(HaveField("UserID", UserID(100+slices.Index(statuses, http.StatusCreated)))))
	})

	It("let only one of two new modules have a name that both send at once", func() {
		_, apis := startPair()
		for round := range 5 {
			name, statuses := fmt.Sprint("shared.", round), make([]int, 2)
			module := func(i int) string { return fmt.Sprintf("mod-r%d%c", round, 'a'+i) }
			InParallel(2, func(i int) {
				statuses[i] = apis[i].TryInstall(Module(module(i)+"-1.0.0", name, module(i)+".own")).Status
			})
			Expect(statuses).To(ConsistOf(http.StatusCreated, http.StatusBadRequest))
			winner := slices.Index(statuses, http.StatusCreated)
			Expect(apis[0].Permission(name).ModuleName).To(Equal(module(winner)))
			Expect(apis[0].Permission(module(1-winner) + ".own")).To(BeZero())
		}
	})

	It("give the new name to everyone whom one grants the old while the other renames it", func() {
		_, apis := startPair()
		apis[0].Install("mod-a-1.0.0", "a.old")
		InParallel(40, func(i int) { apis[0].CreateUser(UserID(i)) })
		InParallel(41, func(i int) {
			if i == 40 {
				apis[0].Install("mod-a-2.0.0", "a.new < a.old")
			} else {
				Expect(apis[1].TryGrant(UserID(i), "a.old")).To(Answer(http.StatusOK))
			}
		})
		Expect(apis[0].Users("limit=40")).To(HaveEach(HaveField("Permissions", Equal([]string{"a.old", "a.new"}))))
	})

	It("wait once for a peer that hangs, then drop it, and take it back", func() {
		replicas, apis := startPair()
		waits := replicas[0].metric("barrier_wait_seconds_count", `graph="peers"`)
		before := Must(waits())
		Expect(replicas[1].Signal(syscall.SIGSTOP)).To(Succeed())

		apis[0].CreateUser(ann)
		apis[0].CreateUser(bob)
		Expect(waits()).To(Equal(before + 1))
		Expect(replicas[0].metric("barrier_wait_seconds_bucket", `graph="peers"`, `le="2"`)()).To(Equal(before + 1))
		Expect(replicas[0].metric("peer_failures_total")()).To(BeEquivalentTo(1))
		Eventually(replicas[0].metric("peers")).Should(BeZero())

		Expect(replicas[1].Signal(syscall.SIGCONT)).To(Succeed())
		Eventually(replicas[0].metric("peers")).Should(BeEquivalentTo(1))
		replicas[1].proxy.SetLag(100 * time.Millisecond)
		apis[0].CreateUser(UserID(3))
		Expect(apis[1].Users("")).To(HaveLen(3))
	})

	It("talk on a port of their own, which answers nobody else", func() {
		_, apis := startPair()
		address := plane.Kubectl("", "get", "leases", "-n", Home, "-l", "perms.folio.org/replica", "-o", `jsonpath={.items[0].metadata.annotations.perms\.folio\.org/address}`)
		Expect(NewAPI("http://"+address, "").Call(http.MethodPost, "/v1/show", "{}")).To(Answer(http.StatusUnauthorized))
		Expect(apis[0].Call(http.MethodPost, "/v1/show", "{}")).To(Answer(http.StatusNotFound))
	})

	It("hand over on SIGTERM with no failed request, if callers follow the readiness probe", func() {
		replicas, apis := startPair()
		apis[0].PutSet("desk")
		apis[0].CreateUser(ann, "desk")
		arrived, exiting := make(chan struct{}), make(chan struct{})
		hold := sync.OnceFunc(func() { close(arrived); <-exiting })
		replicas[0].proxy.SetGate(func(w harness.Write) error {
			if w.Name == ann && !w.Status {
				hold()
			}
			return nil
		})
		var serving, created atomic.Int32
		stop := keepDoing(4, func(int) { apis[serving.Load()].CreateUser(UserID(100 + int(created.Add(1)))) })
		defer stop()

		InParallel(2, func(i int) {
			if i == 0 { // this call outlasts the shutdown delay
				Expect(apis[0].Call(http.MethodDelete, "/perms/users/"+ann, "")).To(Answer(http.StatusNoContent))
				return
			}
			defer close(exiting)
			Eventually(arrived).Should(BeClosed())
			Expect(replicas[0].Signal(syscall.SIGTERM)).To(Succeed())
			Eventually(replicas[0].ready).ShouldNot(Succeed())
			serving.Store(1)
			Eventually(func() error {
				_, err := harness.Fetch(context.Background(), replicas[0].URL+"/admin/health")
				return err
			}).ShouldNot(Succeed())
		})
		Expect(replicas[0].Wait()).To(Succeed())
		Eventually(replicas[1].metric("leader")).Should(BeEquivalentTo(1))
		stop()
		Expect(apis[1].Users("limit=1000000")).To(HaveLen(int(created.Load())))
	})
})

var _ = describeBothWays("A replica that starts", func() {
	It("is not ready, and answers nothing, until its graph is whole", func() {
		api := NewAPI(startReplica().URL, NewTenantID()).Enable()
		names := someNames(500)
		api.Install("mod-a-1.0.0", names...)
		api.CreateUser(ann, names...)

		second := launchReplica(plane)
		api.URL = second.URL
		for status := 0; status != http.StatusOK; {
			ready := second.ready() == nil
			reply, refused := api.API.Call(context.Background(), http.MethodGet, GrantsOf(ann)+"&expanded=true", nil)
			if status = reply.Status; ready || refused == nil && status != http.StatusServiceUnavailable {
				Expect(reply).To(Answer(http.StatusOK, `"totalRecords" : 500`))
			}
			Expect(second.Exited()).To(BeFalse())
		}
	})
})
