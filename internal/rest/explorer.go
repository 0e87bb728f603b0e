package rest

import (
	"cmp"
	"net/http"

	"github.com/folioperms/folio-perms/internal/explorer"
	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// ExplorerPath is the page's address. Its links are relative, so that they work under Okapi's prefix too, and need the last slash.
const ExplorerPath = "/perms/explorer/"

func (s *Server) explorerFile(r *request) error {
	name := cmp.Or(r.Param("file"), explorer.Index)
	content, contentType, found := explorer.File(name)
	if !s.Explorer {
		return fault.NotFound.New("the explorer is off: start the service with --explorer")
	} else if !found {
		return fault.NotFound.New("the explorer has no file %s", usertext.Quote(name))
	}
	header := r.Writer.Header()
	header.Set("Content-Security-Policy", explorer.Policy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("Cache-Control", "no-cache")
	return send(r.Writer, http.StatusOK, []string{contentType}, content)
}

func redirectToExplorer(r *request) error {
	r.Writer.Header().Set("Location", "explorer/")
	return sendText(r.Writer, http.StatusFound, "the explorer's address ends in a slash")
}
