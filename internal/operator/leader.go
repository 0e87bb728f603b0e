package operator

import (
	"context"
	"fmt"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	coordination "k8s.io/client-go/kubernetes/typed/coordination/v1"
	"k8s.io/client-go/tools/leaderelection"
	"k8s.io/client-go/tools/leaderelection/resourcelock"

	"github.com/folioperms/folio-perms/internal/metrics"
	"github.com/folioperms/folio-perms/internal/objectname"
)

// lead runs work whenever this replica is the leader, until ctx ends. The manager's own election
// would end the process with the term, and reads must go on while the API server is away.
func (r *replica) lead(ctx context.Context, identity string, work func(context.Context) error) error {
	leases, err := coordination.NewForConfigAndClient(r.Config, r.manager.GetHTTPClient())
	if err != nil {
		return fmt.Errorf("setting up leader election: %w", err)
	}
	// Deployments that serve other tenants have a leader of their own.
	name := objectname.For(strings.Join(append([]string{"perms-leader", string(r.Prefix)}, r.namespaces()...), " "), 0)
	lock := &resourcelock.LeaseLock{
		LeaseMeta: metav1.ObjectMeta{Namespace: r.Namespace, Name: name}, Client: leases,
		LockConfig: resourcelock.ResourceLockConfig{Identity: identity},
	}
	for ctx.Err() == nil {
		if err := runTerm(ctx, lock, work); err != nil {
			return err
		}
	}
	return nil
}

// runTerm waits to be elected, and runs work until the term ends.
func runTerm(ctx context.Context, lock resourcelock.Interface, work func(context.Context) error) error {
	elected := make(chan context.Context, 1)
	elector, err := leaderelection.NewLeaderElector(leaderelection.LeaderElectionConfig{
		Lock: lock, LeaseDuration: 12 * time.Second, RenewDeadline: 8 * time.Second, RetryPeriod: time.Second, ReleaseOnCancel: true,
		Callbacks: leaderelection.LeaderCallbacks{OnStartedLeading: func(term context.Context) { elected <- term }, OnStoppedLeading: func() {}},
	})
	if err != nil {
		return fmt.Errorf("setting up leader election: %w", err)
	}
	ctx, resign := context.WithCancel(ctx)
	over := make(chan struct{})
	go func() {
		defer close(over)
		elector.Run(ctx)
	}()
	defer func() {
		resign()
		<-over
	}()

	select {
	case term := <-elected:
		metrics.Leader.Inc()
		defer metrics.Leader.Dec()
		return work(term)
	case <-over:
		return nil
	}
}
