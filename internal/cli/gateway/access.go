package gateway

import (
	"cmp"
	"context"
	"fmt"
	"net/http"

	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// Supertenant is Okapi's own tenant.
const Supertenant tenant.ID = "supertenant"

// Open returns the gateway, and the tenant's modules. Without an admin it calls as the tenant's user. If the tenant lacks
// Okapi's own module and so these routes, or wants a token and there is none, it calls as the supertenant with no token.
func Open(ctx context.Context, id tenant.ID, user, admin *permsclient.Client) (Gateway, []string, error) {
	g := Gateway{cmp.Or(admin, user), id}
	enabled, err := g.Enabled(ctx)
	if admin != nil || !permsclient.IsNotFound(err) && !permsclient.IsTokenMissing(err) {
		return g, enabled, err
	}
	if g.Client, err = permsclient.New(permsclient.Options{URL: user.URL, Tenant: Supertenant, Patience: user.Patience}); err != nil {
		return g, nil, err
	}
	if enabled, err = g.Enabled(ctx); err != nil && !permsclient.IsNotFound(err) {
		err = fmt.Errorf("%w; if the tenant's users cannot call Okapi's own routes, give --admin-username", err)
	}
	return g, enabled, err
}

// IsOkapi reports whether a server answers as only Okapi does.
func IsOkapi(ctx context.Context, server *permsclient.Client) bool {
	_, err := server.Do(ctx, permsclient.Request{Method: http.MethodGet, Path: "/_/version"})
	return err == nil
}

// CheckMayInstall rehearses enabling a module that the tenant has.
func (g Gateway) CheckMayInstall(ctx context.Context, enabled string) error {
	_, err := g.SideEffects(ctx, enabled)
	return err
}

// CheckMayRegister posts what Okapi cannot accept: it says so only to a caller who may post.
func (g Gateway) CheckMayRegister(ctx context.Context) error {
	for _, path := range []string{"/_/proxy/modules", "/_/discovery/modules"} {
		if _, err := g.Client.Do(ctx, permsclient.Request{Method: http.MethodPost, Path: path, Body: []byte("{}")}); err != nil && !permsclient.IsBadRequest(err) {
			return fmt.Errorf("asking Okapi whether we may post to %s: %w", path, err)
		}
	}
	return nil
}
