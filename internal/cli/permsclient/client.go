// Package permsclient calls a /perms API, ours or mod-permissions', and Okapi in front of it.
package permsclient

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/tenant"
)

const (
	requestTimeout = 2 * time.Minute
	firstPause     = 100 * time.Millisecond
	longestPause   = 5 * time.Second
	// firstContact is the patience with a server that has never answered, whose address is probably wrong.
	firstContact = time.Second
)

// Options configure a Client.
type Options struct {
	URL string
	// Tenant may be empty if the server has a default.
	Tenant tenant.ID
	// Credentials may be nil.
	Credentials Credentials
	// Patience is how long a request is repeated while it fails in a way that may pass.
	Patience time.Duration
	// At, unless it is zero, is the moment that questions are about.
	At time.Time
	// Transport, if set, takes the place of the network.
	Transport http.RoundTripper
}

// Client calls one tenant of one server.
type Client struct {
	Options
	base     *url.URL
	http     *http.Client
	answered atomic.Bool
}

// New returns a client.
func New(options Options) (*Client, error) {
	base, err := url.Parse(options.URL)
	if err != nil || base.Host == "" || base.Scheme != "http" && base.Scheme != "https" || base.RawQuery != "" {
		return nil, errors.New("the address must be a URL such as http://127.0.0.1:8081, with no query")
	}
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.MaxIdleConnsPerHost = 32
	return &Client{Options: options, base: base, http: &http.Client{
		Transport: cmp.Or(options.Transport, http.RoundTripper(transport)),
		// A redirect would carry the token to whatever host it names.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// Request is one call. The parts of its path must be escaped.
type Request struct {
	Method, Path string
	Params       url.Values
	Header       http.Header
	Body         []byte
	// Names are the permissions that it is about, which a refusal may repeat.
	Names []string
	// Timeout, if set, takes the place of the usual one.
	Timeout time.Duration
}

// Get decodes the JSON at a path.
func Get[T any](ctx context.Context, c *Client, path string, params url.Values) (T, error) {
	return Call[T](ctx, c, Request{Method: http.MethodGet, Path: path, Params: params})
}

// Call decodes the JSON that a request is answered with.
func Call[T any](ctx context.Context, c *Client, r Request) (result T, _ error) {
	body, err := c.Do(ctx, r)
	if err != nil {
		return result, err
	}
	if err := json.Unmarshal(body, &result); err != nil {
		return result, fmt.Errorf("%s does not answer as a permissions service does: %w", c.base.Redacted(), err)
	}
	return result, nil
}

// Do returns the body of a success. Only a read is repeated, since a write that failed may have been made.
func (c *Client) Do(ctx context.Context, r Request) (body []byte, _ error) {
	err := Repeat(ctx, func(start time.Time) (_ bool, err error) {
		body, err = c.authorised(ctx, r)
		waited := time.Since(start)
		return r.Method == http.MethodGet && mayPassRead(err) && waited < c.Patience && (c.answered.Load() || waited < firstContact), err
	})
	return body, err
}

// authorised makes a request with a token, and again with another if that one has run out.
func (c *Client) authorised(ctx context.Context, r Request) ([]byte, error) {
	if c.Credentials == nil {
		reply, err := c.send(ctx, r, "")
		return reply.body, err
	}
	token, err := c.Credentials.Token(ctx)
	if err != nil {
		return nil, err
	}
	reply, err := c.send(ctx, r, token)
	if refusesToken(err) && c.Credentials.Discard(token) {
		if token, err = c.Credentials.Token(ctx); err == nil {
			reply, err = c.send(ctx, r, token)
		}
	}
	return reply.body, err
}

type reply struct {
	header http.Header
	body   []byte
}

// send makes one request. No error repeats the token or one of the other secrets.
func (c *Client) send(ctx context.Context, r Request, token string, secrets ...string) (reply, error) {
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(r.Timeout, requestTimeout))
	defer cancel()
	target := c.base.JoinPath(r.Path)
	target.RawQuery = r.Params.Encode()
	request, err := http.NewRequestWithContext(ctx, r.Method, target.String(), bytes.NewReader(r.Body))
	if err != nil {
		return reply{}, err
	}
	maps.Copy(request.Header, r.Header)
	request.Header.Set("Accept", "application/json, text/plain")
	if r.Body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	for name, value := range map[string]string{okapi.TenantHeader: string(c.Tenant), okapi.TokenHeader: token} {
		if value != "" {
			request.Header.Set(name, value)
		}
	}
	response, err := c.http.Do(request)
	if err != nil {
		return reply{}, unanswered{fmt.Errorf("cannot reach %s: %w", c.base.Redacted(), errors.Unwrap(err))}
	}
	c.answered.Store(true)
	body, err := io.ReadAll(response.Body)
	if err := errors.Join(err, response.Body.Close()); err != nil {
		return reply{}, unanswered{fmt.Errorf("the answer of %s was cut short: %w", c.base.Redacted(), err)}
	}
	if response.StatusCode >= http.StatusMultipleChoices {
		return reply{}, &Refusal{response.StatusCode, explain(response, string(body), token, secrets), r.Names}
	}
	return reply{response.Header, body}, nil
}

// Renew gets a new token, if the Credentials can.
func (c *Client) Renew(ctx context.Context) error {
	if c.Credentials == nil {
		return nil
	}
	token, err := c.Credentials.Token(ctx)
	if err == nil && c.Credentials.Discard(token) {
		_, err = c.Credentials.Token(ctx)
	}
	return err
}

// Address returns the server's URL, without a password.
func (c *Client) Address() string { return c.base.Redacted() }

// Repeat makes a call, with growing pauses, for as long as it asks to be made again. start is when the first began.
func Repeat(ctx context.Context, call func(start time.Time) (again bool, err error)) error {
	start := time.Now()
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		if again, err := call(start); !again {
			return err
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}
