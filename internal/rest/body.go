package rest

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"os"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// decode reads the request's JSON object into body, and returns it as it was sent.
func decode[T any](r *request, body *T, unknown okapi.UnknownFields) ([]byte, error) {
	if sent := r.header("Content-Type"); sent != "" && mediaType(sent) != "application/json" {
		return nil, fault.Invalid.New("Content-type header must be application/json, not %s", usertext.Quote(sent))
	}
	tooLarge := fault.TooLarge.New("the body is past the size limit of %d MiB", MaxBody>>20)
	if r.Request.ContentLength > MaxBody {
		return nil, tooLarge
	}
	data, err := io.ReadAll(http.MaxBytesReader(r.Writer, r.Request.Body, MaxBody))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, tooLarge
	} else if errors.Is(err, os.ErrDeadlineExceeded) {
		return nil, fault.TooSlow.New("the request did not arrive within the time limit of %s", requestTimeout)
	} else if err != nil {
		return nil, fault.Invalid.Wrap(err, "the body ended early or is badly chunked")
	}
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	return data, okapi.Decode(data, body, unknown)
}

// metadataBody is checked, as FOLIO does, and then ignored.
type metadataBody struct {
	CreatedDate       *json.RawMessage `json:"createdDate"`
	CreatedByUserID   *string          `json:"createdByUserId"`
	CreatedByUsername *string          `json:"createdByUsername"`
	UpdatedDate       *json.RawMessage `json:"updatedDate"`
	UpdatedByUserID   *string          `json:"updatedByUserId"`
	UpdatedByUsername *string          `json:"updatedByUsername"`
}

func (m *metadataBody) check() error {
	if m != nil && m.CreatedDate == nil {
		return fault.Field("metadata.createdDate", "null", "metadata.createdDate is required when metadata is sent")
	}
	return nil
}
