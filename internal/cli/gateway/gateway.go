// Package gateway calls the administrative routes of Okapi for one tenant.
package gateway

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// installTimeout allows for Okapi sending every module's permissions again before it answers.
const installTimeout = 30 * time.Minute

// Gateway is Okapi, as its administrator calls it.
type Gateway struct {
	Client *permsclient.Client
	Tenant tenant.ID
}

type module struct {
	ID     string `json:"id"`
	Action string `json:"action,omitempty"`
}

func ids(modules []module) []string {
	all := make([]string, len(modules))
	for i, m := range modules {
		all[i] = m.ID
	}
	return all
}

func (g Gateway) tenantPath(rest string) string {
	return "/_/proxy/tenants/" + url.PathEscape(string(g.Tenant)) + rest
}

// Enabled returns the ids of the tenant's modules.
func (g Gateway) Enabled(ctx context.Context) ([]string, error) {
	modules, err := permsclient.Get[[]module](ctx, g.Client, g.tenantPath("/modules"), nil)
	if err != nil {
		return nil, fmt.Errorf("asking Okapi for the modules of tenant %s: %w", g.Tenant, err)
	}
	return ids(modules), nil
}

// Registered returns the ids that Okapi knows for a module's name.
func (g Gateway) Registered(ctx context.Context, name string) ([]string, error) {
	modules, err := permsclient.Get[[]module](ctx, g.Client, "/_/proxy/modules", url.Values{"filter": {name}})
	if err != nil {
		return nil, fmt.Errorf("asking Okapi for the versions of %s: %w", name, err)
	}
	return ids(modules), nil
}

// Register gives Okapi a descriptor. It takes the same one again, and refuses another under the same id.
func (g Gateway) Register(ctx context.Context, descriptor []byte) error {
	if _, err := g.Client.Do(ctx, permsclient.Request{Method: http.MethodPost, Path: "/_/proxy/modules", Body: descriptor}); err != nil {
		return fmt.Errorf("registering the descriptor with Okapi: %w", err)
	}
	return nil
}

// Unregister takes a descriptor out of Okapi.
func (g Gateway) Unregister(ctx context.Context, id string) error {
	if _, err := g.Client.Do(ctx, permsclient.Request{Method: http.MethodDelete, Path: "/_/proxy/modules/" + url.PathEscape(id)}); err != nil {
		return fmt.Errorf("taking %s out of Okapi again: %w", id, err)
	}
	return nil
}

// SideEffects returns what else Okapi would do in order to enable a module, such as "disable mod-authtoken-2.15.3".
func (g Gateway) SideEffects(ctx context.Context, id string) (others []string, _ error) {
	steps, err := g.install(ctx, id, url.Values{"simulate": {"true"}})
	if err != nil {
		return nil, fmt.Errorf("asking Okapi what enabling %s would take: %w", id, err)
	}
	for _, step := range steps {
		if step.ID != id && step.Action != "uptodate" {
			others = append(others, step.Action+" "+step.ID)
		}
	}
	return others, nil
}

// Enable enables a module in place of its other version, and returns once Okapi has sent it all modules.
// With force, this service does not check the arrival.
func (g Gateway) Enable(ctx context.Context, id string, force bool) error {
	params := url.Values{}
	if force {
		params.Set("tenantParameters", service.ForceParameter+"=true")
	}
	if _, err := g.install(ctx, id, params); err != nil {
		return fmt.Errorf("enabling %s: %w", id, err)
	}
	return nil
}

func (g Gateway) install(ctx context.Context, id string, params url.Values) ([]module, error) {
	body, err := json.Marshal([]module{{id, "enable"}})
	if err != nil {
		return nil, err
	}
	return permsclient.Call[[]module](ctx, g.Client, permsclient.Request{
		Method: http.MethodPost, Path: g.tenantPath("/install"), Params: params, Body: body, Timeout: installTimeout,
	})
}
