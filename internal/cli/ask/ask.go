// Package ask puts questions to a tenant in people's own words, and answers with names that they know.
package ask

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/cli/people"
	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/naming"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Tenant is a running service, or an export that stands in for one.
type Tenant struct {
	Client *permsclient.Client
	People *people.Directory
	// Say is told what a person should know beside the answer. The level is "note" or "warning".
	Say func(level, message string)

	catalogue *naming.Catalogue
}

// Catalogue returns the tenant's permissions, which it reads once. For a caller who may not list them, it is empty.
func (t *Tenant) Catalogue(ctx context.Context) (naming.Catalogue, error) {
	if t.catalogue == nil {
		catalogue, err := t.Client.Catalogue(ctx)
		if permsclient.IsForbidden(err) {
			t.Say("warning", "display names are neither shown nor understood, since the permissions cannot be listed: "+err.Error())
		} else if err != nil {
			return catalogue, err
		}
		t.catalogue = &catalogue
	}
	return *t.catalogue, nil
}

// Titles returns those of the sets among names whose name is a UUID.
func (t *Tenant) Titles(ctx context.Context, names []string) (naming.Titles, error) {
	if !slices.ContainsFunc(names, usertext.IsUUID) {
		return nil, nil
	}
	catalogue, err := t.Catalogue(ctx)
	return catalogue.Titles(names), err
}

// Permission returns the name that a word stands for, and says so if that is another.
func (t *Tenant) Permission(ctx context.Context, word string) (string, error) {
	catalogue, err := t.Catalogue(ctx)
	if err != nil {
		return "", err
	}
	name, err := catalogue.Resolve(word)
	if err == nil && name != strings.TrimSpace(word) && name != word {
		t.Say("note", fmt.Sprintf("%s is the display name of %s", usertext.Quote(word), usertext.Printable(name)))
	}
	return name, err
}

// permissionOrWord is Permission for a question that can be answered "no" of what does not exist.
func (t *Tenant) permissionOrWord(ctx context.Context, word string) (string, error) {
	name, err := t.Permission(ctx, word)
	if _, unknown := errors.AsType[*naming.Unknown](err); unknown {
		t.Say("warning", err.Error())
		return word, nil
	}
	return name, err
}

// User returns the userId or record id that a word stands for.
func (t *Tenant) User(ctx context.Context, word string) (string, error) {
	matches, err := t.People.Resolve(ctx, []string{word}, t.Client.ObjectOwner)
	return matches[word].User, cmp.Or(err, matches[word].Err)
}

// Names is what an answer has for people, beside what the service said.
type Names struct {
	// Titles are what the sets are called whose name is a UUID.
	Titles naming.Titles `json:"displayNames,omitempty"`
	People people.People `json:"people,omitempty"`
}

// lacksRecord reports whether a question failed since someone who is known by name has no record yet, and says so. They hold nothing.
func (t *Tenant) lacksRecord(ctx context.Context, word, user string, err error) bool {
	lacks := permsclient.IsUnknownUser(err) && !usertext.IsUUID(strings.TrimSpace(word))
	if lacks {
		t.Say("note", usertext.Printable(t.People.Shown(ctx, user).Label(user))+" has no permissions record, and so holds nothing")
	}
	return lacks
}

// refusal is the verdict on a user who holds nothing.
func (t *Tenant) refusal(ctx context.Context, userID string, words []string) (v Verdict, err error) {
	names := make([]string, len(words))
	for i, word := range words {
		if names[i], err = t.permissionOrWord(ctx, word); err != nil {
			return v, err
		}
		v.Permissions = append(v.Permissions, access.Check{PermissionName: names[i], Exists: t.catalogue.Has(names[i])})
	}
	v.UserID = userID
	v.Titles, err = t.Titles(ctx, names)
	return v, err
}

// Verdict is the answer of Can.
type Verdict struct {
	access.Verdict
	Names
}

// Can says which of some permissions a user holds.
func (t *Tenant) Can(ctx context.Context, who string, words []string) (v Verdict, _ error) {
	user, err := t.User(ctx, who)
	if err != nil {
		return v, err
	}
	if v.Verdict, err = t.Client.Can(ctx, user, words); t.lacksRecord(ctx, who, user, err) {
		return t.refusal(ctx, user, words)
	} else if err != nil {
		return v, err
	}
	names := slices.Clone(words)
	for i, check := range v.Permissions {
		if !check.Exists {
			if names[i], err = t.permissionOrWord(ctx, words[i]); err != nil {
				return v, err
			}
		}
	}
	if !slices.Equal(names, words) {
		if v.Verdict, err = t.Client.Can(ctx, v.UserID, names); err != nil {
			return v, err
		}
	}
	v.Titles, err = t.Titles(ctx, names)
	return v, err
}

// Explanation is the answer of Why.
type Explanation struct {
	access.Explanation
	Names
}

// Why returns up to limit chains from a user to a permission.
func (t *Tenant) Why(ctx context.Context, who, word string, limit int) (e Explanation, _ error) {
	user, err := t.User(ctx, who)
	if err != nil {
		return e, err
	}
	if e.Explanation, err = t.Client.Why(ctx, user, word, limit); t.lacksRecord(ctx, who, user, err) {
		var v Verdict
		if v, err = t.refusal(ctx, user, []string{word}); err == nil {
			e.UserID, e.Check, e.Chains = user, v.Permissions[0], [][]string{}
		}
	} else if err == nil && !e.Exists {
		var name string
		if name, err = t.permissionOrWord(ctx, word); err == nil && name != word {
			e.Explanation, err = t.Client.Why(ctx, e.UserID, name, limit)
		}
	}
	if err != nil {
		return e, err
	}
	if !e.Allowed {
		e.People = t.People.Shown(ctx, e.UserID)
	}
	e.Titles, err = t.Titles(ctx, append(slices.Concat(e.Chains...), e.PermissionName))
	return e, err
}

// aboutPermission puts a question with the word as it is, so that an exact name needs no catalogue.
func aboutPermission[T any](ctx context.Context, t *Tenant, word string, put func(name string) (T, error)) (T, error) {
	answer, err := put(word)
	if !permsclient.IsNotFound(err) || !strings.Contains(err.Error(), "does not exist") {
		return answer, err
	}
	name, err := t.Permission(ctx, word)
	if err != nil {
		return answer, err
	}
	return put(name)
}

// Holders is the answer of WhoCan.
type Holders struct {
	access.Holders
	Names
}

// WhoCan returns all who hold a permission.
func (t *Tenant) WhoCan(ctx context.Context, word string) (h Holders, err error) {
	if h.Holders, err = aboutPermission(ctx, t, word, func(name string) (access.Holders, error) { return t.Client.WhoCan(ctx, name) }); err != nil {
		return h, err
	}
	var userIDs []string
	names := namelist.Set{h.PermissionName: true}
	for _, holder := range h.Holders.Holders {
		userIDs = append(userIDs, holder.UserID)
		maps.Copy(names, namelist.SetOf(holder.Through))
	}
	h.People = t.People.Shown(ctx, userIDs...)
	h.Titles, err = t.Titles(ctx, slices.Collect(maps.Keys(names)))
	return h, err
}

// Tree is the answer of Tenant.Tree.
type Tree struct {
	access.Tree
	Names
}

// Tree returns what a set contains or, with up, what contains it.
func (t *Tenant) Tree(ctx context.Context, word string, up bool) (tree Tree, err error) {
	if tree.Tree, err = aboutPermission(ctx, t, word, func(name string) (access.Tree, error) { return t.Client.Tree(ctx, name, up) }); err != nil {
		return tree, err
	}
	tree.Titles, err = t.Titles(ctx, tree.Defined())
	return tree, err
}
