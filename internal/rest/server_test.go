package rest_test

import (
	"net/http/httptest"

	. "github.com/onsi/ginkgo/v2"

	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/rest"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var ann, bob = UserID(1), UserID(2)

func newServer(g *graph.Graph) *rest.Server { return Server(sandbox.New(g)) }

// serve answers for a graph until the spec ends.
func serve(g *graph.Graph) API {
	server := httptest.NewUnstartedServer(nil)
	server.Config = newServer(g).HTTPServer()
	server.Start()
	DeferCleanup(server.Close)
	return NewAPI(server.URL, g.Tenant())
}
