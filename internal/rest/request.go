package rest

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// How long a write may take. An outage is noticed far sooner.
const (
	oneRecord   = 30 * time.Second
	manyRecords = 15 * time.Minute
)

// request is a call that concerns a tenant.
type request struct {
	*gin.Context
	server *Server
	tenant tenant.ID
	params params
	start  time.Time
	// room spares the usual request a second allocation for its parameters.
	room [4]param
}

// admit makes the checks that all routes share.
func (r *request) admit() (err error) {
	if r.tenant = cmp.Or(tenant.ID(r.header(okapi.TenantHeader)), r.server.DefaultTenant); r.tenant == "" {
		return fault.Invalid.New("Unable to process request Tenant must be set: send the header %s", okapi.TenantHeader)
	}
	if accept := r.Request.Header["Accept"]; len(accept) > 0 && !acceptable(strings.Join(accept, ",")) {
		return fault.Invalid.New("Accept header must be application/json, text/plain or */*, not %s", usertext.Quote(accept[0]))
	}
	if r.params, err = parseParams(r.room[:0], r.Request.URL.RawQuery); err != nil {
		return fault.Invalid.New("the query string is malformed or has too many parameters: percent-encode each %% and ; in a value")
	}
	return nil
}

// header takes a name in its canonical form.
func (r *request) header(name string) string {
	if values := r.Request.Header[name]; len(values) > 0 {
		return values[0]
	}
	return ""
}

func mediaType(value string) string {
	value, _, _ = strings.Cut(value, ";")
	return strings.ToLower(strings.TrimSpace(value))
}

func acceptable(accept string) bool {
	for entry := range strings.SplitSeq(accept, ",") {
		if t := mediaType(entry); t == "*/*" || t == "application/json" || t == "text/plain" {
			return true
		}
	}
	return strings.TrimSpace(accept) == ""
}

// pathParam returns a path parameter, decoded.
func (r *request) pathParam(name string) string {
	escaped := r.Param(name)
	if decoded, err := url.PathUnescape(escaped); err == nil {
		return decoded
	}
	return escaped // unreachable from the network: net/http refuses such a path
}

// respond answers with JSON that needs no graph.
func (r *request) respond(status int, write func(*jsonWriter)) error {
	return reply(r.Writer, status, func(w *jsonWriter) error {
		write(w)
		return nil
	})
}

func (r *request) noContent() error {
	r.Status(http.StatusNoContent)
	return nil
}

func (r *request) checkTenant() error {
	return r.server.Graphs.View(r.tenant, func(*graph.Graph) error { return nil })
}

// write runs a change to a tenant that exists.
func (r *request) write(limit time.Duration, change func(context.Context, service.Call) error) error {
	if err := r.checkTenant(); err != nil {
		return err
	}
	return r.change(limit, change)
}

// change runs a change to its end even if the client goes away, since half a change helps nobody.
func (r *request) change(limit time.Duration, change func(context.Context, service.Call) error) error {
	if r.params.Has("validate_field") { // FOLIO's way to check a body without storing it
		return r.respond(http.StatusOK, func(w *jsonWriter) { w.raw([]byte("{ }")) })
	}
	select {
	case r.server.writeSlots <- struct{}{}:
		defer func() { <-r.server.writeSlots }()
	default:
		return fault.Unavailable.New("the limit of %d writes in flight is reached: try again", MaxWritesInFlight)
	}
	err := http.NewResponseController(r.Writer).SetWriteDeadline(time.Now().Add(limit + replyTimeout))
	if err != nil && !errors.Is(err, http.ErrNotSupported) {
		return errors.Join(errNotSent, err)
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(r.Request.Context()), limit)
	defer cancel()
	return change(ctx, r.call())
}

func (r *request) call() service.Call {
	userID := r.header(okapi.UserIDHeader)
	call := service.Call{Tenant: r.tenant, RequestID: usertext.Cut(r.header(okapi.RequestIDHeader), 256), Actor: userID, Now: r.server.Clock}
	if token := r.header(okapi.TokenHeader); token != "" {
		claims, err := okapi.ReadToken(token)
		call.Credentials = &service.Credentials{UserID: userID, Extra: claims.ExtraPermissions, Unreadable: err}
		call.Actor = cmp.Or(userID, claims.UserID)
	}
	call.Actor = usertext.Cut(call.Actor, 256)
	return call
}
