package migrate

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/cql"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func (i *Import) readSource(ctx context.Context) (source Source, err error) {
	// mod-permissions accepts sortBy on this list only together with includeDummy.
	if source.Permissions, err = i.readAll(ctx, "permissions", url.Values{"includeDummy": {"true"}}); err == nil {
		source.Users, err = i.readUsers(ctx)
	}
	return source, err
}

func (i *Import) readUsers(ctx context.Context) ([]json.RawMessage, error) {
	return i.readAll(ctx, "users", url.Values{})
}

// readUngranted returns the ids of the user records whose list is empty now. One that has none, or cannot be read, is not among them.
func (i *Import) readUngranted(ctx context.Context) (namelist.Set, error) {
	users, err := i.readUsers(ctx)
	ids := namelist.Set{}
	for _, raw := range users {
		var u struct {
			ID          string            `json:"id"`
			Permissions []json.RawMessage `json:"permissions"`
		}
		if json.Unmarshal(raw, &u) == nil && u.Permissions != nil && len(u.Permissions) == 0 {
			ids[strings.ToLower(u.ID)] = true
		}
	}
	return ids, err
}

// readAll pages by id until a page is empty, since mod-permissions' totals are estimates and its unsorted pages overlap.
func (i *Import) readAll(ctx context.Context, list string, params url.Values) ([]json.RawMessage, error) {
	// Old releases know only length.
	params.Set("limit", strconv.Itoa(i.PageSize))
	params.Set("length", strconv.Itoa(i.PageSize))
	var all []json.RawMessage
	seen := namelist.Set{}
	for where := "cql.allRecords=1"; ; {
		params.Set("query", where+" sortBy id")
		page, err := i.readPage(ctx, list, params)
		if err != nil || len(page) == 0 {
			return all, err
		}
		var last struct {
			ID string `json:"id"`
		}
		if json.Unmarshal(page[len(page)-1], &last) != nil || last.ID == "" || seen[last.ID] {
			return nil, fmt.Errorf("the source does not page its %s by id, so they cannot be read whole", list)
		}
		seen[last.ID], all = true, append(all, page...)
		i.Progress("reading "+list, len(all), 0)
		if where = "id>" + last.ID; !usertext.IsUUID(last.ID) {
			where = `id>"` + cql.Escape(last.ID) + `"`
		}
	}
}

// listReply is a page of one of its two lists.
type listReply struct {
	Permissions []json.RawMessage `json:"permissions"`
	Users       []json.RawMessage `json:"permissionUsers"`
	ResultInfo  json.RawMessage   `json:"resultInfo"`
}

// brokenPageTries is how often a page is asked for that breaks for another reason than an outage, such as a bad row.
const brokenPageTries = 4

// readPage returns a whole page. mod-permissions has sent 200 by the time a row fails to stream, and says so only after the list.
func (i *Import) readPage(ctx context.Context, list string, params url.Values) (page []json.RawMessage, _ error) {
	tries := 0
	err := permsclient.Repeat(ctx, func(start time.Time) (bool, error) {
		reply, err := permsclient.Get[listReply](ctx, i.Source, "/perms/"+list, params)
		if err != nil {
			return false, fmt.Errorf("reading the source's %s: %w", list, err)
		}
		var info struct {
			Diagnostics []json.RawMessage `json:"diagnostics"`
		}
		if raw := reply.ResultInfo; raw != nil && (json.Unmarshal(raw, &info) != nil || len(info.Diagnostics) > 0) {
			tries++
			again := time.Since(start) < i.Patience && (tries < brokenPageTries || permsclient.SpeaksOfOutage(string(raw)))
			return again, fmt.Errorf("the source's list of %s is incomplete, so nothing is taken from it; its diagnostics say: %s",
				list, usertext.Printable(usertext.Cut(strings.Join(strings.Fields(string(raw)), " "), 500)))
		}
		if page = reply.Permissions; list == "users" {
			page = reply.Users
		}
		if page == nil {
			return false, fmt.Errorf("the source's answer has no list of %s: is it a permissions service?", list)
		}
		return false, nil
	})
	return page, err
}

// Held is the reply that lists a user's permissions.
type Held struct {
	PermissionNames Names `json:"permissionNames"`
}

// heldInSource asks the source for a user's effective permissions. A user who is gone since holds none.
func (i *Import) heldInSource(ctx context.Context, recordID string) ([]string, error) {
	reply, err := permsclient.Get[Held](ctx, i.Source, "/perms/users/"+url.PathEscape(recordID)+"/permissions", url.Values{"expanded": {"true"}})
	if err != nil && !permsclient.IsNotFound(err) {
		return nil, fmt.Errorf("asking the source what the user record %s holds: %w", recordID, err)
	}
	return reply.PermissionNames.List, nil
}
