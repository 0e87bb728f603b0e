package rest

import (
	"net/http"
	"time"

	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/metrics"
)

const (
	// searchTimeout bounds the work of finding what to answer. Writing that out has replyTimeout.
	searchTimeout = 2 * time.Second
	// patience spares short reads whose client has closed only its sending side, which looks the same as leaving.
	patience = 100 * time.Millisecond
)

// reading is a read after its moment with the graph. It holds no lock.
type reading struct {
	*jsonWriter
	request  *request
	snapshot *graph.Snapshot
}

// read answers with what write makes of a snapshot of the tenant. lookUp, unless nil, sees the graph at the same moment.
// Changes wait for lookUp, so it only finds records by their ids.
func (r *request) read(lookUp func(*graph.Graph) error, write func(*reading) error) error {
	in := &reading{request: r}
	err := r.server.Graphs.View(r.tenant, func(g *graph.Graph) error {
		if in.snapshot = g.Snapshot(); lookUp == nil {
			return nil
		}
		return lookUp(g)
	})
	if err != nil {
		return err
	}
	metrics.ReadsInFlight.Inc()
	defer metrics.ReadsInFlight.Dec()
	return reply(r.Writer, http.StatusOK, func(w *jsonWriter) error {
		in.jsonWriter = w
		return write(in)
	})
}

// searchBudget is for all that a read does before it begins its reply.
func (in *reading) searchBudget() *budget.Budget {
	return budget.New(func() error {
		return in.reasonToStop(searchTimeout, "use fewer clauses, or == on a name or an id, or ask for fewer chains")
	})
}

// goesOn is asked before each part of a reply that may take more work than its size shows. A no ends the reply.
func (in *reading) goesOn() bool {
	if in.err == nil {
		in.err = in.reasonToStop(replyTimeout, "ask for a smaller page")
	}
	return in.err == nil
}

func (in *reading) reasonToStop(limit time.Duration, advice string) error {
	switch elapsed := time.Since(in.request.start); {
	case elapsed > limit:
		return fault.Unavailable.New("the search passed its time limit of %s: %s", limit, advice)
	case elapsed > patience && in.request.Request.Context().Err() != nil:
		return fault.Unavailable.New("the search was stopped because the client closed its connection")
	default:
		return nil
	}
}

// cached answers from the cache of replies, or else with what write makes, which it keeps unless that was streamed.
func (in *reading) cached(key replyKey, revision uint64, write func() error) error {
	replies := &in.request.server.replies
	if in.whole = replies.get(key, revision).body; in.whole != nil {
		return nil
	}
	err := write()
	if err == nil && in.err == nil && !in.streaming {
		replies.put(key, keptReply{revision: revision, body: in.buf})
	}
	return err
}
