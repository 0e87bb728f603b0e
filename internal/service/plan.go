package service

import "github.com/folioperms/folio-perms/internal/graph"

// batchSize bounds how long a plan is followed without a fresh look at the graph.
const batchSize = 2048

// planner returns the next changes towards a goal, or none once it is reached.
type planner func(*graph.Graph) []graph.Change

// Step is one part of a change to many objects. Its changes may be made in any order.
type Step struct {
	Name    string
	changes planner
}

// Plan is a change to many objects. A step begins when those before it have nothing left to do. Each follows from
// the graph alone, so it does not matter who took the earlier ones.
type Plan []Step

// PlanOf returns the plan of the unfinished change that a record is the marker of. Its last step takes the marker off.
func PlanOf(g *graph.Graph, marked graph.Record) Plan {
	if m, ok := marked.(*graph.Module); ok {
		return newInstaller(g, m).plan(g)
	}
	return removalPlan(g, marked.(*graph.Permission))
}

// Next returns the first step that has changes to make, and a batch of them.
func (p Plan) Next(g *graph.Graph) (step string, changes []graph.Change) {
	for _, s := range p {
		if changes := s.changes(g); len(changes) > 0 {
			return s.Name, changes[:min(len(changes), batchSize)]
		}
	}
	return "", nil
}

func just(changes ...graph.Change) planner {
	return func(*graph.Graph) []graph.Change { return changes }
}
