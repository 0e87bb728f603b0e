package rest

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// readInstant returns the zero time for no text.
func readInstant(what, text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	t, err := time.Parse(time.RFC3339, text)
	if t = t.UTC(); err != nil || t.Unix() <= 0 || !t.Before(graph.Forever) {
		return t, fault.Invalid.New("%s must be a date and time such as 2027-05-15T00:00:00Z, not %s", what, usertext.Quote(text))
	}
	return t, nil
}

// readTerm returns a grant that is for good if it has no end.
func readTerm(from, until string) (term graph.Temporary, _ error) {
	var fromErr, untilErr error
	term.From, fromErr = readInstant("from", from)
	term.Until, untilErr = readInstant("until", until)
	return term, cmp.Or(fromErr, untilErr)
}

type datedGrantBody struct {
	UserID         string `json:"userId"`
	PermissionName string `json:"permissionName"`
	From           string `json:"from,omitempty"`
	Until          string `json:"until,omitempty"`
	Reason         string `json:"reason,omitempty"`
	// ForGood is asked for in so many words, so that a missing until is never taken for it.
	ForGood bool `json:"forGood,omitempty"`
}

func (s *Server) grantDated(r *request) error {
	var body datedGrantBody
	if _, err := decode(r, &body, okapi.RefuseUnknown); err != nil {
		return err
	}
	grant, err := readTerm(body.From, body.Until)
	switch grant.Name, grant.Reason = body.PermissionName, body.Reason; {
	case err != nil:
		return err
	case body.UserID == "" || body.PermissionName == "" || body.ForGood == (body.Until != ""):
		return fault.Invalid.New("userId and permissionName are required, and either until or forGood")
	}
	return r.write(oneRecord, func(ctx context.Context, call service.Call) error {
		if err := s.Service.GrantDated(ctx, call, service.UserKey{Value: body.UserID, ByUserID: true}, grant); err != nil {
			return err
		}
		return r.noContent()
	})
}

func (s *Server) revokeDated(r *request) error {
	userID, err1 := r.single("userId")
	name, err2 := r.single("permission")
	if err := cmp.Or(err1, err2); err != nil {
		return err
	}
	return r.write(oneRecord, func(ctx context.Context, call service.Call) error {
		if err := s.Service.RevokeAll(ctx, call, service.UserKey{Value: userID, ByUserID: true}, name); err != nil {
			return err
		}
		return r.noContent()
	})
}

func foresee(r *request, id string, names []string) error {
	term, err := readTerm(r.params.Get("from"), r.params.Get("until"))
	if err != nil {
		return err
	}
	var finish func(*graph.Snapshot) service.Prospect
	call := r.call()
	return r.read(func(g *graph.Graph) error {
		user, err := access.FindUser(g, id)
		if err != nil && usertext.IsUUID(id) {
			user, err = &graph.User{UserID: strings.ToLower(id)}, nil
		}
		if err == nil {
			finish = service.Foresee(g, call, user, names, term)
		}
		return err
	}, func(in *reading) error { return writePlain(in, finish(in.snapshot)) })
}
