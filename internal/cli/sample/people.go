package sample

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"

	"github.com/go-logr/logr"

	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/cql"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/tenant"
)

const (
	students     = 30
	defaultLimit = 10
)

// people are the library's users, and a newcomer and students who have no permissions record yet.
func people() (all []okapi.Person) {
	add := func(id, username, first, last string) {
		p := okapi.Person{ID: id, Username: username, Barcode: fmt.Sprint(1001 + len(all)), Active: new(true)}
		p.Personal.FirstName, p.Personal.LastName = first, last
		all = append(all, p)
	}
	add(DeskAssistant, "dana", "Dana", "Desk")
	add("22222222-2222-4222-8222-222222222222", "hollis", "Hollis", "Head")
	add("33333333-3333-4333-8333-333333333333", "remy", "Remy", "Reference")
	add("44444444-4444-4444-8444-444444444444", "pat", "Pat", "Patron")
	add("55555555-5555-4555-8555-555555555555", "nico", "Nico", "Newcomer")
	for n := 1; n <= students; n++ {
		add(fmt.Sprintf("66666666-6666-4666-8666-%012d", n), fmt.Sprintf("student%02d", n), "Student", strconv.Itoa(n))
	}
	return all
}

var personFields = cql.Schema[okapi.Person]{
	"id":       func(p okapi.Person) (string, bool) { return p.ID, true },
	"username": func(p okapi.Person) (string, bool) { return p.Username, true },
	"barcode":  func(p okapi.Person) (string, bool) { return p.Barcode, true },

	"personal.firstName": func(p okapi.Person) (string, bool) { return p.Personal.FirstName, true },
	"personal.lastName":  func(p okapi.Person) (string, bool) { return p.Personal.LastName, true },
}

// People answers mod-users' look-up with the sample's people, who belong to one tenant.
func People(id tenant.ID, log logr.Logger) http.Handler {
	all := people()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		params := r.URL.Query()
		search, queryErr := cql.Parse(params.Get("query"))
		limit, limitErr := strconv.ParseUint(cmp.Or(params.Get("limit"), strconv.Itoa(defaultLimit)), 10, 31)
		if err := cmp.Or(queryErr, limitErr); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		found, matches := okapi.People{Users: []okapi.Person{}}, personFields.Matcher(budget.Unlimited(), search.Where)
		for _, p := range all {
			if cmp.Or(tenant.ID(r.Header.Get(okapi.TenantHeader)), id) == id && matches(p) {
				found.Users, found.TotalRecords = append(found.Users, p), found.TotalRecords+1
			}
		}
		found.Users = found.Users[:min(len(found.Users), int(limit))]
		w.Header().Set("Content-Type", "application/json")
		if err := json.NewEncoder(w).Encode(found); err != nil {
			log.V(1).Info("a reply was not delivered", "reason", err.Error())
		}
	})
}
