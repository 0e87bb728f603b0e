package rest_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"

	"github.com/go-logr/logr"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/rest"
	"github.com/folioperms/folio-perms/internal/tenant"
	. "github.com/folioperms/folio-perms/test/fixture"
)

func numbered(prefix string, count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprint(prefix, i)
	}
	return names
}

// wide has sets that all list the same members, and users who hold the first set.
func wide(sets, members, users int) *graph.Graph {
	all := numbered("item.", members)
	listing := " > " + strings.Join(all, " ")
	for _, set := range numbered("set.", sets) {
		all = append(all, set+listing)
	}
	return Graph(all, slices.Repeat([]string{"set.0"}, users)...)
}

func empty(g *graph.Graph) {
	for _, kind := range graph.Kinds {
		for _, record := range g.Records(kind) {
			g.Delete(graph.RefOf(record))
		}
	}
}

// fleeting tells when a read lets go of its graph.
type fleeting struct {
	OneGraph
	afterView func()
}

func (f fleeting) View(id tenant.ID, read func(*graph.Graph) error) error {
	defer f.afterView()
	return f.OneGraph.View(id, read)
}

// download is a reply that tells of each write before it takes it.
type download struct {
	*httptest.ResponseRecorder
	onWrite func(part []byte) error
}

func (d download) Write(part []byte) (int, error) {
	if err := d.onWrite(part); err != nil {
		return 0, err
	}
	return d.ResponseRecorder.Write(part)
}

func get(ctx context.Context, server http.Handler, target string, onWrite func([]byte) error) *httptest.ResponseRecorder {
	request, reply := httptest.NewRequestWithContext(ctx, http.MethodGet, target, nil), httptest.NewRecorder()
	request.Header.Set(okapi.TenantHeader, "diku")
	server.ServeHTTP(download{reply, onWrite}, request)
	return reply
}

func takeAll([]byte) error { return nil }

var _ = DescribeTable("A read lets go of the graph before it answers, and still answers from that moment",
	func(ctx SpecContext, target string) {
		g, released := wide(3, 5, 2), false
		want := get(ctx, newServer(g.Clone()), target, takeAll)
		server := rest.New(rest.Options{Log: logr.Discard(), Graphs: fleeting{OneGraph{Graph: g}, func() { empty(g); released = true }}})
		reply := get(ctx, server, target, func([]byte) error {
			Expect(released).To(BeTrue())
			return nil
		})
		Expect(reply).To(HaveHTTPStatus(http.StatusOK))
		Expect(reply.Body.String()).To(And(Equal(want.Body.String()), MatchRegexp(`(set|item)\.0`)))
	},
	EntryDescription("%s"),
	Entry(nil, "/perms/permissions?query=grantedTo="+ann+"&sortBy=childOf"),
	Entry(nil, "/perms/permissions?memberOf=set.1&ownedBy="+ann),
	Entry(nil, "/perms/permissions?expanded=true"),
	Entry(nil, "/perms/permissions?expandSubs=true"),
	Entry(nil, "/perms/permissions/"+graph.DerivedID("diku", graph.KindPermission, "set.0")),
	Entry(nil, "/perms/users?hasPermissions=item.0&sortBy=userId"),
	Entry(nil, "/perms/users?query=userId=="+ann),
	Entry(nil, GrantsOf(ann)+"&expanded=true"),
	Entry(nil, GrantsOf(ann)+"&expanded=true&full=true"),
	Entry(nil, "/perms/access/can?permission=item.0&user="+ann),
	Entry(nil, "/perms/access/why?permission=item.0&user="+ann),
	Entry(nil, "/perms/access/holders?permission=item.0"),
	Entry(nil, "/perms/access/tree?permission=set.0"),
)

var _ = Describe("A search that would take minutes", func() {
	target := "/perms/permissions?query=" + url.QueryEscape("subPermissions=("+strings.Repeat("item or ", 7999)+"item)")

	It("gets 503 at the time limit, though all its work is in one record", func(ctx SpecContext) {
		reply := get(ctx, newServer(wide(1, 10_000, 0)), target, takeAll)
		Expect(reply).To(And(HaveHTTPStatus(http.StatusServiceUnavailable), HaveHTTPBody(ContainSubstring("time limit of 2s"))))
	})

	It("stops before that when its client has gone", func(ctx SpecContext) {
		gone, leave := context.WithCancel(ctx)
		leave()
		Expect(get(gone, newServer(wide(1, 10_000, 0)), target, takeAll)).To(HaveHTTPBody(ContainSubstring("client closed")))
	})
})

var _ = Describe("A large reply", func() {
	const expansion = "/perms/permissions?limit=100000&expandSubs=true"

	DescribeTable("comes in small parts, all of one moment", func(ctx SpecContext, target string, sets, members, users int) {
		g := wide(sets, members, users)
		want, parts := get(ctx, newServer(g), target, takeAll).Body.Bytes(), 0
		reply := get(ctx, newServer(g), target, func(part []byte) error {
			parts++
			empty(g)
			Expect(len(part)).To(BeNumerically("<", 3<<20))
			return nil
		})
		Expect(parts).To(BeNumerically(">", 1))
		Expect(bytes.Equal(reply.Body.Bytes(), want)).To(BeTrue())
		Expect(json.Valid(want)).To(BeTrue())
	},
		Entry("of members as records", expansion, 40, 200, 1),
		Entry("of members at any depth", "/perms/permissions?limit=100000&expanded=true", 100, 2000, 1),
		Entry("of one name's many holders", "/perms/permissions?query=permissionName==set.0", 1, 1, 100_000),
		Entry("of users", "/perms/users?limit=100000", 1, 1, 30_000),
		Entry("of who-can", "/perms/access/holders?permission=item.0&limit=100000", 1, 1, 30_000),
		Entry("of a tree", "/perms/access/tree?permission=item.0&up=true", 40_000, 1, 0),
	)

	It("lays out holders that are too many to keep as it does a few, at any depth", func() {
		const users = 10_001
		api := serve(Graph([]string{"set > a", "a"}, slices.Repeat([]string{"a"}, users)...))
		ids := make([]string, users)
		for i := range ids {
			ids[i] = UserID(i + 1)
		}
		for target, indent := range map[string]string{
			"/perms/permissions/" + api.Permission("a").ID:                 "\n  ",
			"/perms/permissions?expanded=true":                             "\n    ",
			"/perms/permissions?expandSubs=true&query=permissionName==set": "\n      ",
		} {
			want := indent + `"grantedTo" : [ "` + strings.Join(ids, `", "`) + `" ],` + indent + `"mutable"`
			Expect(bytes.Contains(api.Get(target), []byte(want))).To(BeTrue(), target)
		}
	})

	It("to a question has the bytes that encoding/json gives the whole", func() {
		g := Graph([]string{`"nodes":[& > a b`, "a", "b"})
		Expect(string(serve(g).Get("/perms/access/tree?permission=" + url.QueryEscape(`"nodes":[&`)))).
			To(Equal(JSON(TreeOf(g, `"nodes":[&`, false))))
	})

	It("stops at the first write that fails, and does not look whole", func(ctx SpecContext) {
		server, writes := newServer(wide(40, 200, 0)), 0
		flaky := httptest.NewServer(http.HandlerFunc(func(out http.ResponseWriter, r *http.Request) {
			server.ServeHTTP(failingSecondWrite{out, &writes}, r)
		}))
		DeferCleanup(flaky.Close)
		_, err := NewAPI(flaky.URL, "diku").API.Call(ctx, http.MethodGet, expansion, nil)
		Expect(err).To(MatchError(io.ErrUnexpectedEOF))
		flaky.Close()
		Expect(writes).To(Equal(2))
	})
})

// failingSecondWrite leaves the connection open, so that only the server can show that the reply was cut.
type failingSecondWrite struct {
	http.ResponseWriter
	writes *int
}

func (f failingSecondWrite) Write(part []byte) (int, error) {
	if *f.writes++; *f.writes == 2 {
		return 0, io.ErrShortWrite
	}
	return f.ResponseWriter.Write(part)
}
