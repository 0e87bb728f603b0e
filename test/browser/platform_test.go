package browser_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/go-rod/rod/lib/proto"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/okapi"

	. "github.com/folioperms/folio-perms/test/fixture"
)

const invoke = "/_/invoke/tenant/diku"

// platform is a tenant in memory behind a stand-in for Okapi, which turns the login cookie into a token and guards the routes.
type platform struct {
	API
	*Gateway
	graph  *graph.Graph
	server *httptest.Server
	// outage, if set, is what Okapi answers for the service.
	outage atomic.Int64
}

func newPlatform(people ...okapi.Person) *platform {
	box := sandbox.New(graph.New("diku"))
	p := &platform{API: Serve(box), graph: box.Graph}
	p.Gateway = StartGateway(p.Handler, people...)
	p.server = httptest.NewServer(http.StripPrefix(invoke, p))
	DeferCleanup(p.server.Close)
	return p
}

func (p *platform) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	r.Header.Set(okapi.TenantHeader, "diku")
	cookie, err := r.Cookie("folioAccessToken")
	switch {
	case strings.HasPrefix(r.URL.Path, "/perms/explorer"):
	case err != nil:
		http.Error(w, "Token missing, access requires permission: perms.users.get", http.StatusBadRequest)
		return
	case cookie.Value == "expired":
		http.Error(w, "Invalid token", http.StatusUnauthorized)
		return
	case cookie.Value == "patron":
		http.Error(w, "Access for user 'pat' requires permission: perms.users.get", http.StatusForbidden)
		return
	case p.outage.Load() != 0:
		http.Error(w, "No running module instance found for mod-permissions", int(p.outage.Load()))
		return
	default:
		r.Header.Set(okapi.TokenHeader, cookie.Value)
	}
	p.Gateway.ServeHTTP(w, r)
}

// at returns the address of a view, with its parameters in pairs.
func (p *platform) at(view string, pairs ...string) string {
	parameters := url.Values{}
	for pair := range slices.Chunk(pairs, 2) {
		parameters.Set(pair[0], pair[1])
	}
	return p.server.URL + invoke + "/perms/explorer/#/" + view + "?" + parameters.Encode()
}

func (p *platform) signIn(t *tab, token string) *tab {
	Expect(t.SetCookies([]*proto.NetworkCookieParam{{Name: "folioAccessToken", Value: token, URL: p.server.URL, HTTPOnly: true}})).To(Succeed())
	return t
}

func (p *platform) adminsTab() *tab { return p.signIn(newTab(), Token(UserID(0), ReadsUsers)) }

// putSet stores a set that the API would refuse, or take long over.
func (p *platform) putSet(name, title string, members ...string) {
	n := p.graph.Count(graph.KindPermission)
	p.graph.Put(&graph.Permission{Object: graph.Object{ObjectName: fmt.Sprint("set-", n), DeclaredBy: "Argo CD"},
		Name: name, ID: UserID(1_000_000 + n), DisplayName: &title, Description: &title, SubPermissions: members})
}

func (p *platform) putUser(n int, names ...string) {
	p.graph.Put(&graph.User{Object: graph.Object{ObjectName: UserID(n)}, ID: UserID(2_000_000 + n), UserID: UserID(n), Permissions: names})
}
