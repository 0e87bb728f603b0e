package cli_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/export"
	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/service"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var (
	ann, bob, cat, newcomer = UserID(1), UserID(2), UserID(3), UserID(4)
	// shiftLead is a set as FOLIO's screens make it.
	shiftLead = UserID(900)
)

// library is a tenant in memory behind a stand-in for Okapi and mod-users.
type library struct {
	API
	*Gateway
	box *sandbox.Tenant
	// holds is what the caller's token says.
	holds []string
}

func newLibrary() *library {
	box := sandbox.New(graph.New("diku"))
	l := &library{API: Serve(box), box: box, holds: []string{ReadsUsers, service.AssignMutable, service.AssignImmutable}}
	// A sandbox is for one goroutine.
	var mu sync.Mutex
	l.Gateway = StartGateway(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		l.Handler.ServeHTTP(w, r)
	}), Person(ann, "ann", "1001"), Person(bob, "bob", "1002"), Person(cat, "", "1003"), Person(newcomer, "nico", "1004"))
	l.Install("mod-fines-1.0.0", "fines.all > fines.get fines.waive ghost", "fines.get", "fines.waive")
	l.PutSet("desk", "fines.get")
	l.titledSet(shiftLead, "Shift lead", "desk", "fines.waive")
	l.CreateUser(ann, shiftLead)
	l.CreateUser(bob, "desk", "fines.get")
	l.CreateUser(cat)
	return l
}

func (l *library) titledSet(id, title string, members ...string) {
	GinkgoHelper()
	Expect(l.Call(http.MethodPost, "/perms/permissions", fmt.Sprintf(`{"id":%q,"displayName":%s,"subPermissions":%s}`, id, JSON(title), JSON(members)))).To(Answer(http.StatusCreated))
}

func (l *library) run(args ...string) Result {
	return Run(context.Background(), "", append(args, "--url", l.URL, "--tenant", "diku", "--token-file", File("token", Token(UserID(99), l.holds...)))...)
}

func backupOf(g *graph.Graph, options export.Options) string {
	var all []string
	for _, document := range Must(export.Tenant(context.Background(), g, nil, options)).Documents {
		all = append(all, string(Must(document.YAML())))
	}
	return strings.Join(all, "---\n")
}

func (l *library) backup() string {
	return File("diku.yaml", backupOf(l.box.Graph, export.Options{All: true}))
}

func failure(words ...string) OmegaMatcher {
	matchers := []OmegaMatcher{HaveField("Code", 2), HaveField("Out", "")}
	for _, word := range words {
		matchers = append(matchers, HaveField("Err", ContainSubstring(word)))
	}
	return And(matchers...)
}
