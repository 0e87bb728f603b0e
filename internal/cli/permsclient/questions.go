package permsclient

import (
	"context"
	"net/url"
	"strconv"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/cql"
)

const (
	// batchBytes keeps a request line under Okapi's limit of 4,096 bytes.
	batchBytes  = 3500
	holdersPage = 5000
)

// Can checks any number of names, in as many requests as that takes.
func (c *Client) Can(ctx context.Context, user string, names []string) (access.Verdict, error) {
	all := access.Verdict{Allowed: true}
	for len(names) > 0 {
		n, size := 0, 0
		for ; n < len(names); n++ {
			if size += len("&permission=") + len(url.QueryEscape(names[n])); n > 0 && size > batchBytes {
				break
			}
		}
		part, err := Get[access.Verdict](ctx, c, "/perms/access/can", url.Values{"user": {user}, "permission": names[:n]})
		if err != nil {
			return access.Verdict{}, err
		}
		all.UserID, all.Allowed, all.Permissions = part.UserID, all.Allowed && part.Allowed, append(all.Permissions, part.Permissions...)
		names = names[n:]
	}
	return all, nil
}

// Why returns up to limit chains from a user to a permission.
func (c *Client) Why(ctx context.Context, user, name string, limit int) (access.Explanation, error) {
	return Get[access.Explanation](ctx, c, "/perms/access/why", url.Values{"user": {user}, "permission": {name}, "limit": {strconv.Itoa(limit)}})
}

// WhoCan returns all holders. It pages by id, so a change meanwhile cannot hide one who holds it throughout.
func (c *Client) WhoCan(ctx context.Context, name string) (access.Holders, error) {
	all := access.Holders{PermissionName: name, Holders: []access.Holder{}}
	for after := ""; ; {
		page, err := Get[access.Holders](ctx, c, "/perms/access/holders", url.Values{"permission": {name}, "after": {after}, "limit": {strconv.Itoa(holdersPage)}})
		all.Holders = append(all.Holders, page.Holders...)
		if all.TotalRecords = len(all.Holders); err != nil || len(page.Holders) < holdersPage {
			return all, err
		}
		after = page.Holders[len(page.Holders)-1].ID
	}
}

// Tree returns what a set contains or, with up, what contains it.
func (c *Client) Tree(ctx context.Context, name string, up bool) (access.Tree, error) {
	return Get[access.Tree](ctx, c, "/perms/access/tree", url.Values{"permission": {name}, "up": {strconv.FormatBool(up)}})
}

// NamesStarting returns the first permission names with a prefix.
func (c *Client) NamesStarting(ctx context.Context, prefix string) ([]string, error) {
	found, err := Get[struct {
		Permissions []access.Check `json:"permissions"`
	}](ctx, c, "/perms/permissions", url.Values{"query": {`permissionName=="` + cql.Escape(prefix) + `*"`}, "limit": {"500"}})
	var names []string
	for _, p := range found.Permissions {
		names = append(names, p.PermissionName)
	}
	return names, err
}

// Ping reads the smallest page of both lists.
func (c *Client) Ping(ctx context.Context) error {
	for _, path := range []string{"/perms/users", "/perms/permissions"} {
		if _, err := Get[struct{}](ctx, c, path, url.Values{"limit": {"1"}, "length": {"1"}}); err != nil {
			return err
		}
	}
	return nil
}
