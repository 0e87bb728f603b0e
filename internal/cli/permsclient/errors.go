package permsclient

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/folioperms/folio-perms/internal/usertext"
)

// Refusal is an answer other than a success.
type Refusal struct {
	Status  int
	Message string
	// repeated are the request's own words, which say nothing of the cause.
	repeated []string
}

func (r *Refusal) Error() string { return fmt.Sprintf("%s (status %d)", r.Message, r.Status) }

// unanswered is a request that got no whole answer.
type unanswered struct{ error }

func (u unanswered) Unwrap() error { return u.error }

func refusalIn(err error) Refusal {
	refusal, _ := errors.AsType[*Refusal](err)
	return *cmp.Or(refusal, &Refusal{})
}

// IsRefusal reports whether err is an answer of the server.
func IsRefusal(err error) bool { return refusalIn(err).Status != 0 }

// IsBadRequest reports whether err is the answer 400, and not about the token.
func IsBadRequest(err error) bool {
	return refusalIn(err).Status == http.StatusBadRequest && !aboutAccess.MatchString(refusalIn(err).Message)
}

const tokenMissing = "Token missing"

// IsTokenMissing reports whether err is mod-authtoken's answer to a request without a token.
func IsTokenMissing(err error) bool { return strings.Contains(refusalIn(err).Message, tokenMissing) }

// IsNotFound reports whether err is the answer 404.
func IsNotFound(err error) bool { return refusalIn(err).Status == http.StatusNotFound }

// IsUnknownUser reports whether err says that a user has no permissions record.
func IsUnknownUser(err error) bool {
	return IsNotFound(err) && strings.Contains(refusalIn(err).Message, "no permissions user")
}

// LacksRoute reports whether err says that the server knows no such question. Releases of mod-permissions differ in how.
func LacksRoute(err error) bool {
	return IsNotFound(err) || IsBadRequest(err) || refusalIn(err).Status == http.StatusMethodNotAllowed || errors.Is(err, errOlder)
}

// IsForbidden reports whether err says that the caller lacks a permission.
func IsForbidden(err error) bool { return refusalIn(err).Status == http.StatusForbidden }

// IsUnprocessable reports whether err is the answer 422.
func IsUnprocessable(err error) bool { return refusalIn(err).Status == http.StatusUnprocessableEntity }

// mod-permissions answers 400 to nearly every failure, its database's included, so only the text tells them apart.
var (
	databaseAway = regexp.MustCompile(`(?i)connection|database system|time ?out|timed out|\bpool\b|too many clients|shutting down|starting up|\((57P0|080|533|400)\w\w?\)`)
	ourFault     = regexp.MustCompile(`(?i)token|tenant|cql|query|parameter|does not exist|authentication|requires permission`)
	aboutAccess  = regexp.MustCompile(`(?i)token|requires permission`)
	tokenRunOut  = regexp.MustCompile(`(?i)invalid token|token.*expired`)
)

// MayPass reports whether a request may succeed if it is made again.
func MayPass(err error) bool {
	if _, ok := errors.AsType[unanswered](err); ok {
		return true
	}
	refusal := refusalIn(err)
	return refusal.Status >= http.StatusInternalServerError || refusal.Status == http.StatusTooManyRequests ||
		refusal.Status == http.StatusRequestTimeout || refusal.Status == http.StatusBadRequest && SpeaksOfOutage(refusal.cause())
}

// cause is the message without the names that only sound like an outage.
func (r Refusal) cause() string {
	for _, name := range r.repeated {
		if SpeaksOfOutage(name) {
			r.Message = strings.ReplaceAll(r.Message, name, "")
		}
	}
	return r.Message
}

// SpeaksOfOutage reports whether a message of mod-permissions says that its database is away.
func SpeaksOfOutage(message string) bool { return databaseAway.MatchString(message) }

// mayPassRead also takes a 400 that does not blame the request for one that may pass: trying a read again costs nothing.
func mayPassRead(err error) bool {
	refusal := refusalIn(err)
	return MayPass(err) || refusal.Status == http.StatusBadRequest && !ourFault.MatchString(refusal.Message)
}

func refusesToken(err error) bool {
	refusal := refusalIn(err)
	return refusal.Status == http.StatusUnauthorized || refusal.Status < http.StatusInternalServerError && tokenRunOut.MatchString(refusal.Message)
}

func explain(response *http.Response, body, token string, secrets []string) string {
	if location := response.Header.Get("Location"); location != "" {
		body = "the server redirects to " + location + ", which is not followed: give its address"
	}
	if token != "" {
		body = strings.ReplaceAll(body, token, "[token]")
	}
	for _, secret := range secrets {
		body = strings.ReplaceAll(body, secret, "[password]")
	}
	if body = strings.TrimSpace(body); body == "" {
		return http.StatusText(response.StatusCode)
	}
	return usertext.Printable(usertext.Cut(strings.Join(strings.Fields(body), " "), 500)) + hint(response, body)
}

func hint(response *http.Response, body string) string {
	switch path, absent := response.Request.URL.Path, response.StatusCode == http.StatusNotFound; {
	case strings.Contains(body, tokenMissing):
		return "; log in with --username"
	case absent && strings.HasSuffix(path, "/authn/login"):
		return "; --username needs the address of Okapi"
	case absent && strings.HasSuffix(path, datedPath) && (strings.Contains(body, "No suitable module") || strings.Contains(body, "no route")):
		return "; temporary grants need this release, and the tenant on the module id that \"folio-perms descriptor\" prints"
	case absent && strings.Contains(path, "/perms/access/") && (strings.Contains(body, "No suitable module") || strings.Contains(body, "Resource not found")):
		return "; the tenant seems to be on the Java module, which lacks this route"
	default:
		return ""
	}
}
