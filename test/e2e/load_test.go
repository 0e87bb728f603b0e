package e2e_test

import (
	"context"
	"net/http"
	"sync"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
)

// keepDoing has each of so many clients do something again and again. stop waits for them, and may be called twice.
func keepDoing(clients int, do func(client int)) (stop func()) {
	var stopped atomic.Bool
	var running sync.WaitGroup
	for client := range clients {
		running.Go(func() {
			defer GinkgoRecover()
			for !stopped.Load() {
				do(client)
			}
		})
	}
	return func() {
		stopped.Store(true)
		running.Wait()
	}
}

const loadUsers, loadNames = 8, 300

// load is clients that change grants and read, on two replicas that may fail at any moment.
type load struct {
	stop func()

	mu   sync.Mutex
	apis [2]API
	// held says what the last acknowledged write did to a user's name. A write that failed may have done either.
	held         [loadUsers]map[string]bool
	acknowledged int
}

func startLoad(apis [2]API) *load {
	l, names := &load{apis: apis}, someNames(loadNames)
	apis[0].Install("mod-a-1.0.0", names...)
	apis[0].PutSet("all", names...)
	admin := UserID(loadUsers)
	apis[0].CreateUser(admin, "all")
	for user := range loadUsers {
		apis[0].CreateUser(UserID(user))
		l.held[user] = map[string]bool{}
	}
	var turns [loadUsers]int
	l.stop = keepDoing(loadUsers, func(user int) {
		turns[user]++
		api := l.api(turns[user] % 2)
		// Each name is granted, and every second one revoked in the next turn.
		name, grant := names[turns[user]*2/3%loadNames], turns[user]%3 != 1
		l.write(api, user, name, grant)

		if reply, err := api.API.Call(context.Background(), http.MethodGet, GrantsOf(admin)+"&expanded=true", nil); err == nil && reply.Status != http.StatusServiceUnavailable {
			Expect(reply).To(Answer(http.StatusOK, `"totalRecords" : 301`), "no read comes from half a graph")
		}
	})
	DeferCleanup(l.stop)
	return l
}

func (l *load) api(i int) API {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.apis[i]
}

func (l *load) moveTo(i int, url string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.apis[i].URL = url
}

func (l *load) write(api API, user int, name string, grant bool) {
	method, target, body, outcomes := http.MethodDelete, GrantOf(UserID(user), name), "", []int{http.StatusNoContent, http.StatusNotFound}
	if grant {
		method, target, body, outcomes = http.MethodPost, GrantsOf(UserID(user)), GrantBody(name), []int{http.StatusOK, http.StatusUnprocessableEntity}
	}
	reply, err := api.API.Call(context.Background(), method, target, []byte(body))

	l.mu.Lock()
	defer l.mu.Unlock()
	if err != nil || reply.Status == http.StatusServiceUnavailable {
		delete(l.held[user], name)
		return
	}
	Expect(reply.Status).To(BeElementOf(outcomes), string(reply.Body))
	l.held[user][name] = grant
	l.acknowledged++
}

// awaitProgress returns after many more writes have been acknowledged.
func (l *load) awaitProgress() {
	GinkgoHelper()
	count := func() int {
		l.mu.Lock()
		defer l.mu.Unlock()
		return l.acknowledged
	}
	Eventually(count).Should(BeNumerically(">", count()+200))
}

// expectKept checks a replica against the acknowledged writes. The load must have stopped.
func (l *load) expectKept(api API) {
	GinkgoHelper()
	for user, held := range l.held {
		granted := api.Granted(UserID(user))
		for name, want := range held {
			Expect(ContainElement(name).Match(granted)).To(Equal(want), "%s of user %d", name, user)
		}
	}
}
