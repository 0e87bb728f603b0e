package operator

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/go-logr/logr"
	"k8s.io/client-go/rest"

	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/peer"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// Options configure a replica.
type Options struct {
	Config *rest.Config
	// Namespace holds the Leases by which replicas find each other and elect a leader.
	Namespace string
	Prefix    tenant.Prefix
	// Tenants limits the replica to these. Empty means all.
	Tenants       []tenant.ID
	DefaultTenant tenant.ID
	// Pack is what the tenants that the replica creates pack.
	Pack pack.Setting

	// Listen is the address of the REST API.
	Listen string
	// AlsoListen are further addresses of the same API.
	AlsoListen []string
	// PeerListen is the address for other replicas. Empty means a free port of the interface that leads to the API server.
	PeerListen string
	// These three are off when empty.
	MetricsListen, ProbeListen, PprofListen string

	PeerWait, MaxStaleness time.Duration
	// ShutdownDelay is how long the replica goes on answering after it has been told to stop.
	ShutdownDelay time.Duration

	// People, if set, answers GET /users in place of mod-users.
	People http.Handler
	// Explorer switches the read-only page on.
	Explorer bool
	// TunesCollector lets the replica set the process's GOGC.
	TunesCollector bool

	Log logr.Logger
	// Ready, if set, is called with the REST address once the replica answers.
	Ready func(address string)
}

// Validate refuses options that cannot work.
func (o Options) Validate() error {
	if err := o.Prefix.Validate(); err != nil {
		return err
	}
	for _, id := range o.Tenants {
		if err := o.Prefix.Check(id); err != nil {
			return err
		}
	}
	switch {
	case o.PeerWait < 0 || o.PeerWait > peer.MaxWait:
		return fmt.Errorf("the peer wait must be between 0 and %s", peer.MaxWait)
	case o.MaxStaleness < 0 || o.ShutdownDelay < 0:
		return fmt.Errorf("the staleness limit (%s) and the shutdown delay (%s) must not be negative", o.MaxStaleness, o.ShutdownDelay)
	case o.DefaultTenant != "":
		return o.Prefix.Check(o.DefaultTenant)
	default:
		return nil
	}
}

// namespaces returns those of the Tenants, sorted.
func (o Options) namespaces() []string {
	var namespaces []string
	for _, id := range o.Tenants {
		namespaces = append(namespaces, o.Prefix.Namespace(id))
	}
	slices.Sort(namespaces)
	return slices.Compact(namespaces)
}

// orOff writes an empty address as controller-runtime wants it.
func orOff(address string) string { return cmp.Or(address, "0") }
