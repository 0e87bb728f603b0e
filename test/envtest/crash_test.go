package envtest_test

import (
	"errors"
	"net/http"
	"slices"
	"sync"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

func furnishedLibrary(setting string) library {
	l := newLibraryPacking(setting)
	l.Install("mod-a-1.0.0", "a.all > a.get a.gone", "a.get", "a.gone", "a.left")
	l.PutSet("desk", "a.get", "a.gone")
	l.PutSet("lead", "desk")
	l.Install("mod-b-1.0.0", "b.all > a.get a.gone desk")
	l.Install("mod-a-1.1.0", "a.all > a.get", "a.get")
	l.CreateUser(ann, "a.get", "a.gone", "desk")
	l.CreateUser(bob, "a.get", "desk")
	l.CreateUser(cat)
	return l
}

// stoppedAfterEachWrite makes a change in one tenant for each of its writes, where the nth gets n of them through.
// It returns the tenants once the manager has come back.
func stoppedAfterEachWrite(writes int, furnish func() library, change func(library)) []library {
	libraries, allowed := make([]library, writes), map[string]int{}
	InParallel(writes, func(n int) { libraries[n] = furnish() })
	for n, l := range libraries {
		allowed[l.namespace] = n
		l.awaitTidy()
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
	InParallel(writes, func(n int) { change(libraries[n]) })
	replica.stop()
	proxy.SetGate(nil)
	replica.run()
	Eventually(Metric).WithArguments(replica.options.MetricsListen, "folio_perms_unfinished_changes").Should(BeZero())
	awaitIdle()
	return libraries
}

var _ = DescribeTableSubtree("A manager that stops after any one write of a change comes back and finishes it", func(setting string) {
	DescribeTable("in", func(change func(library) harness.Reply) {
		withholdStatuses() // or one would now and then make a write conflict, and count twice
		undisturbed := furnishedLibrary(setting)
		undisturbed.awaitTidy()
		before, written := undisturbed.State(), len(undisturbed.specWrites())
		Expect(change(undisturbed).Status).To(BeNumerically("<", http.StatusMultipleChoices))
		after, writes := undisturbed.State(), len(undisturbed.specWrites())-written
		Expect(writes).To(BeNumerically(">=", 3))

		libraries := stoppedAfterEachWrite(writes, func() library { return furnishedLibrary(setting) }, func(l library) {
			// The packs are tidied meanwhile, so their writes may be more in one run than in another.
			if reply := change(l); setting == "" || reply.Status >= http.StatusMultipleChoices {
				Expect(reply).To(Answer(http.StatusServiceUnavailable))
			}
		})

		// A marker that needs an object of its own is committed only when that has reserved its name, perhaps in a new pack.
		uncommitted := 1
		for setting != "" && uncommitted < 4 && slices.Equal(libraries[uncommitted].State(), before) {
			uncommitted++
		}
		for n, l := range libraries {
			l.awaitTidy()
			if n < uncommitted {
				Expect(l.State()).To(Equal(before), "nothing was committed")
			} else {
				Expect(l.State()).To(Equal(after), "stopped after %d of %d writes", n, writes)
			}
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
}, eachSetting())
