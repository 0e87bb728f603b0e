package service_test

import (
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/service"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var ann, bob = UserID(1), UserID(2)

// bench is a tenant in memory on which a plan is followed one step at a time.
type bench struct {
	API
	graph *graph.Graph
}

func newBench() bench {
	box := sandbox.New(graph.New("diku"))
	return bench{Serve(box), box.Graph}
}

func (b bench) commit(id string, entries ...string) graph.Ref {
	GinkgoHelper()
	definition := Must(Module(id, entries...).Definition())
	m := Must(service.Commitment(b.graph, b.graph.Module(definition.Name), &definition))
	m.ObjectName = m.Name
	b.graph.Put(m)
	return graph.RefOf(m)
}

func (b bench) markRemoval(name string, removal graph.Removal) graph.Ref {
	marked := *b.graph.Permission(name)
	marked.Removal = &removal
	b.graph.Put(&marked)
	return graph.RefOf(&marked)
}

// take makes a plan's next changes, and returns them as "step: keys…".
func (b bench) take(plan service.Plan) string {
	step, changes := plan.Next(b.graph)
	var keys []string
	for _, change := range changes {
		key, _ := change.Subject().Claims()
		switch keys = append(keys, key); {
		case change.New == nil:
			b.graph.Delete(graph.RefOf(change.Old))
		case change.Old == nil:
			b.graph.Put(graph.WithObject(change.New, graph.Object{ObjectName: key, UID: key}))
		default:
			b.graph.Put(change.New)
		}
	}
	slices.Sort(keys)
	return step + ": " + strings.Join(keys, " ")
}

// follow takes steps until the marker is off, or the limit is reached.
func (b bench) follow(marked graph.Ref, limit int) (steps []string) {
	for len(steps) < limit && graph.Marker(b.graph.Record(marked)) != nil {
		steps = append(steps, b.take(service.PlanOf(b.graph, b.graph.Record(marked))))
	}
	return steps
}

const toTheEnd = 100

var _ = Describe("The plan of an install", func() {
	var b bench
	BeforeEach(func() {
		b = newBench()
		b.Install("mod-a-1.0.0", "a.left > a.x", "a.right > a.y", "a.x", "a.y", "a.old", "a.lent")
		b.Install("mod-b-1.0.0", "b.all > a.old", "b.moved")
		b.CreateUser(ann, "a.old", "a.left", "a.right")
	})
	upgrade := []string{"a.left > a.y", "a.right > a.x", "a.x", "a.y", "a.new < a.old", "b.moved"}

	It("names its steps, and gives before it takes", func() {
		b.Install("mod-c-1.0.0", "c.get")
		b.Install("mod-c-2.0.0", "a.lent")
		b.Install("mod-a-1.0.1", "a.left > a.x", "a.right > a.y", "a.x", "a.y", "a.old", "a.lent")
		Expect(b.follow(b.commit("mod-a-2.0.0", upgrade...), toTheEnd)).To(Equal([]string{
			"tell other modules which names move: mod-b",
			"note the renames on modules: mod-b",
			"create permissions: a.new",
			"note successors: a.old",
			"give holders the new names: " + ann + " b.all",
			"add members to sets: a.left a.right b.moved",
			"update permissions: a.left a.right",
			"hand names back: a.lent",
			"deprecate permissions: a.old",
			"take the marker off: mod-a",
		}))
	})

	It("lets nobody lose for a moment what they hold before and after", func() {
		before := b.Held(ann)
		for marked := b.commit("mod-a-2.0.0", upgrade...); b.follow(marked, 1) != nil; {
			Expect(b.Held(ann)).To(ContainElements(before))
		}
	})

	It("is superseded after any step by a later version, which leaves the same result as if it had finished", func() {
		results := map[string]bool{}
		for steps := range 10 {
			b := newBench()
			b.Install("mod-a-1.0.0", "a.old")
			b.CreateUser(ann, "a.old")
			b.follow(b.commit("mod-a-2.0.0", "a.new < a.old"), steps)
			b.follow(b.commit("mod-a-2.0.1", "a.new"), toTheEnd)
			results[strings.Join(b.State(), ", ")] = true
		}
		Expect(results).To(Equal(map[string]bool{ann + " > a.new a.old, a.new @mod-a, a.old @mod-a deprecated": true}))
	})

	It("renames no further once a rollback supersedes it", func() {
		b.follow(b.commit("mod-a-2.0.0", upgrade...), 3)
		b.follow(b.commit("mod-a-1.0.0", "a.old"), toTheEnd)
		Expect(b.Granted(ann)).NotTo(ContainElement("a.new"))
		Expect(b.Permission("a.new").Deprecated).To(BeTrue())
	})

	It("is not committed if it is in force, or cannot be", func() {
		same := b.graph.Module("mod-b").Definition
		Expect(service.Commitment(b.graph, b.graph.Module("mod-b"), &same)).To(BeNil())
		_, err := service.Commitment(b.graph, nil, new(Must(Module("mod-c-1.0.0", "a.x").Definition())))
		Expect(service.CollidingName(err)).To(Equal("a.x"))
	})
})

var _ = Describe("The plan of a removal", func() {
	var b bench
	BeforeEach(func() {
		b = newBench()
		b.Install("mod-a-1.0.0", "a.gone", "a.old", "a.later")
		b.Install("mod-b-1.0.0", "b.all > a.gone")
		b.PutSet("desk", "a.gone")
		b.CreateUser(bob, "a.old", "desk")
		b.Install("mod-a-2.0.0")
	})

	It("empties the lists before it deletes, and keeps to the names that were committed", func() {
		purge := graph.Removal{Scope: graph.ScopeDeprecated, Only: graph.DigestsOf([]string{"a.old", "a.gone"})}
		Expect(b.follow(b.markRemoval("a.gone", purge), toTheEnd)).To(Equal([]string{
			"note the removal on modules: mod-b",
			"take the names from their holders: " + bob + " b.all desk",
			"delete the permissions: a.old",
			"take the marker off: a.gone",
		}))
		Expect(b.State()).To(ConsistOf("a.later @mod-a deprecated", "b.all @mod-b", "desk", bob+" > desk"))
	})

	It("takes all that is deprecated if its marker is of the first format", func() {
		b.follow(b.markRemoval("a.gone", graph.Removal{Scope: graph.ScopeDeprecated}), toTheEnd)
		Expect(b.State()).To(ConsistOf("b.all @mod-b", "desk", bob+" > desk"))
	})

	It("deletes a tenant's modules first, or they would put their permissions back", func() {
		Expect(b.follow(b.markRemoval("desk", graph.Removal{Scope: graph.ScopeTenant}), toTheEnd)).To(HaveExactElements(
			"delete the modules: mod-a mod-b", "delete the users: "+bob, HavePrefix("delete the permissions: "), "take the marker off: desk"))
		Expect(b.State()).To(BeEmpty())
	})
})

var _ = Describe("The plan of a repair", func() {
	It("forgets a purge of what is defined again only when the module is sent", func() {
		b := newBench()
		b.Install("mod-c-1.0.0", "c.get")
		b.Install("ui-1.0.0", "ui.all > c.get")
		b.Install("mod-c-1.0.0")
		b.Purge()
		b.Install("mod-c-1.0.0", "c.get")
		repair := func(sent bool) string { return b.take(service.RepairPlan(b.graph, b.graph.Module("ui"), sent)) }
		Expect(repair(false)).To(Equal(": "))
		Expect([]string{repair(true), repair(true), repair(true)}).To(Equal([]string{"bring the module's history up to date: ui", "update permissions: ui.all", ": "}))
	})
})
