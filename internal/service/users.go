package service

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// UserKey finds a user by record id or by userId.
type UserKey struct {
	Value    string
	ByUserID bool
}

// Find returns the user, or a NotFound error.
func (k UserKey) Find(g *graph.Graph) (*graph.User, error) {
	field, lookup := "id", g.UserByID
	if k.ByUserID {
		field, lookup = "userId", g.UserByUserID
	}
	if user := lookup(strings.ToLower(k.Value)); user != nil {
		return user, nil
	}
	if !k.ByUserID && !usertext.IsUUID(k.Value) {
		return nil, notUUID("id", k.Value)
	}
	return nil, fault.NotFound.New("no permissions user has %s %s", field, usertext.Quote(k.Value))
}

func notUUID(field, value string) error {
	return fault.Invalid.New("%s %s is not a UUID", field, usertext.Quote(value))
}

// idOrNew returns a caller's id in lower case, or a random one if there is none.
func idOrNew(id *string) (string, error) {
	switch {
	case id == nil:
		return uuid.NewString(), nil
	case !usertext.IsUUID(*id):
		return "", notUUID("id", *id)
	default:
		return strings.ToLower(*id), nil
	}
}

// UserInput is a user record as a caller sends it.
type UserInput struct {
	ID, UserID  *string
	Permissions []string
}

func (in UserInput) record() (graph.User, error) {
	switch {
	case in.UserID == nil:
		return graph.User{}, fault.Field("userId", "null", "userId is required")
	case !usertext.IsUUID(*in.UserID):
		return graph.User{}, notUUID("userId", *in.UserID)
	}
	user := graph.User{UserID: strings.ToLower(*in.UserID), Permissions: namelist.Unique(in.Permissions)}
	return user, CheckLimits(&user)
}

// CreateUser stores a new user record.
func (s *Service) CreateUser(ctx context.Context, call Call, in UserInput) (*graph.User, error) {
	user, err := in.record()
	if err != nil {
		return nil, err
	}
	if user.ID, err = idOrNew(in.ID); err != nil {
		return nil, err
	}
	user.Audit = graph.Keep(call.audit(nil))
	_, err = s.edit(ctx, call, edit{action: actionCreateUser, decide: func(g *graph.Graph, _ graph.Record) (graph.Record, error) {
		return &user, cmp.Or(
			checkUserIDFree(g, user.UserID),
			checkIDFree(g, graph.KindUser, user.ID),
			// Dummies pass: a module's system user may be made before what it holds is defined.
			checkDefined(g, "permissions", user.Permissions),
			call.checkAssign(g, user.Permissions),
		)
	}})
	return &user, err
}

// ReplaceUser gives the record with an id another userId and list of names.
func (s *Service) ReplaceUser(ctx context.Context, call Call, id string, in UserInput) (*graph.User, error) {
	wanted, err := in.record()
	if err != nil {
		return nil, err
	}
	result, err := s.editUser(ctx, call, actionReplaceUser, UserKey{Value: id}, func(g *graph.Graph, user *graph.User) error {
		now := call.Moment()
		added := namelist.Without(wanted.Permissions, user.At(now).Grants())
		if err := cmp.Or(checkNotJustEnded(user, added, now), checkDefined(g, "permissions", added), checkNoDummy(g, added)); err != nil {
			return err
		}
		showOnly(user, wanted.Permissions, now)
		if wanted.UserID == user.UserID {
			return call.checkAssign(g, added)
		}
		user.UserID = wanted.UserID
		err := cmp.Or(checkUserIDFree(g, wanted.UserID), call.checkAssign(g, user.Permissions))
		for _, t := range user.Temporary() {
			if t.Until.After(now) {
				err = cmp.Or(err, call.assignTest(g, t.Until)(t.Name))
			}
		}
		return err
	})
	user, _ := result.(*graph.User)
	if user != nil {
		user = user.At(call.Moment())
	}
	return user, err
}

// DeleteUser removes a user record.
func (s *Service) DeleteUser(ctx context.Context, call Call, key UserKey) error {
	_, err := s.edit(ctx, call, edit{
		action: actionDeleteUser,
		find:   func(g *graph.Graph) (graph.Record, error) { return key.Find(g) },
		decide: func(*graph.Graph, graph.Record) (nothing graph.Record, err error) { return nothing, nil },
	})
	return err
}

// Grant adds one name to a user.
func (s *Service) Grant(ctx context.Context, call Call, key UserKey, name string) error {
	_, err := s.editUser(ctx, call, actionGrant, key, func(g *graph.Graph, user *graph.User) error {
		if slices.Contains(user.At(call.Moment()).Grants(), name) {
			return fault.Field("permissionName", name, "user %s already has permission %s", user.UserID, usertext.Quote(name))
		}
		user.Permissions = append(slices.Clip(user.Permissions), name)
		return checkGrant(g, name, call.assignTest(g, graph.Forever))
	})
	if fault.KindOf(err) == fault.NotFound { // the API documents no 404 for this operation
		return fault.Invalid.New("%s", err)
	}
	return err
}

// Revoke takes one directly granted name from a user.
func (s *Service) Revoke(ctx context.Context, call Call, key UserKey, name string) error {
	_, err := s.editUser(ctx, call, actionRevoke, key, func(_ *graph.Graph, user *graph.User) error {
		now := call.Moment()
		kept, effective := graph.Edits{{Name: name}}.Apply(user.At(now).Grants())
		if len(effective) == 0 {
			return notContained(user, name)
		}
		showOnly(user, kept, now)
		return nil
	})
	return err
}

// editUser lets change work on a copy of a user.
func (s *Service) editUser(ctx context.Context, call Call, what action, key UserKey, change func(*graph.Graph, *graph.User) error) (graph.Record, error) {
	return s.edit(ctx, call, edit{
		action: what,
		find:   func(g *graph.Graph) (graph.Record, error) { return key.Find(g) },
		decide: func(g *graph.Graph, record graph.Record) (graph.Record, error) {
			old := record.(*graph.User)
			next := *old
			if err := change(g, &next); err != nil {
				return nil, err
			}
			if ownership.Mark(old) != "" && next.UserID == old.UserID && namelist.Same(next.Permissions, old.Permissions) && slices.Equal(next.Temporary(), old.Temporary()) {
				return old, nil
			}
			next.Audit = graph.Keep(call.audit(old.Audit.Get()))
			forgetEnded(&next, call.Moment())
			return &next, nil
		},
	})
}

func notContained(user *graph.User, name string) error {
	return fault.NotFound.New("user %s does not contain permission %s", user.UserID, usertext.Quote(name))
}

func checkUserIDFree(g *graph.Graph, userID string) error {
	if len(g.Claiming(graph.KindUser, userID, "")) > 0 {
		return fault.Invalid.New("a permissions user with userId %s already exists", userID)
	}
	return nil
}

func checkIDFree(g *graph.Graph, kind graph.Kind, id string) error {
	if len(g.Claiming(kind, "", id)) > 0 || kind == graph.KindPermission && g.LookupID(id) != nil {
		return fault.Invalid.New("a record with id %s already exists", id)
	}
	return nil
}

func checkDefined(g *graph.Graph, field string, names []string) error {
	undefined := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return grantable(g, name) != nil })
	if len(undefined) > 0 {
		return fault.Field(field, undefined[0], "%s lists permissions that do not exist: %s", field, usertext.Sample(undefined))
	}
	return nil
}

func checkNoDummy(g *graph.Graph, names []string) error {
	for _, name := range names {
		if n := g.Lookup(name); n != nil && n.Dummy() {
			return fault.Invalid.New("permission %s is a dummy: no module defines it yet, so it cannot be granted", usertext.Quote(name))
		}
	}
	return nil
}
