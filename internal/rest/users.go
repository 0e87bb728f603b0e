package rest

import (
	"context"
	"net/http"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/query"
	"github.com/folioperms/folio-perms/internal/service"
)

func listUsers(r *request) (err error) {
	var search query.Users
	if search.Search, err = r.search(); err != nil {
		return err
	}
	if search.HasPermissions, err = r.filter("hasPermissions"); err != nil {
		return err
	}
	plan := search.Plan()
	return r.read(func(g *graph.Graph) error {
		plan.LookUp(g)
		return nil
	}, func(in *reading) error {
		found, err := plan.Run(in.searchBudget(), in.snapshot)
		if err == nil {
			in.userList(found.Records, found.Total)
		}
		return err
	})
}

// readUser answers with what write makes of the user in the path.
func (r *request) readUser(write func(*reading, *graph.User) error) error {
	key, err := r.userKey()
	if err != nil {
		return err
	}
	var user *graph.User
	return r.read(func(g *graph.Graph) (err error) {
		user, err = key.Find(g)
		return err
	}, func(in *reading) error { return write(in, user) })
}

func getUser(r *request) error {
	return r.readUser(func(in *reading, user *graph.User) error {
		in.user(user)
		return nil
	})
}

func listGrants(r *request) error {
	const member = "permissionNames"
	expanded, full := r.flag("expanded"), r.flag("full")
	return r.readUser(func(in *reading, user *graph.User) error {
		write := func(nodes []*graph.Node, each func(*jsonWriter, *graph.Node)) {
			list(in.jsonWriter, member, nodes, len(nodes), each)
		}
		switch {
		case expanded && full:
			held := r.server.replies.held(r.tenant, in.snapshot, user)
			list(in.jsonWriter, member, held, len(held), in.permissionAt)
		case full:
			write(in.snapshot.LookupAll(user.Grants()), in.permission)
		case expanded:
			return in.cached(replyKey{tenant: r.tenant, user: user}, in.snapshot.Revision().Meanings, func() error {
				write(in.snapshot.Held(user).Nodes, in.name)
				return nil
			})
		default:
			list(in.jsonWriter, member, user.Grants(), len(user.Grants()), (*jsonWriter).string)
		}
		return nil
	})
}

type userBody struct {
	ID          *string       `json:"id"`
	UserID      *string       `json:"userId"`
	Permissions []string      `json:"permissions"`
	Metadata    *metadataBody `json:"metadata"`
}

func (r *request) userInput() (service.UserInput, error) {
	var body userBody
	if _, err := decode(r, &body, okapi.RefuseUnknown); err != nil {
		return service.UserInput{}, err
	}
	return service.UserInput{ID: body.ID, UserID: body.UserID, Permissions: body.Permissions}, body.Metadata.check()
}

func (s *Server) createUser(r *request) error {
	in, err := r.userInput()
	if err != nil {
		return err
	}
	return r.write(oneRecord, func(ctx context.Context, call service.Call) error {
		user, err := s.Service.CreateUser(ctx, call, in)
		if err != nil {
			return err
		}
		return r.respond(http.StatusCreated, func(w *jsonWriter) { w.user(user) })
	})
}

// replaceUser ignores indexField: FOLIO's user editor sends indexField=userId with the record id in the path.
func (s *Server) replaceUser(r *request) error {
	in, err := r.userInput()
	if err != nil {
		return err
	}
	return r.write(oneRecord, func(ctx context.Context, call service.Call) error {
		user, err := s.Service.ReplaceUser(ctx, call, r.pathParam("id"), in)
		if err != nil {
			return err
		}
		// The reply has the members that were sent, less metadata.
		echo := graph.User{UserID: user.UserID, Permissions: user.Grants()}
		if in.ID != nil {
			echo.ID = user.ID
		}
		return r.respond(http.StatusOK, func(w *jsonWriter) { w.user(&echo) })
	})
}

// writeUser runs a change to the user in the path.
func (r *request) writeUser(change func(context.Context, service.Call, service.UserKey) error, done func() error) error {
	key, err := r.userKey()
	if err != nil {
		return err
	}
	return r.write(oneRecord, func(ctx context.Context, call service.Call) error {
		if err := change(ctx, call, key); err != nil {
			return err
		}
		return done()
	})
}

func (s *Server) deleteUser(r *request) error {
	return r.writeUser(s.Service.DeleteUser, r.noContent)
}

type grantBody struct {
	PermissionName *string `json:"permissionName"`
}

func (s *Server) grant(r *request) error {
	var body grantBody
	if _, err := decode(r, &body, okapi.IgnoreUnknown); err != nil {
		return err
	}
	if body.PermissionName == nil {
		return fault.Invalid.New("permissionName is required")
	}
	return r.writeUser(func(ctx context.Context, call service.Call, key service.UserKey) error {
		return s.Service.Grant(ctx, call, key, *body.PermissionName)
	}, func() error {
		return r.respond(http.StatusOK, func(w *jsonWriter) {
			w.open()
			w.optional("permissionName", body.PermissionName)
			w.close()
		})
	})
}

func (s *Server) revoke(r *request) error {
	return r.writeUser(func(ctx context.Context, call service.Call, key service.UserKey) error {
		return s.Service.Revoke(ctx, call, key, r.pathParam("name"))
	}, r.noContent)
}
