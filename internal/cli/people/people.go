// Package people looks FOLIO's users up in mod-users, as the caller. Nothing that it learns is stored.
package people

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/cql"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/usertext"
)

const (
	// Both limits keep a request line within the 4,096 bytes that Okapi takes.
	batchSize  = 50
	batchBytes = 3500
	// pageSize leaves room for values that several people have.
	pageSize = 4 * batchSize
	parallel = 4
)

// Directory is the people of one tenant, as far as they have been asked about.
type Directory struct {
	// Users reaches mod-users. Without it, only ids and object names are known.
	Users *permsclient.Client
	// Warn is told, once, that mod-users cannot be read.
	Warn func(message string)
	// Optional lets Resolve do without a mod-users that fails. That is for questions: a change might hit someone else.
	Optional bool

	known map[string]okapi.Person
	// unread is why mod-users is not asked again.
	unread error
}

// Person is what is shown of a user.
type Person struct {
	Username string `json:"username,omitempty"`
	Name     string `json:"name,omitempty"`
	Active   *bool  `json:"active,omitempty"`
}

// People are those whom mod-users knows, by userId.
type People map[string]Person

// Label returns what a person is shown for a userId.
func (p People) Label(userID string) string {
	label := cmp.Or(p[userID].Username, userID)
	if name := p[userID].Name; name != "" {
		label += " (" + name + ")"
	}
	return label
}

// Lookup returns those of the users whom mod-users knows. If that cannot be read at all, there are none.
func (d *Directory) Lookup(ctx context.Context, userIDs ...string) (People, error) {
	unknown := slices.DeleteFunc(namelist.Unique(slices.Clone(userIDs)), func(id string) bool { return d.known[id].ID != "" })
	_, err := d.search(ctx, "id", unknown)
	found := People{}
	for _, id := range userIDs {
		if p, ok := d.known[id]; ok {
			found[id] = Person{p.Username, p.Name(), p.Active}
		}
	}
	return found, err
}

// Shown is Lookup for an answer that is worth having without the names.
func (d *Directory) Shown(ctx context.Context, userIDs ...string) People {
	found, err := d.Lookup(ctx, userIDs...)
	if err != nil {
		d.giveUp(err)
	}
	return found
}

// Readable reports whether mod-users has answered so far, so that someone whom it lacks does not exist.
func (d *Directory) Readable() bool { return d.Users != nil && d.unread == nil }

func (d *Directory) giveUp(why error) {
	if d.unread == nil {
		d.unread = why
		d.Warn("people are shown by id, and taken only by id or by the name that kubectl shows, since mod-users cannot be read: " + why.Error())
	}
}

// search returns the people who have one of the values in a field.
func (d *Directory) search(ctx context.Context, field string, values []string) (all []okapi.Person, _ error) {
	if !d.Readable() || len(values) == 0 {
		return nil, nil
	}
	queries := batches(field, values)
	pages := make([]okapi.People, len(queries))
	ask := func(ctx context.Context, i int) (err error) {
		pages[i], err = permsclient.Get[okapi.People](ctx, d.Users, "/users", url.Values{"query": {queries[i]}, "limit": {strconv.Itoa(pageSize)}})
		if got := len(pages[i].Users); err == nil && (got >= pageSize || got < pages[i].TotalRecords) {
			return fmt.Errorf("more than the %d people in its reply match %s", got, usertext.Quote(queries[i]))
		}
		return err
	}
	err := ask(ctx, 0)
	if permsclient.IsNotFound(err) || permsclient.IsForbidden(err) {
		d.giveUp(err)
		return nil, nil // the user has been told, and does without names
	}
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(parallel)
	for i := 1; i < len(queries) && err == nil && running.Err() == nil; i++ {
		group.Go(func() error { return ask(running, i) })
	}
	if err := cmp.Or(err, group.Wait(), ctx.Err()); err != nil {
		return nil, fmt.Errorf("asking mod-users: %w", err)
	}
	if d.known == nil {
		d.known = map[string]okapi.Person{}
	}
	for _, page := range pages {
		for _, p := range page.Users {
			p.ID = strings.ToLower(p.ID)
			d.known[p.ID], all = p, append(all, p)
		}
	}
	return all, nil
}

func batches(field string, values []string) (queries []string) {
	var terms []string
	size := 0
	flush := func() {
		queries, terms, size = append(queries, field+"==("+strings.Join(terms, " or ")+")"), nil, 0
	}
	for _, value := range values {
		term := `"` + cql.Escape(value) + `"`
		if usertext.IsUUID(value) {
			term = value
		}
		length := len(url.QueryEscape(term + " or "))
		if len(terms) == batchSize || len(terms) > 0 && size+length > batchBytes {
			flush()
		}
		terms, size = append(terms, term), size+length
	}
	flush()
	return queries
}
