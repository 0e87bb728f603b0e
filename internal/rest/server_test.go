package rest_test

import (
	"net/http/httptest"

	"github.com/go-logr/logr"
	. "github.com/onsi/ginkgo/v2"

	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/rest"
	"github.com/folioperms/folio-perms/internal/tenant"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var ann, bob = UserID(1), UserID(2)

// oneGraph serves a sandbox. What needs Kubernetes is tested against a real API server, in test/envtest.
type oneGraph struct{ *graph.Graph }

func (oneGraph) Ready() error { return nil }

func (o oneGraph) View(_ tenant.ID, read func(*graph.Graph) error) error { return read(o.Graph) }

func newServer(g *graph.Graph) *rest.Server {
	return rest.New(rest.Options{Graphs: oneGraph{g}, Service: sandbox.New(g).Service, Log: logr.Discard()})
}

// serve answers for a graph until the spec ends.
func serve(g *graph.Graph) API {
	server := httptest.NewUnstartedServer(nil)
	server.Config = newServer(g).HTTPServer()
	server.Start()
	DeferCleanup(server.Close)
	return NewAPI(server.URL, g.Tenant())
}
