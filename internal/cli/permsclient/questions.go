package permsclient

import (
	"context"
	"errors"
	"math"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/cql"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/naming"
	"github.com/folioperms/folio-perms/internal/service"
)

const (
	// batchBytes keeps a request line under Okapi's limit of 4,096 bytes.
	batchBytes  = 3500
	holdersPage = 5000
)

// Instant writes nothing for the zero time.
func Instant(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return graph.FormatInstant(t)
}

func (c *Client) question(params url.Values) url.Values {
	if !c.At.IsZero() {
		params.Set("at", Instant(c.At))
	}
	return params
}

// inBatches splits names so that each part fits a request line.
func inBatches(names []string) (batches [][]string) {
	for len(names) > 0 {
		n, size := 0, 0
		for ; n < len(names); n++ {
			if size += len("&permission=") + len(url.QueryEscape(names[n])); n > 0 && size > batchBytes {
				break
			}
		}
		batches, names = append(batches, names[:n]), names[n:]
	}
	return batches
}

// Can checks any number of names, in as many requests as that takes.
func (c *Client) Can(ctx context.Context, user string, names []string) (access.Verdict, error) {
	all := access.Verdict{Allowed: true}
	for _, batch := range inBatches(names) {
		part, err := Get[access.Verdict](ctx, c, "/perms/access/can", c.question(url.Values{"user": {user}, "permission": batch}))
		if err != nil {
			return access.Verdict{}, err
		}
		all.UserID, all.Allowed, all.Permissions = part.UserID, all.Allowed && part.Allowed, append(all.Permissions, part.Permissions...)
	}
	return all, nil
}

// Foresee returns what changing a user's grants of any number of names would meet with. A term without an end is for good.
func (c *Client) Foresee(ctx context.Context, user string, names []string, term graph.Temporary) (all service.Prospect, _ error) {
	batches := inBatches(names)
	if len(batches) == 0 {
		batches = [][]string{nil}
	}
	for _, batch := range batches {
		part, err := Get[service.Prospect](ctx, c, "/perms/access/can", url.Values{"user": {user}, "permission": batch, "change": {"true"},
			"from": {Instant(term.From)}, "until": {Instant(term.Until)}})
		if err == nil && part.Granted == nil || lacksParameter(err) {
			return all, errOlder
		} else if err != nil {
			return all, err
		}
		part.Grants = append(all.Grants, part.Grants...)
		all = part
	}
	return all, nil
}

var errOlder = errors.New("the service is of a release that cannot answer this: upgrade it")

func lacksParameter(err error) bool {
	return IsBadRequest(err) && strings.Contains(refusalIn(err).Message, "parameter permission is required")
}

// ObjectOwner returns the userId in the PermissionUser with a name, if there is one.
func (c *Client) ObjectOwner(ctx context.Context, name string) (string, error) {
	verdict, err := c.Can(ctx, name, []string{"-"})
	if IsUnknownUser(err) {
		return "", nil
	}
	return verdict.UserID, err
}

// Chart returns who holds what, at one moment.
func (c *Client) Chart(ctx context.Context) (access.Chart, error) {
	chart, err := Get[access.Chart](ctx, c, "/perms/access/holders", c.question(url.Values{"all": {"true"}}))
	if lacksParameter(err) {
		return chart, errOlder
	}
	return chart, err
}

// Catalogue returns all permissions and dummies.
func (c *Client) Catalogue(ctx context.Context) (naming.Catalogue, error) {
	found, err := Get[struct {
		Permissions []naming.Permission `json:"permissions"`
	}](ctx, c, "/perms/permissions", url.Values{"includeDummy": {"true"}, "limit": {strconv.Itoa(math.MaxInt32)}})
	return naming.New(found.Permissions), err
}

// Why returns up to limit chains from a user to a permission.
func (c *Client) Why(ctx context.Context, user, name string, limit int) (access.Explanation, error) {
	return Get[access.Explanation](ctx, c, "/perms/access/why", c.question(url.Values{"user": {user}, "permission": {name}, "limit": {strconv.Itoa(limit)}}))
}

// WhoCan returns all holders. It pages by id, so a change meanwhile cannot hide one who holds it throughout.
func (c *Client) WhoCan(ctx context.Context, name string) (access.Holders, error) {
	all := access.Holders{PermissionName: name, Holders: []access.Holder{}}
	for after := ""; ; {
		page, err := Get[access.Holders](ctx, c, "/perms/access/holders", c.question(url.Values{"permission": {name}, "after": {after}, "limit": {strconv.Itoa(holdersPage)}}))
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

// CheckExists returns the answer 404 unless a permission or dummy has the name. It needs no right to list permissions.
func (c *Client) CheckExists(ctx context.Context, name string) error {
	_, err := Get[access.Holders](ctx, c, "/perms/access/holders", url.Values{"permission": {name}, "limit": {"0"}})
	return err
}

// Holdings returns all that a user holds.
func (c *Client) Holdings(ctx context.Context, user string) (access.Holdings, error) {
	holdings, err := Get[access.Holdings](ctx, c, "/perms/access/can", c.question(url.Values{"user": {user}, "all": {"true"}}))
	if lacksParameter(err) {
		return holdings, errOlder
	}
	return holdings, err
}
