package envtest_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/migrate"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/okapi"
	. "github.com/folioperms/folio-perms/test/fixture"
)

// original stands in for mod-permissions, with its ways: a wrong total, unsorted pages in no
// stable order, short pages, and sortBy on permissions only together with includeDummy.
type original struct {
	url string

	mu                 sync.Mutex
	permissions, users []oldRecord
	writable           bool
	// before sees each request first, and may answer it instead.
	before func(http.ResponseWriter, *http.Request) (answered bool)
}

type oldRecord struct {
	json           string
	ID             string          `json:"id"`
	PermissionName string          `json:"permissionName"`
	UserID         json.RawMessage `json:"userId"`
	Dummy          bool            `json:"dummy"`
	SubPermissions migrate.Names   `json:"subPermissions"`
	Permissions    migrate.Names   `json:"permissions"`
}

// oldRecords gives each the id UserID(first + its place).
func oldRecords(first int, members ...string) (records []oldRecord) {
	for i, rest := range members {
		encoded := fmt.Sprintf(`{"id":%q,%s}`, UserID(first+i), rest)
		record := Decode[oldRecord]([]byte(encoded))
		record.json = encoded
		records = append(records, record)
	}
	return records
}

func startOriginal(permissions, users []oldRecord) *original {
	o := &original{permissions: permissions, users: users}
	server := httptest.NewServer(o)
	DeferCleanup(server.Close)
	o.url = server.URL
	return o
}

func (o *original) change(edit func()) {
	o.mu.Lock()
	defer o.mu.Unlock()
	edit()
}

var (
	pageQuery = regexp.MustCompile(`^(?:cql.allRecords=1|id>(\S+))( sortBy id)?$`)
	heldPath  = regexp.MustCompile(`^/perms/users/([^/]+)/permissions$`)
)

func (o *original) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	defer GinkgoRecover()
	o.mu.Lock()
	defer o.mu.Unlock()
	switch {
	case r.Header.Get(okapi.TenantHeader) == "":
		http.Error(w, "Unable to process request Tenant must be set", http.StatusBadRequest)
		return
	case o.before != nil && o.before(w, r):
		return
	case strings.HasPrefix(r.URL.Path, "/perms/access/"):
		http.Error(w, "<html><body><h1>Resource not found</h1></body></html>", http.StatusNotFound)
		return
	case r.Method != http.MethodGet:
		Expect(o.writable).To(BeTrue(), "an import only reads")
		o.write(w, r)
		return
	}
	if user := heldPath.FindStringSubmatch(r.URL.Path); user != nil {
		Must(fmt.Fprintf(w, `{"permissionNames":%s}`, JSON(o.held(user[1]))))
		return
	}
	params := r.URL.Query()
	query, records, member := pageQuery.FindStringSubmatch(cmp.Or(params.Get("query"), "cql.allRecords=1")), o.users, "permissionUsers"
	if r.URL.Path == "/perms/permissions" {
		records, member = o.permissions, "permissions"
	}
	withDummies := params.Get("includeDummy") == "true"
	if query == nil || query[2] != "" && member == "permissions" && !withDummies {
		http.Error(w, "bad query", http.StatusBadRequest)
		return
	}
	records = slices.DeleteFunc(slices.Clone(records), func(r oldRecord) bool { return r.ID <= query[1] || r.Dummy && !withDummies })
	if rand.Shuffle(len(records), func(i, j int) { records[i], records[j] = records[j], records[i] }); query[2] != "" {
		slices.SortFunc(records, func(a, b oldRecord) int { return strings.Compare(a.ID, b.ID) })
	}
	page := []json.RawMessage{}
	for _, record := range records[:min(len(records), 7, Must(strconv.Atoi(cmp.Or(params.Get("length"), "10"))))] {
		page = append(page, json.RawMessage(record.json))
	}
	Must(io.WriteString(w, `{"`+member+`":`+JSON(page)+`,"totalRecords":3}`))
}

func (o *original) held(id string) []string {
	names := []string{}
	if i := o.user(id); i >= 0 {
		names = append(names, namelist.Unique(o.users[i].Permissions.List)...)
	}
	for i := 0; i < len(names); i++ {
		for _, p := range o.permissions {
			if p.PermissionName == names[i] {
				names = namelist.Union(names, p.SubPermissions.List)
			}
		}
	}
	return names
}

// user returns the place of the user with a record id or userId, or -1.
func (o *original) user(either string) int {
	return slices.IndexFunc(o.users, func(u oldRecord) bool { return u.ID == either || string(u.UserID) == JSON(either) })
}
