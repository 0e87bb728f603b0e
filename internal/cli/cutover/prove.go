package cutover

import (
	"context"
	"errors"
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
	if err := c.proveItIsUs(ctx, d); err != nil {
		return err
	}
	users, err := c.proveSide(ctx, d.into)
	if err == nil {
		c.tell(fmt.Sprintf("ok: Okapi answers for %s as %s does", usertext.Count(users, "user"), c.serving))
	}
	return err
}

// proveItIsUs asks what the Java module cannot answer, since the copy would hide that our id has its address.
func (c *Cutover) proveItIsUs(ctx context.Context, d direction) error {
	if d.back {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, proofTimeout)
	defer cancel()
	if _, err := c.Okapi.Tree(ctx, "perms.all", true); err != nil {
		return fmt.Errorf("asking Okapi what only this service can answer fails, so check the address of %s in its discovery: %w", c.serving, err)
	}
	return nil
}

// mismatch is an answer of Okapi's that is not what a side holds.
type mismatch struct{ error }

// proveSide returns how many users it asked about.
func (c *Cutover) proveSide(ctx context.Context, s side) (asked int, _ error) {
	err := permsclient.Repeat(ctx, func(start time.Time) (bool, error) {
		g, err := s.read(ctx)
		if err != nil {
			return false, err
		}
		// A side is read without its temporary grants, which Okapi's answer has.
		users := slices.DeleteFunc(g.Users(), func(u *graph.User) bool { return len(u.Permissions) == 0 || len(u.Temporary()) > 0 })
		asked = min(len(users), provenUsers)
		for _, u := range users[:asked] {
			if err := c.proveUser(ctx, g, u); err != nil {
				// The user may just have been changed, and the original expands sets from a cache.
				_, differs := errors.AsType[mismatch](err)
				return differs && time.Since(start) < min(cacheTime, c.Patience), err
			}
		}
		return false, nil
	})
	return asked, err
}

func (c *Cutover) proveUser(ctx context.Context, g *graph.Graph, u *graph.User) error {
	ctx, cancel := context.WithTimeout(ctx, proofTimeout)
	defer cancel()
	reply, err := permsclient.Call[migrate.Held](ctx, c.Okapi, permsclient.Request{
		Method: http.MethodGet, Path: "/perms/users/" + u.ID + "/permissions", Params: url.Values{"expanded": {"true"}},
		Header: http.Header{"Authtoken-Refresh-Cache": {"true"}},
	})
	if err != nil && !permsclient.IsNotFound(err) {
		return fmt.Errorf("asking Okapi about user %s fails: %w", u.UserID, err)
	}
	undefined := func(name string) bool { return g.Permission(name) == nil }
	if d := migrate.Differ(u.UserID, g.HeldNames(u.UserID), reply.PermissionNames.List, undefined); d != nil {
		return mismatch{fmt.Errorf("through Okapi, %s", d)}
	}
	return nil
}
