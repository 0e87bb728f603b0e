package migrate

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
)

// Import is one run.
type Import struct {
	Source *permsclient.Client
	Target *kube.Tenant
	// PageSize is how many records are read at once, and Parallel how many requests are in flight.
	PageSize, Parallel int
	DryRun             bool
	// Prune deletes what only the cluster has, unless Git manages or reaches it.
	Prune bool
	// Progress is told, by one goroutine at a time, how far a stage has come. total is 0 if it is not known.
	Progress func(stage string, done, total int)
}

// Report is the outcome of an import or, of a dry run, what it would be.
type Report struct {
	Tenant string  `json:"tenant"`
	DryRun bool    `json:"dryRun"`
	Counts []Count `json:"counts"`
	Notes
	// Compared counts the users whose effective permissions were held against the source's.
	Compared    int          `json:"compared"`
	Differences []Difference `json:"differences"`
}

// Count says what became of the records of one kind.
type Count struct {
	Kind     graph.Kind `json:"kind"`
	Imported int        `json:"imported"`
	// Created and Updated are among the Imported; the others were there already.
	Created int `json:"created"`
	Updated int `json:"updated"`
	// Extra counts the records that only the cluster has, which Prune deletes.
	Extra int `json:"extra"`
}

// Run reads the whole source before it writes anything.
func (i *Import) Run(ctx context.Context) (Report, error) {
	source, err := i.readSource(ctx)
	if err != nil {
		return Report{}, err
	}
	tenant := Translate(string(i.Target.ID), source)
	snapshot, err := i.load(ctx)
	if err != nil {
		return Report{}, err
	}
	plan := tenant.Plan(snapshot.Graph, i.Prune)
	report := Report{Tenant: string(i.Target.ID), DryRun: i.DryRun, Counts: count(tenant, plan)}
	report.Skipped = append(append([]Note{}, tenant.Skipped...), plan.Skipped...)
	report.Remarks = append(append([]Note{}, tenant.Remarks...), plan.Remarks...)

	if i.DryRun {
		plan.pretend(snapshot.Graph)
	} else {
		w := writer{Import: i, tenant: tenant, refused: map[graph.Ref]Note{}}
		if snapshot, err = w.converge(ctx, snapshot); err != nil {
			return Report{}, err
		}
		report.Skipped = slices.AppendSeq(report.Skipped, maps.Values(w.refused))
	}
	report.Compared = tenant.Graph.Count(graph.KindUser)
	report.Differences, err = i.compare(ctx, tenant, snapshot.Graph)
	return report, err
}

func count(tenant *Tenant, plan Plan) []Count {
	counts := make([]Count, len(graph.Kinds))
	of := func(kind graph.Kind) *Count { return &counts[slices.Index(graph.Kinds, kind)] }
	for _, kind := range graph.Kinds {
		*of(kind) = Count{Kind: kind, Imported: tenant.Graph.Count(kind)}
	}
	for _, skipped := range plan.Skipped {
		of(skipped.Kind).Imported--
	}
	for _, extra := range plan.Extra {
		of(extra.Kind()).Extra++
	}
	for _, change := range slices.Concat(plan.Steps[:]...) {
		if change.Old == nil {
			of(change.New.Kind()).Created++
		} else if change.New != nil {
			of(change.New.Kind()).Updated++
		}
	}
	return counts
}

// compare asks the source itself about every user, and so also finds what changed there during the import.
func (i *Import) compare(ctx context.Context, tenant *Tenant, imported *graph.Graph) ([]Difference, error) {
	var mu sync.Mutex
	differences := []Difference{}
	err := inParallel(ctx, i, "comparing users", tenant.Graph.Users(), func(ctx context.Context, u *graph.User) error {
		inSource, err := i.heldInSource(ctx, u.ID)
		if difference := tenant.Compare(imported, u.UserID, inSource); difference != nil {
			mu.Lock()
			defer mu.Unlock()
			differences = append(differences, *difference)
		}
		return err
	})
	slices.SortFunc(differences, func(a, b Difference) int { return strings.Compare(a.UserID, b.UserID) })
	return differences, err
}

// inParallel does something with each item, until the first failure.
func inParallel[T any](ctx context.Context, i *Import, stage string, items []T, do func(context.Context, T) error) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(i.Parallel)
	for n := 0; n < len(items) && running.Err() == nil; n++ {
		group.Go(func() error { return do(running, items[n]) })
		i.Progress(stage, n+1, len(items))
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return context.Cause(ctx)
}
