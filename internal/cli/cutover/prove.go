package cutover

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/folioperms/folio-perms/internal/cli/migrate"
	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

const (
	// provenUsers is how many users Okapi is asked about. All have been compared; this shows that it routes to that copy.
	provenUsers = 20
	// proofTimeout is for a request that mod-authtoken never answers, as when it is refused its own look-up.
	proofTimeout = 20 * time.Second
)

// prove goes past Okapi's cache with a new token, where it can get one, and past mod-authtoken's with a header.
func (c *Cutover) prove(ctx context.Context, d direction) error {
	if err := c.Okapi.Renew(ctx); err != nil {
		return fmt.Errorf("a new login fails: %w", err)
	}
	enabled, err := c.gateway.Enabled(ctx)
	if err != nil {
		return err
	}
	if gone := namelist.Without(c.enabled, enabled); len(gone) > 0 {
		return fmt.Errorf("these modules are not enabled: %s", usertext.Sample(gone))
	}
	return permsclient.Repeat(ctx, func(start time.Time) (bool, error) {
		g, err := d.into.read(ctx)
		if err != nil {
			return false, err
		}
		users := slices.DeleteFunc(g.Users(), func(u *graph.User) bool { return len(u.Permissions) == 0 })
		users = users[:min(len(users), provenUsers)]
		for _, u := range users {
			if err := c.proveUser(ctx, g, u); err != nil {
				// The user may just have been changed, and the original expands sets from a cache.
				return time.Since(start) < min(cacheTime, c.Patience), err
			}
		}
		c.tell(fmt.Sprintf("ok: Okapi answers for %s as %s does", usertext.Count(len(users), "user"), c.serving))
		return false, nil
	})
}

func (c *Cutover) proveUser(ctx context.Context, g *graph.Graph, u *graph.User) error {
	reply, err := permsclient.Call[migrate.Held](ctx, c.Okapi, permsclient.Request{
		Method: http.MethodGet, Path: "/perms/users/" + u.UserID + "/permissions", Params: url.Values{"indexField": {"userId"}, "expanded": {"true"}},
		Header: http.Header{"Authtoken-Refresh-Cache": {"true"}}, Timeout: proofTimeout,
	})
	if err != nil {
		return fmt.Errorf("asking Okapi about user %s fails: %w", u.UserID, err)
	}
	undefined := func(name string) bool { return g.Permission(name) == nil }
	if d := migrate.Differ(u.UserID, g.HeldNames(u.UserID), reply.PermissionNames.List, undefined); d != nil {
		return fmt.Errorf("through Okapi, %s", d)
	}
	return nil
}
