// Package offline lets a backup stand in for a tenant, with no cluster and no server.
package offline

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"

	"github.com/go-logr/logr"

	"github.com/folioperms/folio-perms/internal/cli/lint"
	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/rest"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// Tenant is a backup as the operator would have it once it was restored.
type Tenant struct {
	Graph   *graph.Graph
	Objects map[graph.Ref]manifest.Object
	// Prunable are the objects that Git managed, but for those that opt out.
	Prunable []graph.Ref
	// Partial is true if no record has an audit or is a module, as in an export without --all.
	Partial bool
}

// Load checks and restores the manifests of an export.
func Load(ctx context.Context, selection lint.Selection, options lint.Options) (*Tenant, error) {
	if len(selection.Malformed) > 0 {
		return nil, selection.Malformed[0]
	}
	manifests, invalid, err := lint.Read(ctx, selection.Documents, options)
	if err != nil {
		return nil, err
	}
	if _, duplicates := lint.WithoutDuplicates(manifests); len(invalid)+len(duplicates) > 0 {
		first := slices.Concat(invalid, duplicates)[0]
		return nil, first.Errorf("%s", first.Message)
	} else if len(manifests) == 0 {
		return nil, errors.New(`it has no manifest of ours: make one with "folio-perms export --all"`)
	}
	t := &Tenant{Graph: graph.New(string(manifests[0].Tenant)), Objects: map[graph.Ref]manifest.Object{}, Partial: true}
	for _, m := range manifests {
		ref := graph.RefOf(m.Record)
		if m.Tenant != manifests[0].Tenant {
			return nil, m.At("metadata.namespace").Errorf("this belongs to tenant %s, and what comes before it to %s", m.Tenant, manifests[0].Tenant)
		}
		t.Graph.Put(m.Record)
		t.Objects[ref], t.Partial = m.Object, t.Partial && ref.Kind != graph.KindModule && m.Record.Stored().Auditing == graph.NoAudit
		if ownership.Mark(m.Record) != "" && !manifest.OptsOutOfPruning(m.Object) {
			t.Prunable = append(t.Prunable, ref)
		}
	}
	_, err = sandbox.New(t.Graph).Reconcile(ctx)
	return t, err
}

// Client returns one whose questions the service's own handlers answer, in this process.
func (t *Tenant) Client() (*permsclient.Client, error) {
	server := rest.New(rest.Options{Graphs: fixed{t.Graph}, DefaultTenant: tenant.ID(t.Graph.Tenant()), Log: logr.Discard()})
	return permsclient.New(permsclient.Options{URL: "http://export", Transport: inProcess{server}})
}

type fixed struct{ graph *graph.Graph }

func (fixed) Ready() error { return nil }

func (f fixed) View(_ tenant.ID, read func(*graph.Graph) error) error { return read(f.graph) }

type inProcess struct{ http.Handler }

func (p inProcess) RoundTrip(r *http.Request) (_ *http.Response, err error) {
	if r.Method != http.MethodGet {
		return nil, errors.New("an export cannot be changed")
	}
	defer func() {
		if cause := recover(); cause != nil { // as net/http would, when a reply is cut short
			err = fmt.Errorf("%v", cause)
		}
	}()
	recorder := httptest.NewRecorder()
	p.ServeHTTP(recorder, r)
	response := recorder.Result()
	response.Request = r
	return response, nil
}
