package permsclient

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"strings"

	"github.com/folioperms/folio-perms/internal/graph"
)

func grantsPath(userID string) string {
	return "/perms/users/" + url.PathEscape(userID) + "/permissions"
}

func post[T any](ctx context.Context, c *Client, path string, params url.Values, body T) error {
	encoded, err := json.Marshal(body)
	if err == nil {
		_, err = c.Do(ctx, Request{Method: http.MethodPost, Path: path, Params: params, Body: encoded})
	}
	return err
}

// CreateUser makes the empty record of a user, unless someone else has just done so.
func (c *Client) CreateUser(ctx context.Context, userID string) error {
	err := post(ctx, c, "/perms/users", nil, struct {
		UserID string `json:"userId"`
	}{userID})
	if IsBadRequest(err) && strings.Contains(err.Error(), "already exists") {
		return nil
	}
	return err
}

// Grant adds a name to a user, unless someone else has just done so.
func (c *Client) Grant(ctx context.Context, userID, name string) error {
	err := post(ctx, c, grantsPath(userID), url.Values{"indexField": {"userId"}}, struct {
		Name string `json:"permissionName"`
	}{name})
	if IsUnprocessable(err) && strings.Contains(err.Error(), "already has permission") {
		return nil
	}
	return err
}

// Revoke takes a name from a user, unless someone else has just done so.
func (c *Client) Revoke(ctx context.Context, userID, name string) error {
	// Escaped dots keep a name such as ".." from being taken for a step in the path.
	escaped := url.PathEscape(name)
	if strings.Trim(name, ".") == "" {
		escaped = strings.Repeat("%2E", len(name))
	}
	_, err := c.Do(ctx, Request{Method: http.MethodDelete, Path: grantsPath(userID) + "/" + escaped, Params: url.Values{"indexField": {"userId"}}})
	return unlessGone(err)
}

const datedPath = "/perms/access/grants"

// GrantDated gives a user a name for a time or, if the grant has no end, for good in place of a temporary one.
func (c *Client) GrantDated(ctx context.Context, userID string, grant graph.Temporary) error {
	return post(ctx, c, datedPath, nil, struct {
		UserID  string `json:"userId"`
		Name    string `json:"permissionName"`
		From    string `json:"from,omitempty"`
		Until   string `json:"until,omitempty"`
		Reason  string `json:"reason,omitempty"`
		ForGood bool   `json:"forGood,omitempty"`
	}{userID, grant.Name, Instant(grant.From), Instant(grant.Until), grant.Reason, grant.Until.IsZero()})
}

// RevokeDated takes a name from a user, with the grants of it that have yet to start.
func (c *Client) RevokeDated(ctx context.Context, userID, name string) error {
	_, err := c.Do(ctx, Request{Method: http.MethodDelete, Path: datedPath, Params: url.Values{"userId": {userID}, "permission": {name}}})
	return unlessGone(err)
}

func unlessGone(err error) error {
	if IsNotFound(err) && strings.Contains(err.Error(), "does not contain permission") {
		return nil
	}
	return err
}

// CheckDated returns an error if the tenant has no route for temporary grants. It changes nothing.
func (c *Client) CheckDated(ctx context.Context) error {
	err := post(ctx, c, datedPath, nil, struct{}{})
	if IsBadRequest(err) {
		return nil
	}
	return err
}
