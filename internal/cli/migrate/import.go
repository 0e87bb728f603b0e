package migrate

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"golang.org/x/sync/errgroup"

	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Import is one run.
type Import struct {
	Source *permsclient.Client
	Target *kube.Tenant
	// PageSize is how many records are read at once, and Parallel how many requests are in flight.
	PageSize, Parallel int
	// Patience is how long a step is repeated while it fails in a way that may pass.
	Patience time.Duration
	DryRun   bool
	// Prune deletes what only the cluster has, unless Git manages or reaches it.
	Prune bool
	// InUse, if set, is called before the first write to a tenant that this service has served since its last import.
	InUse func()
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

// Run copies the tenant and compares all its users.
func (i *Import) Run(ctx context.Context) (Report, error) {
	if err := i.checkUndated(ctx); err != nil {
		return Report{}, err
	}
	copied, err := i.Copy(ctx)
	if err == nil && !i.DryRun {
		err = i.Patiently(ctx, func() error { return i.markImported(ctx) })
	}
	if err != nil {
		return Report{}, err
	}
	report, users := copied.Report, copied.Source.Graph.Users()
	report.Compared = len(users)
	// Most are patrons, for whom one more look at the list says as much as a request each.
	ungranted, err := i.readUngranted(ctx)
	if err != nil {
		return Report{}, fmt.Errorf("the copy has ended, but could not be compared, so run the import again: %w", err)
	}
	report.Differences, err = i.Compare(ctx, copied, slices.DeleteFunc(users, func(u *graph.User) bool { return ungranted[u.ID] && copied.Bare(u) }))
	return report, err
}

// markImported says of a tenant that a cut-over has marked that its copy is fresh.
func (i *Import) markImported(ctx context.Context) error {
	move, err := i.Target.Move(ctx)
	if apierrors.IsForbidden(err) { // an import needs no right to the namespace, and the mark then stays
		return nil
	} else if err != nil || move.Phase == "" {
		return err
	}
	move.Phase = tenant.Imported
	if err := i.Target.SetMove(ctx, move); err != nil {
		return fmt.Errorf("noting the import on the tenant's namespace: %w", err)
	}
	return nil
}

// Copied is a tenant on both sides after a copy or, of a dry run, as it would be.
type Copied struct {
	// Report has no comparison.
	Report  Report
	Source  *Tenant
	Cluster *graph.Graph
}

// Bare reports whether a user of the source held nothing on either side at the time of the copy.
func (c Copied) Bare(u *graph.User) bool {
	return len(u.Permissions) == 0 && len(c.Cluster.HeldNames(u.UserID)) == 0
}

// Read returns the source as it is now.
func (i *Import) Read(ctx context.Context) (*Tenant, error) {
	source, err := i.readSource(ctx)
	if err != nil {
		return nil, err
	}
	return Translate(string(i.Target.ID), source), nil
}

// checkUndated is for a source that is this service, whose temporary grants look permanent on FOLIO's routes.
func (i *Import) checkUndated(ctx context.Context) error {
	chart, err := i.Source.Chart(ctx)
	if permsclient.LacksRoute(err) {
		return nil
	} else if err != nil {
		return fmt.Errorf("asking the source whether it has temporary grants: %w", err)
	}
	const advice = `move the tenant with "export --all"`
	for _, u := range chart.Users {
		if len(u.Temporary) > 0 {
			return fmt.Errorf("the source has temporary grants in force, such as %s of user %s, which an import would make permanent: %s",
				usertext.Quote(u.Temporary[0].Name), usertext.Printable(u.UserID), advice)
		}
	}
	if i.Target.Warn != nil {
		i.Target.Warn("the source is this service, whose rules and future grants an import cannot see: to keep them, " + advice)
	}
	return nil
}

// Copy reads the whole source before it writes anything.
func (i *Import) Copy(ctx context.Context) (Copied, error) {
	source, err := i.Read(ctx)
	if err != nil {
		return Copied{}, err
	}
	snapshot, err := i.Load(ctx)
	if err != nil {
		return Copied{}, err
	}
	if i.InUse != nil && service.WasEnabled(snapshot.Graph) {
		i.InUse()
	}
	plan := source.Plan(snapshot.Graph, i.Prune)
	report := Report{Tenant: string(i.Target.ID), DryRun: i.DryRun, Counts: count(source, plan)}
	report.Skipped = append(append([]Note{}, source.Skipped...), plan.Skipped...)
	report.Remarks = append(append([]Note{}, source.Remarks...), plan.Remarks...)

	if err := i.Patiently(ctx, func() error { return i.Target.Advise(ctx, source.Graph) }); err != nil {
		return Copied{}, err
	}
	if i.DryRun {
		plan.pretend(snapshot.Graph)
	} else {
		w := writer{Import: i, tenant: source, refused: map[graph.Ref]Note{}}
		if snapshot, err = w.converge(ctx, snapshot, plan); err != nil {
			return Copied{}, err
		}
		report.Skipped = slices.AppendSeq(report.Skipped, maps.Values(w.refused))
	}
	return Copied{report, source, snapshot.Graph}, nil
}

func count(source *Tenant, plan Plan) []Count {
	counts := make([]Count, len(graph.Kinds))
	of := func(kind graph.Kind) *Count { return &counts[slices.Index(graph.Kinds, kind)] }
	for _, kind := range graph.Kinds {
		*of(kind) = Count{Kind: kind, Imported: source.Graph.Count(kind)}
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

// Compare asks the source itself about its users, and so also finds what changed there during the import.
func (i *Import) Compare(ctx context.Context, copied Copied, users []*graph.User) ([]Difference, error) {
	var mu sync.Mutex
	differences := []Difference{}
	err := inParallel(ctx, i, "comparing users", users, func(ctx context.Context, u *graph.User) error {
		inSource, err := i.heldInSource(ctx, u.ID)
		if difference := copied.Source.Compare(copied.Cluster, u.UserID, inSource); difference != nil {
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
