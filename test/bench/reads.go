package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/folioperms/folio-perms/internal/okapi"
)

// read is one kind of request, with the targets that it rotates over.
type read struct {
	name    string
	targets []string
}

func each[T any](name string, items []T, target func(i int, item T) string) read {
	r := read{name: name}
	for i, item := range items {
		r.targets = append(r.targets, target(i, item))
	}
	return r
}

func (l *library) load(r read) load { return load{l.address(), l.tenant, r.targets} }

func expandedOf(_ int, u user) string {
	return "/perms/users/" + u.UserID + "/permissions?expanded=true&indexField=userId"
}

func (l *library) staffRead() read { return each("staff user, expanded", l.staffed, expandedOf) }

const patronsRead = 5000

// somePatrons are spread over all of them.
func (l *library) somePatrons() []user {
	patrons := make([]user, min(l.enrolled, patronsRead))
	for i := range patrons {
		patrons[i] = patron(i * l.enrolled / len(patrons))
	}
	return patrons
}

// anyOf returns a search for size values of a field, from the ith on.
func anyOf(path, field string, values []string, i, size int) string {
	clauses := make([]string, size)
	for j := range clauses {
		clauses[j] = field + `=="` + values[(i+j)%len(values)] + `"`
	}
	return path + "query=" + url.QueryEscape("("+strings.Join(clauses, " or ")+")")
}

// hotReads are the reads that FOLIO makes most.
func (l *library) hotReads() []read {
	system := l.catalogue.system()
	reads := []read{
		l.staffRead(),
		each("admin, expanded", []user{l.admin}, expandedOf),
		each("`SYS#` set, expanded", system, func(i int, _ string) string {
			return anyOf("/perms/permissions?expanded=true&", "permissionName", system, i, 1)
		}),
		each("`users?query=userId==`", l.somePatrons(), func(_ int, u user) string { return "/perms/users?query=userId==" + u.UserID }),
		each("login, expanded and full", l.staffed, func(_ int, u user) string { return "/perms/users/" + u.ID + "/permissions?expanded=true&full=true" }),
		{"picker, `visible==true`", []string{"/perms/permissions?length=10000&query=(visible==true)"}},
	}
	if !l.ours() {
		return reads
	}
	names := l.catalogue.permissions()
	return append(reads, each("can-i", names, func(i int, p okapi.Permission) string {
		return "/perms/access/can?user=" + l.staffed[i%len(l.staffed)].UserID + "&permission=" + url.QueryEscape(p.PermissionName)
	}))
}

func (l *library) reportReads(ctx context.Context) error {
	drivers, columns := []driver{l.drive}, []string{"Read", "Bytes", "Service", "Floor", "Share"}
	if l.canUseWrk() {
		drivers, columns = append(drivers, l.driveWrk), append(columns, "wrk: service", "wrk: floor", "wrk: share")
	}
	table(fmt.Sprintf("Reads with %d patrons, requests a second", l.enrolled), columns...)
	for _, r := range l.hotReads() {
		err := l.withFloor(ctx, r.targets, func(floor string, size int) error {
			cells := []string{r.name, fmt.Sprint(size)}
			for _, drive := range drivers {
				c, err := l.compareReads(ctx, drive, l.load(r), load{floor, l.tenant, r.targets})
				if err != nil {
					return err
				}
				cells = append(cells, c.cells()...)
			}
			row(cells...)
			return nil
		})
		if err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
	}
	return nil
}

// uncachedPerSecond gives a round of the usual length more searches than the service's cache holds.
const uncachedPerSecond = 20_000

// lookUps are the reads that an index must answer, whatever the size of the catalogue.
func (l *library) lookUps(ctx context.Context) ([]read, error) {
	names := l.catalogue.system()
	var ids, userIDs []string
	for i := range names {
		var found struct {
			Permissions []struct {
				ID string `json:"id"`
			} `json:"permissions"`
		}
		reply, err := l.api().Call(ctx, http.MethodGet, anyOf("/perms/permissions?", "permissionName", names, i, 1), nil)
		if err := errors.Join(err, json.Unmarshal(reply.Body, &found)); err != nil || len(found.Permissions) == 0 {
			return nil, errors.Join(err, fmt.Errorf("%s was not found", names[i]))
		}
		ids = append(ids, found.Permissions[0].ID)
	}
	for _, u := range l.staffed {
		userIDs = append(userIDs, u.UserID)
	}
	reads := []read{l.staffRead()}
	for _, by := range []struct {
		path, field string
		values      []string
	}{{"/perms/permissions?", "permissionName", names}, {"/perms/permissions?", "id", ids}, {"/perms/users?", "userId", userIDs}} {
		for _, size := range []int{1, 10} {
			r := read{name: fmt.Sprintf("%d by `%s`", size, by.field)}
			// Each has a limit of its own, so that the index answers it and not the cache of replies.
			for i := range int(l.round.Seconds() * uncachedPerSecond) {
				r.targets = append(r.targets, anyOf(fmt.Sprintf("%slimit=%d&", by.path, size+i), by.field, by.values, i, size))
			}
			reads = append(reads, r)
		}
	}
	return reads, nil
}
