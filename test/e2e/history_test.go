package e2e_test

import (
	"math/rand/v2"
	"net/http"
	"slices"
	"time"

	"github.com/anishathalye/porcupine"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
)

// grants has one bit for each name that a user holds.
type grants uint8

// step is what one call did to a user's grants, judging by its answer. It reports whether that answer was possible.
type step func(grants) (possible bool, after grants)

var oneUser = porcupine.Model{
	Init: func() any { return grants(0) },
	Step: func(state, input, _ any) (bool, any) { return input.(step)(state.(grants)) },
}

// history is the calls about one user.
type history struct{ writes, reads []porcupine.Operation }

// record has clients grant and revoke on either replica, each reading from the other one after its write.
func record(apis [2]API) history {
	const clients, turns = 6, 30
	names := someNames(3)
	apis[0].Install("mod-a-1.0.0", names...)
	apis[0].CreateUser(ann)
	Eventually(apis[1].Held).WithArguments(ann).ShouldNot(BeNil())
	Eventually(apis[1].State).Should(Equal(apis[0].State()))

	start := time.Now()
	timed := func(call func() step) porcupine.Operation {
		began := time.Since(start)
		did := call()
		return porcupine.Operation{Input: did, Call: int64(began), Return: int64(time.Since(start))}
	}
	h := history{make([]porcupine.Operation, clients*turns), make([]porcupine.Operation, clients*turns)}
	InParallel(clients, func(client int) {
		random := rand.New(rand.NewPCG(1, uint64(client)))
		for turn := range turns {
			side, name := random.IntN(2), random.IntN(len(names))
			write := []func(API, string, grants) step{grant, revoke}[random.IntN(2)]
			h.writes[client*turns+turn] = timed(func() step { return write(apis[side], names[name], 1<<name) })
			h.reads[client*turns+turn] = timed(func() step { return read(apis[1-side], names) })
		}
	})
	return h
}

func grant(api API, name string, bit grants) step {
	status := api.TryGrant(ann, name).Status
	Expect(status).To(BeElementOf(http.StatusOK, http.StatusUnprocessableEntity))
	return func(before grants) (bool, grants) {
		return (before&bit == 0) == (status == http.StatusOK), before | bit
	}
}

func revoke(api API, name string, bit grants) step {
	status := api.TryRevoke(ann, name).Status
	Expect(status).To(BeElementOf(http.StatusNoContent, http.StatusNotFound))
	return func(before grants) (bool, grants) {
		return (before&bit != 0) == (status == http.StatusNoContent), before &^ bit
	}
}

func read(api API, names []string) step {
	var seen grants
	for _, name := range api.Granted(ann) {
		seen |= 1 << slices.Index(names, name)
	}
	return func(now grants) (bool, grants) { return now == seen, now }
}

// staleReads counts the reads that fit nowhere among the writes between their start and their end. Reads are
// judged one by one, since two replicas may differ about a write that has not been acknowledged yet.
func (h history) staleReads() (stale int) {
	for _, read := range h.reads {
		if !porcupine.CheckOperations(oneUser, append(slices.Clip(h.writes), read)) {
			stale++
		}
	}
	return stale
}

var _ = describeBothWays("A concurrent history of grants, revokes and reads on two replicas, one with a slow watch", func() {
	recordWith := func(flags ...string) history {
		replicas, apis := startPair(flags...)
		replicas[1].proxy.SetLag(40 * time.Millisecond)
		h := record(apis)
		Expect(porcupine.CheckOperations(oneUser, h.writes)).To(BeTrue(), "the writes are linearizable")
		return h
	}

	It("has every read reflect the writes that were acknowledged before it", func() {
		Expect(recordWith().staleReads()).To(BeZero())
	})

	It("fails that test with the peer wait switched off", func() {
		Expect(recordWith("--peer-wait=0").staleReads()).To(BeNumerically(">", 0))
	})
})
