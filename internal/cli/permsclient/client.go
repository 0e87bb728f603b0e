// Package permsclient reads from a /perms API, ours or mod-permissions', directly or through Okapi.
package permsclient

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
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
	// Token is asked for each request, since Okapi's tokens expire within minutes. It may return none.
	Token func() (string, error)
	// Patience is how long a request is repeated while it fails in a way that may pass.
	Patience time.Duration
}

// Client reads from one tenant of one server.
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
		Transport: transport, Timeout: requestTimeout,
		// A redirect would carry the token to whatever host it names.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// Refusal is an answer other than 200.
type Refusal struct {
	Status  int
	Message string
}

func (r *Refusal) Error() string { return fmt.Sprintf("%s (status %d)", r.Message, r.Status) }

// IsNotFound reports whether err is the answer 404.
func IsNotFound(err error) bool {
	refusal, ok := errors.AsType[*Refusal](err)
	return ok && refusal.Status == http.StatusNotFound
}

// Get decodes the JSON at a path, whose parts must be escaped.
func Get[T any](ctx context.Context, c *Client, path string, params url.Values) (result T, _ error) {
	target := c.base.JoinPath(path)
	target.RawQuery = params.Encode()
	var body []byte
	err := Repeat(ctx, func(start time.Time) (passing bool, err error) {
		body, passing, err = c.fetch(ctx, target)
		waited := time.Since(start)
		return passing && waited < c.Patience && (c.answered.Load() || waited < firstContact), err
	})
	if err != nil {
		return result, err
	}
	if err := json.Unmarshal(body, &result); err != nil {
		return result, fmt.Errorf("%s does not answer as a permissions service does: %w", c.base.Redacted(), err)
	}
	return result, nil
}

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

// fetch makes one request. passing says whether its failure may go away by itself.
func (c *Client) fetch(ctx context.Context, target *url.URL) (body []byte, passing bool, err error) {
	token, err := c.Token()
	if err != nil {
		return nil, false, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, target.String(), nil)
	if err != nil {
		return nil, false, err
	}
	request.Header.Set("Accept", "application/json, text/plain")
	for name, value := range map[string]string{okapi.TenantHeader: string(c.Tenant), okapi.TokenHeader: token} {
		if value != "" {
			request.Header.Set(name, value)
		}
	}
	response, err := c.http.Do(request)
	if err != nil {
		return nil, true, fmt.Errorf("cannot reach %s: %w", c.base.Redacted(), errors.Unwrap(err))
	}
	c.answered.Store(true)
	body, err = io.ReadAll(response.Body)
	if err := errors.Join(err, response.Body.Close()); err != nil {
		return nil, true, fmt.Errorf("the answer of %s was cut short: %w", c.base.Redacted(), err)
	}
	status := response.StatusCode
	if status == http.StatusOK {
		return body, false, nil
	}
	passing = status >= http.StatusInternalServerError || status == http.StatusTooManyRequests || status == http.StatusRequestTimeout
	return nil, passing, &Refusal{status, explain(response, string(body), token)}
}

func explain(response *http.Response, body, token string) string {
	if location := response.Header.Get("Location"); location != "" {
		body = "the server redirects to " + location + ", which is not followed: give its address"
	}
	if token != "" {
		body = strings.ReplaceAll(body, token, "[token]")
	}
	if body = strings.TrimSpace(body); body == "" {
		return http.StatusText(response.StatusCode)
	}
	return usertext.Printable(usertext.Cut(body, 500))
}
