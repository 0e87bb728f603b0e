package harness

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"time"

	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/usertext"
)

var httpClient = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 128, DisableCompression: true}, Timeout: 5 * time.Minute}

// API calls one tenant of one server. It never retries.
type API struct {
	URL, Tenant string
	Header      http.Header
	// Handler, if set, answers in this process.
	Handler http.Handler
}

// Reply is a server's whole answer.
type Reply struct {
	Status int
	Header http.Header
	Body   []byte
}

// Call sends a request.
func (a API) Call(ctx context.Context, method, target string, body []byte) (Reply, error) {
	request, err := http.NewRequestWithContext(ctx, method, a.URL+target, bytes.NewReader(body))
	if err != nil {
		return Reply{}, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Accept", "application/json, text/plain")
	request.Header.Set(okapi.TenantHeader, a.Tenant)
	for name, values := range a.Header {
		request.Header[name] = values
	}
	if a.Handler != nil {
		recorder := httptest.NewRecorder()
		a.Handler.ServeHTTP(recorder, request)
		return Reply{recorder.Code, recorder.Header(), recorder.Body.Bytes()}, nil
	}
	response, err := httpClient.Do(request) //nolint:bodyclose // readAndClose closes it
	if err != nil {
		return Reply{}, err
	}
	content, err := readAndClose(response.Body)
	return Reply{response.StatusCode, response.Header, content}, err
}

// Expect returns an error unless the reply has a status.
func (r Reply) Expect(status int) error {
	if r.Status != status {
		return fmt.Errorf("want status %d, got %d: %s", status, r.Status, usertext.Cut(string(r.Body), 500))
	}
	return nil
}
