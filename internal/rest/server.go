// Package rest offers FOLIO's /perms API: routes, request decoding, the wire format, and errors as status codes.
package rest

import (
	"fmt"
	"net/http"
	"runtime/debug"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/go-logr/logr"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/metrics"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Limits on what one client can take up.
const (
	MaxBody           = 4 << 20
	MaxHeader         = 256 << 10
	MaxWritesInFlight = 512

	headerTimeout  = 10 * time.Second
	requestTimeout = 30 * time.Second
	replyTimeout   = time.Minute
	// idleTimeout is longer than Okapi's, so that Okapi is the one to close.
	idleTimeout = 2 * time.Minute
)

// Graphs is what reads are answered from.
type Graphs interface {
	Ready() error
	View(id tenant.ID, read func(*graph.Graph) error) error
}

// Options configure a Server.
type Options struct {
	Graphs  Graphs
	Service *service.Service
	// DefaultTenant, if set, stands in for a missing X-Okapi-Tenant.
	DefaultTenant tenant.ID
	// Clock, if set, takes the place of the machine's for temporary grants. The graphs must follow it too.
	Clock func() time.Time
	// People, if set, answers GET /users in place of mod-users.
	People http.Handler
	// Explorer switches the page at ExplorerPath on.
	Explorer bool
	Log      logr.Logger
}

// Server answers the API.
type Server struct {
	Options
	engine     *gin.Engine
	writeSlots chan struct{}
	draining   atomic.Bool
	replies    replyCache
}

func init() { gin.SetMode(gin.ReleaseMode) }

// New returns a server.
func New(options Options) *Server {
	s := &Server{Options: options, engine: gin.New(), writeSlots: make(chan struct{}, MaxWritesInFlight)}
	// Names may hold "/" and "+", so parameters stay escaped until the handlers decode them.
	s.engine.UseEscapedPath, s.engine.UnescapePathValues = true, false
	s.engine.RedirectTrailingSlash, s.engine.HandleMethodNotAllowed = false, true
	for _, route := range s.routes() {
		s.engine.Handle(route.method, route.path, s.handler(route))
	}
	if s.People != nil {
		s.engine.GET("/users", gin.WrapH(s.People))
	}
	s.engine.NoRoute(s.handler(route{open: true, handle: refuse(http.StatusNotFound, "no route for")}))
	s.engine.NoMethod(s.handler(route{open: true, handle: refuse(http.StatusMethodNotAllowed, "method not allowed:")}))
	return s
}

func refuse(status int, lead string) func(*request) error {
	return func(r *request) error {
		return sendText(r.Writer, status, lead+" "+usertext.Quote(r.Request.Method+" "+r.Request.URL.Path))
	}
}

// Routes returns what the router serves.
func (s *Server) Routes() gin.RoutesInfo { return s.engine.Routes() }

// HTTPServer returns a server with the limits that keep slow clients from piling up.
func (s *Server) HTTPServer() *http.Server {
	return &http.Server{
		Handler: s, MaxHeaderBytes: MaxHeader,
		ReadHeaderTimeout: headerTimeout, ReadTimeout: requestTimeout, WriteTimeout: replyTimeout, IdleTimeout: idleTimeout,
	}
}

// Drain asks each client to close its connection after its next reply, so that none is cut when the server stops.
func (s *Server) Drain() { s.draining.Store(true) }

// Draining reports whether Drain has been called.
func (s *Server) Draining() bool { return s.draining.Load() }

// ServeHTTP implements http.Handler.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if s.draining.Load() {
		w.Header().Set("Connection", "close")
	}
	// Every route takes a trailing slash. An escaped one is part of a name.
	if u := r.URL; len(u.Path) > 1 && strings.HasSuffix(u.Path, "/") && strings.HasSuffix(u.EscapedPath(), "/") && u.Path != ExplorerPath {
		u.Path, u.RawPath = strings.TrimSuffix(u.Path, "/"), strings.TrimSuffix(u.RawPath, "/")
	}
	s.engine.ServeHTTP(w, r)
}

func (s *Server) handler(route route) gin.HandlerFunc {
	succeeded := metrics.Requests.WithLabelValues(route.method, route.path, "200")
	return func(c *gin.Context) {
		start := time.Now()
		err := s.serve(route, c, start)
		cutShort := err != nil && c.Writer.Written()
		if err != nil {
			s.fail(c, err)
		}
		timer := succeeded
		if status := c.Writer.Status(); status != http.StatusOK {
			timer = metrics.Requests.WithLabelValues(route.method, route.path, strconv.Itoa(status))
		}
		timer.Observe(time.Since(start).Seconds())
		if cutShort {
			panic(http.ErrAbortHandler) // drops the connection without the last chunk, which would mark the reply as whole
		}
	}
}

func (s *Server) serve(route route, c *gin.Context, start time.Time) (err error) {
	// Not gin's recovery, which logs the request's headers and with them the token.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	r := &request{Context: c, server: s, start: start}
	if !route.open {
		if err := r.admit(); err != nil {
			return err
		}
	}
	return route.handle(r)
}
