package permsclient

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Credentials supply Okapi's token for each request, since one lasts only minutes.
type Credentials interface {
	// Token may return none.
	Token(ctx context.Context) (string, error)
	// Discard is told of a token that is not to be used again, and reports whether the next may be another.
	Discard(token string) bool
}

// renewalMargin is how long before its end a token is replaced, so that none runs out on its way.
const renewalMargin = time.Minute

// Login is the Credentials of a FOLIO user, who is logged in whenever that is needed.
type Login struct {
	// Gateway has no Credentials of its own.
	Gateway            *Client
	Username, Password string

	mu      sync.Mutex
	token   string
	renewAt time.Time
	// refused is kept, because five wrong passwords block the account.
	refused error
}

// Token implements Credentials.
func (l *Login) Token(ctx context.Context) (string, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.refused != nil || l.token != "" && (l.renewAt.IsZero() || time.Now().Before(l.renewAt)) {
		return l.token, l.refused
	}
	token, err := l.logIn(ctx)
	if err != nil {
		if err = fmt.Errorf("logging in as %s: %w", usertext.Quote(l.Username), err); !MayPass(err) {
			l.refused = errors.New(err.Error()) // no longer a Refusal, which a caller might take for its own request's
			return "", l.refused
		}
		return "", err
	}
	l.token, l.renewAt = token, time.Time{}
	// The lifetime is used rather than the end, since the two clocks may differ.
	if lifetime := okapi.Lifetime(token); lifetime > 0 {
		l.renewAt = time.Now().Add(lifetime - min(renewalMargin, lifetime/4))
	}
	return token, nil
}

// Discard implements Credentials.
func (l *Login) Discard(token string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.token == token {
		l.token = ""
	}
	return true
}

// logIn never uses the refresh token, whose second use would end all of the user's sessions.
func (l *Login) logIn(ctx context.Context) (string, error) {
	body, err := json.Marshal(struct {
		Username string `json:"username"`
		Password string `json:"password"`
	}{l.Username, l.Password})
	if err != nil {
		return "", err
	}
	request := Request{Method: http.MethodPost, Path: "/authn/login-with-expiry", Body: body}
	reply, err := l.Gateway.send(ctx, request, "", l.spellings()...)
	if IsNotFound(err) {
		request.Path = "/authn/login"
		reply, err = l.Gateway.send(ctx, request, "", l.spellings()...)
	}
	if err != nil {
		return "", err
	}
	for _, line := range reply.header.Values("Set-Cookie") {
		if cookie, err := http.ParseSetCookie(line); err == nil && cookie.Name == "folioAccessToken" && cookie.Value != "" {
			return cookie.Value, nil
		}
	}
	if token := reply.header.Get(okapi.TokenHeader); token != "" {
		return token, nil
	}
	return "", errors.New("the answer has no token")
}

// spellings are the forms in which a server might repeat the password.
func (l *Login) spellings() []string {
	escaped, _ := json.Marshal(l.Password) // a string always encodes
	quoted := usertext.AppendJSON(nil, l.Password)
	return []string{string(escaped[1 : len(escaped)-1]), string(quoted[1 : len(quoted)-1]), l.Password}
}
