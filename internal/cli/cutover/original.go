package cutover

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ledger"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// original is mod-permissions' side. It is called without a token, and so lets us grant anything.
type original struct{ *Cutover }

func (o original) read(ctx context.Context) (*graph.Graph, error) {
	source, err := o.Read(ctx)
	if err != nil {
		return nil, err
	}
	o.dummies = source.Dummies
	return source.Graph, nil
}

// listable reports whether the original lets a user or set list a name. A dummy can only be a set's member.
func (c *Cutover) listable(theirs *graph.Graph, by graph.Kind, name string) bool {
	return theirs.Permission(name) != nil && !c.dummies[name] || by == graph.KindPermission && theirs.Lookup(name) != nil
}

func (o original) write(ctx context.Context, plan func(*graph.Graph) []ledger.Edit) (outcomes []outcome, _ error) {
	theirs, err := o.read(ctx)
	if err != nil {
		return nil, err
	}
	edits := plan(theirs)
	// Sets may contain each other, so all are made before any is filled.
	made, refusals := namelist.Set{}, map[ledger.Key]string{}
	for _, edit := range edits {
		if entry := edit.Subject(); edit.Old == nil && entry.Kind == graph.KindPermission {
			if refusals[entry.Key], err = refusalOf(entry, o.send(ctx, http.MethodPost, "/perms/permissions", setBody(entry, nil))); err != nil {
				return nil, err
			}
			made[entry.Name] = refusals[entry.Key] == ""
		}
	}
	for n, edit := range edits {
		o.Progress("writing", n+1, len(edits))
		result := outcome{Edit: edit, refusal: refusals[edit.Subject().Key]}
		if result.lacking = slices.DeleteFunc(edit.Added(), func(name string) bool { return made[name] || o.listable(theirs, edit.New.Kind, name) }); edit.New != nil {
			held := *edit.New
			held.Names = namelist.Without(held.Names, result.lacking)
			result.New = &held
		}
		if result.refusal == "" && !result.Old.Equal(result.New) {
			if result.refusal, err = refusalOf(edit.Subject(), o.apply(ctx, result.Edit)); err != nil {
				return outcomes, err
			}
		}
		outcomes = append(outcomes, result)
	}
	return outcomes, nil
}

// refusalOf tells an answer about the one record from a failure that would meet the next one too.
func refusalOf(entry *ledger.Entry, err error) (string, error) {
	switch {
	case err == nil:
		return "", nil
	case permsclient.IsRefusal(err) && !permsclient.MayPass(err):
		return "the Java module refused it: " + err.Error(), nil
	default:
		return "", fmt.Errorf("writing %s: %w", describe(entry), err)
	}
}

// upload is the body of any of our writes.
type upload struct {
	ID             string   `json:"id,omitempty"`
	UserID         string   `json:"userId,omitempty"`
	Permissions    []string `json:"permissions,omitempty"`
	PermissionName string   `json:"permissionName,omitempty"`
	SubPermissions []string `json:"subPermissions,omitempty"`
	ledger.Texts
	// Visible hides that of the Texts, since a set that does not state it is visible.
	Visible *bool `json:"visible,omitempty"`
}

func setBody(entry *ledger.Entry, members []string) *upload {
	return &upload{ID: entry.ID, PermissionName: entry.Name, SubPermissions: members, Texts: entry.Texts, Visible: &entry.Texts.Visible}
}

func (o original) apply(ctx context.Context, edit ledger.Edit) error {
	entry := edit.Subject()
	path := "/perms/users/" + url.PathEscape(entry.ID)
	if entry.Kind == graph.KindPermission {
		path = "/perms/permissions/" + url.PathEscape(entry.ID)
	}
	switch {
	case edit.New == nil:
		return o.send(ctx, http.MethodDelete, path, nil)
	case entry.Kind == graph.KindPermission:
		return o.send(ctx, http.MethodPut, path, setBody(entry, entry.Names))
	case edit.Old == nil:
		return o.send(ctx, http.MethodPost, "/perms/users", &upload{ID: entry.ID, UserID: entry.Name, Permissions: entry.Names})
	}
	// Name by name, which undoes no other write. Besides, a PUT is refused for a user who lists a dummy.
	var failures []error
	for _, name := range edit.Added() {
		failures = append(failures, o.send(ctx, http.MethodPost, path+"/permissions", &upload{PermissionName: name}))
	}
	for _, name := range edit.Removed() {
		failures = append(failures, o.send(ctx, http.MethodDelete, path+"/permissions/"+url.PathEscape(name), nil, name))
	}
	if i := slices.IndexFunc(failures, permsclient.MayPass); i >= 0 {
		return failures[i]
	}
	return errors.Join(failures...)
}

func (o original) send(ctx context.Context, method, path string, body *upload, names ...string) (err error) {
	request := permsclient.Request{Method: method, Path: path, Names: names}
	if body != nil {
		request.Names = append(request.Names, body.PermissionName)
		if request.Body, err = json.Marshal(body); err != nil {
			return err
		}
	}
	_, err = o.Source.Do(ctx, request)
	return err
}
