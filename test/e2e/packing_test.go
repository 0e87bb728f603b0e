package e2e_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/anishathalye/porcupine"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/kube"
	. "github.com/folioperms/folio-perms/test/fixture"
)

// userState is a user's record: its id, or nothing if there is none, and whether it has the one grant.
type userState struct {
	id      string
	granted bool
}

// outcome returns the states that one call may have left, judging by its answer. There are none if that answer was impossible.
type outcome func(userState) []userState

var oneRecord = (&porcupine.NondeterministicModel{
	Init: func() []any { return []any{userState{}} },
	Step: func(state, input, _ any) (next []any) {
		for _, after := range input.(outcome)(state.(userState)) {
			next = append(next, after)
		}
		return next
	},
}).ToModel()

// patronLoad is clients that race for a few users on two replicas, while others read users that nobody changes.
type patronLoad struct {
	load
	start     time.Time
	histories [contested][]porcupine.Operation
	ids       atomic.Int64
}

const contested, untouched = 12, 150

// effect is what a call does to a state, or false if it is refused there.
type effect func(userState) (userState, bool)

func (p *patronLoad) call(api API, user int, method, target, body string, does effect) {
	began := time.Since(p.start)
	reply, err := api.API.Call(context.Background(), method, target, []byte(body))
	if errors.Is(err, syscall.ECONNREFUSED) || reply.Status == http.StatusServiceUnavailable && strings.Contains(string(reply.Body), "is starting") {
		return
	}
	unknown, ended := err != nil || reply.Status == http.StatusServiceUnavailable, time.Since(p.start)
	if unknown { // its last request may still be on its way to the API server
		ended += time.Second
	}
	Expect(reply.Status).NotTo(Equal(http.StatusInternalServerError), string(reply.Body))
	p.note(user, began, ended, fmt.Sprint(method, " ", target, " ", body, ": ", reply.Status), func(before userState) []userState {
		switch after, accepted := does(before); {
		case unknown && accepted:
			return []userState{before, after}
		case accepted && reply.Status < http.StatusMultipleChoices:
			return []userState{after}
		// A refusal changes nothing. That it may rest on a write which is not acknowledged yet is another test's concern.
		case unknown || reply.Status >= http.StatusBadRequest:
			return []userState{before}
		default:
			return nil
		}
	})
}

func (p *patronLoad) note(user int, began, ended time.Duration, what string, o outcome) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.histories[user] = append(p.histories[user], porcupine.Operation{Input: o, Output: what, Call: int64(began), Return: int64(ended)})
	p.acknowledged++
}

func (p *patronLoad) turn(random *rand.Rand) {
	api, user := p.api(random.IntN(2)), random.IntN(contested)
	userID := UserID(user)
	switch move := random.IntN(6); move {
	case 0, 1:
		made := userState{UserID(int(1000 + p.ids.Add(1))), move == 1 && random.IntN(2) == 0}
		record := User{ID: made.id, UserID: userID}
		if made.granted {
			record.Permissions = []string{"a.get"}
		}
		p.call(api, user, http.MethodPost, "/perms/users", JSON(record), func(s userState) (userState, bool) { return made, s.id == "" })
	case 2:
		p.call(api, user, http.MethodPost, GrantsOf(userID), GrantBody("a.get"), func(s userState) (userState, bool) { return userState{s.id, true}, s.id != "" && !s.granted })
	case 3:
		p.call(api, user, http.MethodDelete, GrantOf(userID, "a.get"), "", func(s userState) (userState, bool) { return userState{id: s.id}, s.granted })
	case 4:
		p.call(api, user, http.MethodDelete, "/perms/users/"+userID+"?indexField=userId", "", func(s userState) (userState, bool) { return userState{}, s.id != "" })
	default:
		reply, err := api.API.Call(context.Background(), http.MethodGet, "/perms/users?limit=0&query=id>="+UserID(900_000), nil)
		if err == nil && reply.Status != http.StatusServiceUnavailable {
			Expect(reply).To(Answer(http.StatusOK, fmt.Sprintf(`"totalRecords" : %d,`, untouched)), "no record is missed or doubled while it moves")
		}
	}
}

// readAll notes what each user's record is, while nobody writes.
func (p *patronLoad) readAll(api API) {
	for user := range contested {
		var seen userState
		for _, u := range api.Users("query=userId==" + UserID(user)) {
			seen = userState{u.ID, len(u.Permissions) > 0}
		}
		now := time.Since(p.start)
		p.note(user, now, now, fmt.Sprint("read ", seen), func(s userState) []userState {
			return slices.DeleteFunc([]userState{s}, func(s userState) bool { return s != seen })
		})
	}
}

var _ = Describe("A delete just after a move", func() {
	It("shows on a replica one of whose watches is slow", func() {
		replicas, apis := startPair("--pack", "users")
		leads := leaderOf(replicas)
		leader, follower, namespace := NewAPI(replicas[leads].URL, apis[0].Tenant), NewAPI(replicas[1-leads].URL, apis[0].Tenant), "folio-"+apis[0].Tenant
		leader.PutSet("desk")
		leader.CreateUser(ann, "desk")
		replicas[1-leads].proxy.SetLagOf("permissionusers", 500*time.Millisecond)
		Expect(leader.TryRevoke(ann, "desk")).To(Answer(http.StatusNoContent))
		admin := Must(kube.NewClient(plane.Config))
		Eventually(func() Stored { return StoredIn(admin, namespace) }).Should(HaveField("Objects", ConsistOf("desk")))

		Expect(leader.Call(http.MethodDelete, "/perms/users/"+ann, "")).To(Answer(http.StatusNoContent))

		Expect(follower.Users("")).To(BeEmpty())
	})
})

var _ = Describe("Creates of the same userId, first grants and deletes on two replicas, amid conversions and kill -9,", func() {
	It("lose no acknowledged write, bring no record back, double none, and leave nothing for a restart to write", func() {
		replicas, apis := startPair()
		namespace, admin := "folio-"+apis[0].Tenant, Must(kube.NewClient(plane.Config))
		apis[0].Install("mod-a-1.0.0", "a.get")
		InParallel(untouched, func(i int) { apis[i%2].CreateUser(UserID(900_000 + i)) })
		p := &patronLoad{load: load{apis: apis}, start: time.Now()}
		stored := func() Stored { return StoredIn(admin, namespace) }
		seed := uint64(GinkgoRandomSeed())
		faults := rand.New(rand.NewPCG(seed, 0))

		for round, setting := range []string{"users,modules", "", "users", "modules", "users,modules"} {
			var randoms [6]*rand.Rand
			for client := range randoms {
				randoms[client] = rand.New(rand.NewPCG(seed, uint64(1+round*len(randoms)+client)))
			}
			p.stop = keepDoing(len(randoms), func(client int) { p.turn(randoms[client]) })
			DeferCleanup(p.stop)
			replicas[faults.IntN(2)].proxy.SetLag(time.Duration(faults.IntN(10)) * time.Millisecond)
			before := len(stored().Packed)
			plane.Kubectl("", "annotate", "--overwrite", "namespace", namespace, v1alpha1.PackAnnotation+"="+setting)
			Eventually(func() bool { return len(stored().Leftovers) > contested || len(stored().Packed) != before }).Should(BeTrue())
			if victim := faults.IntN(2); round != 2 {
				Expect(replicas[victim].Kill()).To(Succeed())
				plane.Kubectl("", "delete", "lease", "-n", Home, "--ignore-not-found", leaseOf(replicas[victim]))
				replicas[victim] = startReplica()
				p.moveTo(victim, replicas[victim].URL)
			}
			Eventually(stored).WithPolling(250 * time.Millisecond).Should(WithTransform(func(s Stored) bool {
				return slices.Contains(s.Packed, UserID(900_000)) != slices.Contains(s.Objects, UserID(900_000)) && slices.Contains(s.Packed, UserID(900_000)) == strings.Contains(setting, "users")
			}, BeTrue()))
			p.awaitProgress()
			p.stop()
			Eventually(stored).Should(HaveField("Leftovers", BeEmpty()))
			p.readAll(p.api(0))
			p.readAll(p.api(1))
		}

		for user, history := range p.histories {
			Expect(porcupine.CheckOperations(oneRecord, history)).To(BeTrue(), func() string { return fmt.Sprintf("user %d: %v", user, history) })
		}
		Eventually(func() []string {
			s := stored()
			return slices.Concat(s.Leftovers, slices.DeleteFunc(s.Objects, func(name string) bool { return len(p.api(0).Held(name)) > 0 }))
		}).Should(BeEmpty())
		state, s := p.api(0).State(), stored()
		Expect(slices.Concat(s.Objects, s.Packed)).To(HaveLen(len(state)))
		for _, name := range s.Objects {
			plane.Kubectl("", "wait", "-n", namespace, "permuser/"+name, "--for=jsonpath={.status.effectiveCount}=1", "--for=condition=Ready")
		}
		Eventually(plane.Kubectl).WithArguments("", "get", "permmod", "-n", namespace, "-o", "jsonpath={..status.permissionCount}").Should(Equal("1"))

		By("a restart")
		for _, r := range replicas {
			Expect(r.Stop()).To(Succeed())
		}
		fresh := startReplica()
		Eventually(fresh.metric("leader")).Should(BeEquivalentTo(1))
		Expect(NewAPI(fresh.URL, apis[0].Tenant).State()).To(Equal(state))
		Consistently(fresh.proxy.Writes, 3*time.Second).WithArguments(namespace).Should(BeEmpty())
	})
})

// leaseOf returns the Lease of a replica. Deleting it spares a spec the ten seconds that the others would wait.
func leaseOf(r *replica) string {
	return plane.Kubectl("", "get", "leases", "-n", Home, "-o", `jsonpath={.items[?(@.metadata.annotations.perms\.folio\.org/address=="`+r.peers+`")].metadata.name}`)
}
