// Package metrics defines what the service reports to Prometheus, beside controller-runtime's own metrics.
package metrics

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	ctrlmetrics "sigs.k8s.io/controller-runtime/pkg/metrics"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/tenant"
)

var (
	factory = promauto.With(ctrlmetrics.Registry)
	buckets = []float64{.0001, .001, .005, .025, .1, .5, 2, 10}

	// Requests times REST calls.
	Requests = factory.NewHistogramVec(prometheus.HistogramOpts{
		Name: "folio_perms_request_duration_seconds", Help: "Time to answer a REST call.", Buckets: buckets,
	}, []string{"method", "route", "code"})

	// ReadsInFlight counts the reads that are being worked out or sent.
	ReadsInFlight = factory.NewGauge(prometheus.GaugeOpts{Name: "folio_perms_reads_in_flight", Help: "REST reads that are being worked out or sent."})

	// BarrierWait times how long a write waits to be visible.
	BarrierWait = factory.NewHistogramVec(prometheus.HistogramOpts{
		Name: "folio_perms_barrier_wait_seconds", Help: "Time a write waited for this replica's graph (own) or the others' (peers).", Buckets: buckets,
	}, []string{"graph"})

	// PeerFailures counts the times a peer stopped being waited for.
	PeerFailures = factory.NewCounter(prometheus.CounterOpts{
		Name: "folio_perms_peer_failures_total", Help: "Times a peer did not confirm a write in time.",
	})

	// PacksLost counts the packs that were deleted with records in them.
	PacksLost = factory.NewCounterVec(prometheus.CounterOpts{
		Name: "folio_perms_packs_lost_total", Help: "Packs that were deleted with records in them.",
	}, []string{"tenant"})

	// Violations is set by the leader alone.
	Violations = factory.NewGaugeVec(prometheus.GaugeOpts{
		Name: "folio_perms_rule_violations", Help: "Users and sets that break a rule, and its undefined names.",
	}, []string{"tenant", "rule"})

	// Peers is the number of other replicas.
	Peers = factory.NewGauge(prometheus.GaugeOpts{Name: "folio_perms_peers", Help: "Other replicas that this one knows."})

	// Leader is 1 on the replica that runs the controllers.
	Leader = factory.NewGauge(prometheus.GaugeOpts{Name: "folio_perms_leader", Help: "1 while this replica runs the controllers."})
)

// Graphs is what Watch reports on.
type Graphs interface {
	Each(read func(tenant.ID, *graph.Graph))
	Staleness() time.Duration
	Packs(tenant.ID) Packs
}

// Packs describes a tenant's packs.
type Packs struct {
	Objects, Damaged int
	// Records counts the packed ones, and Moving those that are on their way in or out.
	Records map[graph.Kind]int
	Moving  int
}

// Watch reports the size and staleness of graphs until stop is called.
func Watch(graphs Graphs) (stop func(), err error) {
	c := &collector{graphs}
	return func() { ctrlmetrics.Registry.Unregister(c) }, ctrlmetrics.Registry.Register(c)
}

var (
	objectsDesc    = prometheus.NewDesc("folio_perms_graph_objects", "Records in a tenant's graph, packed or not.", []string{"tenant", "kind"}, nil)
	unfinishedDesc = prometheus.NewDesc("folio_perms_unfinished_changes", "Installs, deletes and purges that are committed but not finished.", []string{"tenant"}, nil)
	packedDesc     = prometheus.NewDesc("folio_perms_packed_records", "Records that a tenant keeps in packs.", []string{"tenant", "kind"}, nil)
	packsDesc      = prometheus.NewDesc("folio_perms_packs", "PermissionPacks of a tenant.", []string{"tenant"}, nil)
	damagedDesc    = prometheus.NewDesc("folio_perms_packs_damaged", "Packs that are not as the operator wrote them.", []string{"tenant"}, nil)
	movingDesc     = prometheus.NewDesc("folio_perms_moving_records", "Records that are being packed or unpacked, or wait to be packed.", []string{"tenant"}, nil)
	stalenessDesc  = prometheus.NewDesc("folio_perms_staleness_seconds", "How old the graphs may be; 0 while they are current.", nil, nil)
)

type collector struct{ graphs Graphs }

func (*collector) Describe(out chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{objectsDesc, unfinishedDesc, packedDesc, packsDesc, damagedDesc, movingDesc, stalenessDesc} {
		out <- desc
	}
}

func (c *collector) Collect(out chan<- prometheus.Metric) {
	gauge := func(desc *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	gauge(stalenessDesc, c.graphs.Staleness().Seconds())
	var tenants []tenant.ID
	c.graphs.Each(func(id tenant.ID, g *graph.Graph) {
		tenants = append(tenants, id)
		for _, kind := range graph.AllKinds {
			gauge(objectsDesc, float64(g.Count(kind)), string(id), string(kind))
		}
		gauge(unfinishedDesc, float64(len(g.Marked())), string(id))
	})
	for _, id := range tenants {
		packs := c.graphs.Packs(id)
		for kind, records := range packs.Records {
			gauge(packedDesc, float64(records), string(id), string(kind))
		}
		gauge(packsDesc, float64(packs.Objects), string(id))
		gauge(damagedDesc, float64(packs.Damaged), string(id))
		gauge(movingDesc, float64(packs.Moving), string(id))
	}
}
