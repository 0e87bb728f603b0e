package envtest_test

import (
	"errors"
	"net/http"
	"sync"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

func furnishedLibrary() library {
	l := newLibrary()
	l.Install("mod-a-1.0.0", "a.all > a.get a.gone", "a.get", "a.gone", "a.left")
	l.PutSet("desk", "a.get", "a.gone")
	l.PutSet("lead", "desk")
	l.Install("mod-b-1.0.0", "b.all > a.get a.gone desk")
	l.Install("mod-a-1.1.0", "a.all > a.get", "a.get")
	l.CreateUser(ann, "a.get", "a.gone", "desk")
	l.CreateUser(bob, "a.get", "desk")
	return l
}

var _ = DescribeTable("A manager that stops after any one write of a change comes back and finishes it", func(change func(library) harness.Reply) {
	withholdStatuses() // or one would now and then make a write conflict, and count twice
	undisturbed := furnishedLibrary()
	before, written := undisturbed.State(), len(undisturbed.specWrites())
	Expect(change(undisturbed).Status).To(BeNumerically("<", http.StatusMultipleChoices))
	after, writes := undisturbed.State(), len(undisturbed.specWrites())-written
	Expect(writes).To(BeNumerically(">=", 4))

	// There is one tenant for each place to stop, and the nth gets n writes through.
	libraries, allowed := make([]library, writes), map[string]int{}
	InParallel(writes, func(n int) { libraries[n] = furnishedLibrary() })
	for n, l := range libraries {
		allowed[l.namespace] = n
	}
	var mu sync.Mutex
	proxy.SetGate(func(w harness.Write) error {
		mu.Lock()
		defer mu.Unlock()
		if w.Status || allowed[w.Namespace] == 0 {
			return errors.New("the manager is as good as dead")
		}
		allowed[w.Namespace]--
		return nil
	})
	InParallel(writes, func(n int) { Expect(change(libraries[n])).To(Answer(http.StatusServiceUnavailable)) })

	replica.stop()
	proxy.SetGate(nil)
	replica.run()

	Eventually(Metric).WithArguments(replica.options.MetricsListen, "folio_perms_unfinished_changes").Should(BeZero())
	awaitIdle()
	Expect(libraries[0].State()).To(Equal(before), "nothing was committed")
	for n, l := range libraries[1:] {
		Expect(l.State()).To(Equal(after), "stopped after %d of %d writes", n+1, writes)
	}
},
	Entry("an install", func(l library) harness.Reply {
		return l.TryInstall(Module("mod-c-1.0.0", "c.all > c.get c.put", "c.get", "c.put", "a.gone"))
	}),
	Entry("a rename", func(l library) harness.Reply {
		return l.TryInstall(Module("mod-a-2.0.0", "a.all > a.item a.list", "a.item < a.get", "a.list < a.get"))
	}),
	Entry("the delete of a set", func(l library) harness.Reply { return l.TryDeleteSet("desk") }),
	Entry("a purge", func(l library) harness.Reply { return l.Call(http.MethodPost, "/perms/purge-deprecated", "") }),
	Entry("the purge of a tenant", func(l library) harness.Reply { return l.TryPurgeTenant() }),
)
