package controller

import (
	"context"
	"time"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/store"
)

// deletionWait leaves another replica the time to say that a deletion was its own.
const deletionWait = 2 * time.Second

// witnessChanges gives the trail what did not pass through the service: kubectl, Git and the clock.
func witnessChanges(ctx context.Context, c Controllers) {
	c.Store.Subscribe(ctx, func(n store.Notice) {
		switch {
		case n.Old == n.New || n.Packed || n.Kind == graph.KindModule:
		case n.Kind == graph.KindRule:
			c.Service.WitnessRule(n.Tenant, n.Change, n.Writer)
		case n.ByClock:
			c.Service.WitnessClock(n.Tenant, n.Old.(*graph.User), n.New.(*graph.User))
		case n.New != nil:
			c.Service.Witness(n.Tenant, n.Change, n.Writer)
		case n.Old.Stored().Created != 0 && (n.Kind == graph.KindPermission || len(graph.Named(n.Old)) > 0): // it had an object, and mattered
			time.AfterFunc(deletionWait, func() {
				if !c.Store.Deleted(n.Old) {
					c.Service.Witness(n.Tenant, n.Change, "")
				}
			})
		}
	})
}
