package peer

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	coordinationv1 "k8s.io/api/coordination/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/metrics"
	"github.com/folioperms/folio-perms/internal/objectname"
)

const (
	addressAnnotation = "perms.folio.org/address"
	tokenAnnotation   = "perms.folio.org/peer-key"

	renewInterval = 2 * time.Second
	// dropAfter is measured on our own clock, from when we last saw a Lease change.
	dropAfter = 10 * time.Second
)

// member is another replica.
type member struct {
	name, address, token string
	serves               []string
	// lease is as it was first seen.
	lease coordinationv1.Lease
	// present ends when the member is dropped.
	present context.Context
	drop    context.CancelFunc
	// lagging is set while writes do not wait for it.
	lagging atomic.Bool

	version string
	renewed time.Time
}

func (g *Group) lease() *coordinationv1.Lease {
	return &coordinationv1.Lease{
		ObjectMeta: metav1.ObjectMeta{
			Namespace: g.Namespace, Name: objectname.For("replica-"+g.Name, 0),
			Labels: map[string]string{kube.ReplicaLabel: "true"},
			Annotations: map[string]string{
				addressAnnotation: g.address, tokenAnnotation: g.token,
				kube.ServesAnnotation: strings.Join(g.Serves, " "), kube.ReadsPacksAnnotation: strconv.FormatBool(g.ReadsPacks),
			},
		},
		Spec: coordinationv1.LeaseSpec{
			HolderIdentity: &g.Name, RenewTime: new(metav1.NowMicro()), LeaseDurationSeconds: new(int32(dropAfter / time.Second)),
		},
	}
}

func (g *Group) deleteLease(ctx context.Context) error {
	if err := client.IgnoreNotFound(g.Client.Delete(ctx, g.lease())); err != nil {
		return fmt.Errorf("giving up this replica's Lease: %w", err)
	}
	return nil
}

// keepUp renews our Lease and looks at the others'.
func (g *Group) keepUp(ctx context.Context) {
	round, cancel := context.WithTimeout(ctx, dropAfter/2)
	defer cancel()
	lease := g.lease().DeepCopy()
	unrenewed := lease.DeepCopy()
	unrenewed.Spec.RenewTime = nil
	err := g.Client.Patch(round, lease, client.MergeFrom(unrenewed))
	switch {
	case apierrors.IsNotFound(err):
		g.Log.Info("this replica was dropped by its peers, and joins again")
		err = g.register(round)
	case err == nil:
		err = g.refresh(round)
	}
	if err != nil && ctx.Err() == nil {
		g.Log.Error(err, "renewing this replica's Lease")
		g.refreshing.Lock()
		defer g.refreshing.Unlock()
		for _, m := range g.others() { // an outage of the API server is no peer's fault
			m.renewed = time.Now()
		}
	}
}

// refresh makes the members those that have a Lease, and deletes the Leases that nobody renews.
func (g *Group) refresh(ctx context.Context) error {
	g.refreshing.Lock()
	defer g.refreshing.Unlock()
	var leases coordinationv1.LeaseList
	if err := g.Client.List(ctx, &leases, client.InNamespace(g.Namespace), client.HasLabels{kube.ReplicaLabel}); err != nil {
		return err
	}
	own := g.lease().Name
	leases.Items = slices.DeleteFunc(leases.Items, func(lease coordinationv1.Lease) bool { return lease.Name == own })
	for _, lease := range g.adopt(leases.Items) {
		g.Log.Info("dropping a peer that has stopped renewing its Lease", "peer", lease.Name)
		err := g.Client.Delete(ctx, &lease, client.Preconditions{ResourceVersion: &lease.ResourceVersion})
		if err != nil && !apierrors.IsNotFound(err) && !apierrors.IsConflict(err) { // another was quicker, or it is back
			return err
		}
	}
	return nil
}

// adopt replaces the members, and returns the Leases that have expired.
func (g *Group) adopt(leases []coordinationv1.Lease) (expired []coordinationv1.Lease) {
	g.mu.Lock()
	defer g.mu.Unlock()
	members := map[string]*member{}
	for _, lease := range leases {
		m := g.members[lease.Name]
		if m == nil {
			m = &member{name: lease.Name, address: lease.Annotations[addressAnnotation], token: lease.Annotations[tokenAnnotation],
				lease: lease, serves: strings.Fields(lease.Annotations[kube.ServesAnnotation])}
			m.present, m.drop = context.WithCancel(context.Background())
		}
		if m.version != lease.ResourceVersion {
			m.version, m.renewed = lease.ResourceVersion, time.Now()
		}
		if members[m.name] = m; time.Since(m.renewed) > dropAfter {
			expired = append(expired, lease)
		}
	}
	for name, m := range g.members {
		if members[name] == nil {
			m.drop()
		}
	}
	g.members = members
	metrics.Peers.Set(float64(len(members)))
	return expired
}

func (g *Group) forgetAll() {
	g.refreshing.Lock()
	defer g.refreshing.Unlock()
	g.adopt(nil)
	g.caller.CloseIdleConnections()
}

func (g *Group) others() []*member {
	g.mu.Lock()
	defer g.mu.Unlock()
	return slices.Collect(maps.Values(g.members))
}

// MissingPacks returns the name of a replica of a tenant that does not read packs, if there is one.
func (g *Group) MissingPacks(namespace string) string {
	for _, m := range g.others() {
		if kube.MissesPacks(&m.lease, namespace) {
			return m.name
		}
	}
	return ""
}

func (g *Group) serving(namespace string) []*member {
	return slices.DeleteFunc(g.others(), func(m *member) bool { return len(m.serves) > 0 && !slices.Contains(m.serves, namespace) })
}
