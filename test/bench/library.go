package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/test/harness"
)

// library is a tenant, filled through the API as FOLIO would.
type library struct {
	*site
	tenant  string
	admin   user
	staffed []user
	// enrolled is the number of patrons so far.
	enrolled int
}

type user struct {
	ID          string   `json:"id"`
	UserID      string   `json:"userId"`
	Permissions []string `json:"permissions"`
}

func newUser(name string, permissions ...string) user {
	id := func(kind string) string { return uuid.NewSHA1(uuid.Nil, []byte(kind+name)).String() }
	return user{id("record"), id("user"), append([]string{}, permissions...)}
}

func patron(i int) user { return newUser("patron" + strconv.Itoa(i)) }

func (l *library) api() harness.API {
	return harness.API{URL: l.address(), Tenant: l.tenant, Header: http.Header{"X-Okapi-Url": {l.address()}}}
}

func post[T any](ctx context.Context, l *library, path string, body T, status int) error {
	return postTo(ctx, l.api(), path, body, status)
}

func postTo[T any](ctx context.Context, api harness.API, path string, body T, status int) error {
	encoded, err := json.Marshal(body)
	if err != nil {
		return err
	}
	reply, err := api.Call(ctx, http.MethodPost, path, encoded)
	if err != nil {
		return err
	}
	return reply.Expect(status)
}

// withLibrary runs work on a new tenant. On someone else's server it purges the tenant afterwards.
func (s *site) withLibrary(ctx context.Context, work func(*library) error) (err error) {
	l := &library{site: s, tenant: fmt.Sprintf("bench%08x", rand.Uint32())}
	if err := l.changeTenant(ctx, `{"module_to":"mod-permissions-6.5.0"}`); err != nil {
		return err
	}
	if !s.ours() {
		defer func() {
			err = errors.Join(err, l.changeTenant(context.WithoutCancel(ctx), `{"module_from":"mod-permissions-6.5.0","purge":true}`))
		}()
	}
	return work(l)
}

// changeTenant also waits for the job that mod-permissions starts.
func (l *library) changeTenant(ctx context.Context, attributes string) error {
	reply, err := l.api().Call(ctx, http.MethodPost, "/_/tenant", []byte(attributes))
	for err == nil && reply.Status != http.StatusNoContent {
		var job struct {
			ID       string `json:"id"`
			Complete bool   `json:"complete"`
			Error    string `json:"error"`
		}
		if json.Unmarshal(reply.Body, &job) != nil || job.ID == "" || job.Error != "" {
			return fmt.Errorf("POST /_/tenant: status %d: %s", reply.Status, reply.Body)
		} else if job.Complete {
			break
		}
		reply, err = l.api().Call(ctx, http.MethodGet, "/_/tenant/"+job.ID+"?wait=10000", nil)
	}
	return err
}

// install sends the modules one after another, as Okapi does.
func (l *library) install(ctx context.Context, c catalogue) (time.Duration, error) {
	start := time.Now()
	for _, module := range c {
		if err := post(ctx, l, "/_/tenantpermissions", module, http.StatusCreated); err != nil {
			return 0, fmt.Errorf("installing %s: %w", module.ModuleID, err)
		}
	}
	return time.Since(start), nil
}

// hire adds the staff, with 20 visible permissions each, and an admin with all of them.
func (l *library) hire(ctx context.Context) error {
	visible, random := l.catalogue.visible(), rand.New(rand.NewPCG(3, 4))
	l.admin = newUser("admin", visible...)
	for i := range l.staff {
		random.Shuffle(len(visible), func(a, b int) { visible[a], visible[b] = visible[b], visible[a] })
		l.staffed = append(l.staffed, newUser("staff"+strconv.Itoa(i), visible[:min(20, len(visible))]...))
	}
	all := append([]user{l.admin}, l.staffed...)
	_, err := inParallel(ctx, len(all), func(ctx context.Context, i int) error {
		return post(ctx, l, "/perms/users", all[i], http.StatusCreated)
	})
	return err
}

// create names a user as its maker, as FOLIO's loaders do, which makes the record larger.
func (l *library) create(ctx context.Context, u user) error {
	api := l.api()
	api.Header.Set(okapi.UserIDHeader, l.admin.UserID)
	return postTo(ctx, api, "/perms/users", u, http.StatusCreated)
}

// enrol adds n patrons, and returns how many it added a second.
func (l *library) enrol(ctx context.Context, n int) (float64, error) {
	first := l.enrolled
	l.enrolled += n
	return inParallel(ctx, n, func(ctx context.Context, i int) error {
		return l.create(ctx, patron(first+i))
	})
}

// enrolInTurn is enrol from one client.
func (l *library) enrolInTurn(ctx context.Context, n int) (float64, error) {
	start := time.Now()
	for range n {
		if err := l.create(ctx, patron(l.enrolled)); err != nil {
			return 0, err
		}
		l.enrolled++
	}
	return float64(n) / time.Since(start).Seconds(), nil
}

// furnish installs the catalogue and hires the staff.
func (l *library) furnish(ctx context.Context) error {
	if _, err := l.install(ctx, l.catalogue); err != nil {
		return err
	}
	return l.hire(ctx)
}

type named struct {
	PermissionName string `json:"permissionName"`
}

func (l *library) grant(ctx context.Context, to user, name string) error {
	return post(ctx, l, "/perms/users/"+to.ID+"/permissions", named{name}, http.StatusOK)
}

// inParallel does n things from all the clients, and returns how many it did a second.
func inParallel(ctx context.Context, n int, do func(context.Context, int) error) (float64, error) {
	start := time.Now()
	var next atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for range clients {
		group.Go(func() error {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				if err := do(ctx, i); err != nil {
					return err
				}
			}
			return nil
		})
	}
	err := group.Wait()
	return float64(n) / time.Since(start).Seconds(), err
}
