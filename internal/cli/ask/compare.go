package ask

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/cli/people"
	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/naming"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Comparison is what each of two users or sets has that the other lacks.
type Comparison struct {
	A Side `json:"a"`
	B Side `json:"b"`
	// Shared counts what both have.
	Shared int `json:"shared"`
	Names
}

// Side is a user or a set.
type Side struct {
	UserID         string `json:"userId,omitempty"`
	PermissionName string `json:"permissionName,omitempty"`
	// Only is what the other lacks, by name. Direct are those of them that are granted, or listed, without a set between.
	Only   []string `json:"only"`
	Direct []string `json:"direct"`

	has []string
}

// Label returns what a person is shown for a side.
func (c Comparison) Label(s Side) string {
	if s.UserID != "" {
		return c.People.Label(s.UserID)
	}
	return c.Titles.Of(s.PermissionName)
}

// Compare compares two users, two sets or one of each. A word may start with "user:" or "set:" to say which it is.
func (t *Tenant) Compare(ctx context.Context, a, b string) (c Comparison, err error) {
	if c.A, err = t.side(ctx, a); err != nil {
		return c, err
	}
	if c.B, err = t.side(ctx, b); err != nil {
		return c, err
	}
	var userIDs []string
	for _, pair := range [][2]*Side{{&c.A, &c.B}, {&c.B, &c.A}} {
		s, other := pair[0], pair[1]
		// A set's own name counts only against a user, who may hold it.
		if other.UserID == "" && s.UserID == "" && !slices.Contains(other.has, s.PermissionName) {
			s.has = slices.DeleteFunc(s.has, func(name string) bool { return name == s.PermissionName })
		}
	}
	for _, pair := range [][2]*Side{{&c.A, &c.B}, {&c.B, &c.A}} {
		s, other := pair[0], pair[1]
		s.Only = append([]string{}, namelist.SortedWithout(s.has, other.has)...)
		s.Direct = slices.DeleteFunc(slices.Clone(s.Only), func(name string) bool { return !slices.Contains(s.Direct, name) })
		if s.UserID != "" {
			userIDs = append(userIDs, s.UserID)
		}
	}
	c.Shared, c.People = len(c.A.has)-len(c.A.Only), t.People.Shown(ctx, userIDs...)
	c.Titles, err = t.Titles(ctx, slices.Concat(c.A.Only, c.B.Only, []string{c.A.PermissionName, c.B.PermissionName}))
	return c, err
}

func (t *Tenant) side(ctx context.Context, word string) (Side, error) {
	catalogue, err := t.Catalogue(ctx)
	if err != nil {
		return Side{}, err
	}
	if rest, found := strings.CutPrefix(word, "user:"); found && !catalogue.Has(word) {
		return t.userSide(ctx, rest)
	} else if rest, found := strings.CutPrefix(word, "set:"); found && !catalogue.Has(word) {
		return t.setSide(ctx, rest)
	}
	_, setErr := catalogue.Resolve(word)
	user, userErr := t.userSide(ctx, word)
	_, noSet := errors.AsType[*naming.Unknown](setErr)
	switch _, noUser := errors.AsType[people.Unknown](userErr); {
	case noUser: // the catalogue is empty for a caller who may not list it
		set, err := t.setSide(ctx, word)
		if _, unknown := errors.AsType[*naming.Unknown](err); unknown {
			err = fmt.Errorf("%w, and %w", userErr, err)
		}
		return set, err
	case noSet || userErr != nil:
		return user, userErr
	default:
		return Side{}, fmt.Errorf("%s is both a user and a permission: put user: or set: before it", usertext.Quote(word))
	}
}

func (t *Tenant) userSide(ctx context.Context, word string) (s Side, _ error) {
	user, err := t.User(ctx, word)
	if err != nil {
		return s, err
	}
	holdings, err := t.Client.Holdings(ctx, user)
	switch absent := permsclient.IsUnknownUser(err); {
	case absent && usertext.IsUUID(strings.TrimSpace(word)):
		return s, people.Unknown{Reason: "no permissions user has userId or id " + user}
	case absent:
		return Side{UserID: user}, nil
	default:
		return Side{UserID: holdings.UserID, Direct: holdings.Granted, has: holdings.Held}, err
	}
}

func (t *Tenant) setSide(ctx context.Context, word string) (s Side, _ error) {
	tree, err := aboutPermission(ctx, t, word, func(name string) (access.Tree, error) { return t.Client.Tree(ctx, name, false) })
	for _, root := range tree.Nodes[:min(1, len(tree.Nodes))] {
		s.PermissionName, s.has = root.PermissionName, tree.Defined()
		for _, edge := range root.Edges {
			s.Direct = append(s.Direct, edge.To)
		}
	}
	return s, err
}
