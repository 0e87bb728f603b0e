package rest

import (
	"errors"
	"net/http"
	"strconv"

	"github.com/gin-gonic/gin"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/okapi"
)

// The header values are shared between replies; net/http only reads them.
var (
	jsonType = []string{"application/json"}
	textType = []string{"text/plain; charset=utf-8"}
)

// errNotSent says that the client went away during a reply, so nothing more can be told to it.
var errNotSent = errors.New("the reply was not delivered")

func send(out http.ResponseWriter, status int, contentType []string, body []byte) error {
	header := out.Header()
	header["Content-Type"], header["Content-Length"] = contentType, []string{strconv.Itoa(len(body))}
	out.WriteHeader(status)
	if _, err := out.Write(body); err != nil {
		return errors.Join(errNotSent, err)
	}
	return nil
}

var statusOf = map[fault.Kind]int{
	fault.Internal:      http.StatusInternalServerError,
	fault.Invalid:       http.StatusBadRequest,
	fault.Unprocessable: http.StatusUnprocessableEntity,
	fault.NotFound:      http.StatusNotFound,
	fault.Forbidden:     http.StatusForbidden,
	fault.TooLarge:      http.StatusRequestEntityTooLarge,
	fault.TooSlow:       http.StatusRequestTimeout,
	fault.Unavailable:   http.StatusServiceUnavailable,
}

// fail tells the caller what they may know of an error, and logs the rest.
func (s *Server) fail(c *gin.Context, err error) {
	if !errors.Is(err, errNotSent) {
		known, _ := errors.AsType[*fault.Error](err)
		if known == nil || known.Cause != nil {
			s.Log.Error(err, "request failed", "method", c.Request.Method, "route", c.FullPath(),
				"tenant", c.GetHeader(okapi.TenantHeader), "requestId", c.GetHeader(okapi.RequestIDHeader))
		}
		if !c.Writer.Written() {
			err = sendError(c.Writer, err, known)
		}
	}
	if err != nil {
		s.Log.V(1).Info("a reply was not delivered", "reason", err.Error())
	}
}

func sendError(out http.ResponseWriter, err error, known *fault.Error) error {
	kind := fault.KindOf(err)
	if kind == fault.Unavailable {
		out.Header().Set("Retry-After", "2")
	}
	if kind != fault.Unprocessable {
		return sendText(out, statusOf[kind], fault.Message(err))
	}
	return reply(out, statusOf[kind], func(w *jsonWriter) error {
		w.open()
		array(w.key("errors"), []*fault.Error{known}, (*jsonWriter).fieldError)
		w.close()
		return nil
	})
}

func sendText(out http.ResponseWriter, status int, message string) error {
	out.Header().Set("X-Content-Type-Options", "nosniff")
	return send(out, status, textType, []byte(message+"\n"))
}

func (w *jsonWriter) fieldError(e *fault.Error) {
	w.open()
	w.key("message").string(e.Message)
	w.key("type").string("1")
	w.key("code").string("-1")
	array(w.key("parameters"), []*fault.Error{e}, func(w *jsonWriter, e *fault.Error) {
		w.open()
		w.key("key").string(e.Field)
		w.key("value").string(e.Value)
		w.close()
	})
	w.close()
}
