package envtest_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/cli/gateway"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/test/harness"

	. "github.com/folioperms/folio-perms/test/fixture"
)

const password = `pa"ss wörd`

// fakeOkapi stands in for Okapi with mod-login and mod-authtoken, for one tenant. As the real one does, it calls /_/tenant
// before it switches, sends the other modules only afterwards, and finishes an install whose caller has gone.
type fakeOkapi struct {
	url, tenant string
	// installing is held for the length of an install.
	installing sync.Mutex

	mu          sync.Mutex
	serving     string
	modules     []okapi.ModulePermissions
	descriptors map[string]okapi.ModulePermissions
	instances   []gateway.Instance
	// token is the one that is valid, and uses is for how many more requests.
	token        string
	logins, uses int
	// before sees each request first, and may answer it instead. switching runs just before Okapi routes to another module.
	before    func(http.ResponseWriter, *http.Request) (answered bool)
	switching func()
}

func startOkapi(tenant string, source *original, self okapi.ModulePermissions, modules ...okapi.ModulePermissions) *fakeOkapi {
	k := &fakeOkapi{
		tenant: tenant, serving: self.ModuleID, modules: modules, descriptors: map[string]okapi.ModulePermissions{self.ModuleID: self},
		instances: []gateway.Instance{{Module: self.ModuleID, ID: "java", URL: source.url}},
	}
	server := httptest.NewServer(k.routes())
	DeferCleanup(server.Close)
	k.url, source.writable = server.URL, true
	for _, m := range append(slices.Clone(modules), self) {
		Expect(k.target().Call(http.MethodPost, "/_/tenantpermissions", JSON(m))).To(Answer(http.StatusOK))
	}
	return k
}

func locked[T any](k *fakeOkapi, do func() T) T {
	k.mu.Lock()
	defer k.mu.Unlock()
	return do()
}

func (k *fakeOkapi) change(edit func()) { locked(k, func() bool { edit(); return true }) }

// settled returns the module that serves the tenant, once no install is under way.
func (k *fakeOkapi) settled() string {
	k.installing.Lock()
	defer k.installing.Unlock()
	return locked(k, func() string { return k.serving })
}

func (k *fakeOkapi) instancesOf(id string) []gateway.Instance {
	return locked(k, func() []gateway.Instance {
		return slices.DeleteFunc(slices.Clone(k.instances), func(i gateway.Instance) bool { return i.Module != id })
	})
}

// target is the module that Okapi routes to at this moment.
func (k *fakeOkapi) target() API {
	return NewAPI(k.instancesOf(locked(k, func() string { return k.serving }))[0].URL, k.tenant)
}

type moduleRef struct {
	ID     string `json:"id"`
	Action string `json:"action,omitempty"`
}

func reply[T any](w http.ResponseWriter, value T) { _, _ = io.WriteString(w, JSON(value)) } // the caller may have gone

func (k *fakeOkapi) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /_/version", func(w http.ResponseWriter, _ *http.Request) { reply(w, "6.2.1") })
	mux.HandleFunc("GET /_/proxy/tenants/{tenant}/modules", func(w http.ResponseWriter, _ *http.Request) {
		k.change(func() {
			enabled := []moduleRef{{ID: k.serving}}
			for _, m := range k.modules {
				enabled = append(enabled, moduleRef{ID: m.ModuleID})
			}
			reply(w, enabled)
		})
	})
	mux.HandleFunc("GET /_/proxy/modules", func(w http.ResponseWriter, _ *http.Request) {
		var all []moduleRef
		for _, id := range k.registered() {
			all = append(all, moduleRef{ID: id})
		}
		reply(w, all)
	})
	mux.HandleFunc("POST /_/proxy/modules", func(w http.ResponseWriter, r *http.Request) {
		module := Decode[struct {
			ID   string          `json:"id"`
			Sets json.RawMessage `json:"permissionSets"`
		}](Must(io.ReadAll(r.Body)))
		if module.ID == "" {
			http.Error(w, "id is missing for module", http.StatusBadRequest)
			return
		}
		k.change(func() {
			k.descriptors[module.ID] = Decode[okapi.ModulePermissions](fmt.Appendf(nil, `{"moduleId":%q,"perms":%s}`, module.ID, module.Sets))
		})
	})
	mux.HandleFunc("DELETE /_/proxy/modules/{id}", func(_ http.ResponseWriter, r *http.Request) {
		k.change(func() { delete(k.descriptors, r.PathValue("id")) })
	})
	mux.HandleFunc("POST /_/proxy/tenants/{tenant}/install", k.install)
	mux.HandleFunc("POST /authn/login-with-expiry", k.logIn)
	mux.HandleFunc("GET /perms/", func(w http.ResponseWriter, r *http.Request) {
		answer := k.target().Call(r.Method, r.URL.RequestURI(), "")
		w.WriteHeader(answer.Status)
		_, _ = w.Write(answer.Body)
	})
	k.discovery(mux)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer GinkgoRecover()
		content, err := io.ReadAll(r.Body)
		if r.Body = io.NopCloser(bytes.NewReader(content)); err == nil && k.admits(w, r) {
			mux.ServeHTTP(w, r)
		}
	})
}

func (k *fakeOkapi) registered() []string {
	return locked(k, func() []string { return slices.Sorted(maps.Keys(k.descriptors)) })
}

func (k *fakeOkapi) admits(w http.ResponseWriter, r *http.Request) bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	switch token := r.Header.Get(okapi.TokenHeader); {
	case k.before != nil && k.before(w, r):
		return false
	case strings.HasPrefix(r.URL.Path, "/authn/") || r.URL.Path == "/_/version":
		return true
	case token == "" && r.Header.Get(okapi.TenantHeader) == string(gateway.Supertenant):
		return true
	case token == "":
		http.Error(w, "Token missing, access requires permission: some.name", http.StatusBadRequest)
		return false
	case token != k.token || k.uses == 0:
		http.Error(w, "Invalid token "+token, http.StatusUnauthorized)
		return false
	}
	k.uses--
	return true
}

func (k *fakeOkapi) logIn(w http.ResponseWriter, r *http.Request) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.logins++
	if body := Must(io.ReadAll(r.Body)); Decode[struct{ Password string }](body).Password != password {
		http.Error(w, "Password does not match in "+string(body), http.StatusUnprocessableEntity)
		return
	}
	k.token, k.uses = fmt.Sprintf("secret.token.%d", k.logins), 20
	http.SetCookie(w, &http.Cookie{Name: "folioAccessToken", Value: k.token, Secure: true})
	w.WriteHeader(http.StatusCreated)
}

func (k *fakeOkapi) discovery(mux *http.ServeMux) {
	mux.HandleFunc("POST /_/discovery/modules", func(w http.ResponseWriter, r *http.Request) {
		if instance := Decode[gateway.Instance](Must(io.ReadAll(r.Body))); instance.Module == "" {
			http.Error(w, "Needs srvcId", http.StatusBadRequest)
		} else {
			k.change(func() { k.instances = append(k.instances, instance) })
		}
	})
	mux.HandleFunc("DELETE /_/discovery/modules/{module}/{id}", func(_ http.ResponseWriter, r *http.Request) {
		k.change(func() {
			k.instances = slices.DeleteFunc(k.instances, func(i gateway.Instance) bool { return i.ID == r.PathValue("id") })
		})
	})
	mux.HandleFunc("GET /_/discovery/{what}/{module}", func(w http.ResponseWriter, r *http.Request) {
		type health struct {
			gateway.Instance
			Healthy bool `json:"healthStatus"`
		}
		var all []health
		for _, instance := range k.instancesOf(r.PathValue("module")) {
			conn, err := new(net.Dialer).DialContext(r.Context(), "tcp", strings.TrimPrefix(instance.URL, "http://"))
			all = append(all, health{instance, err == nil && conn.Close() == nil})
		}
		if all == nil {
			w.WriteHeader(http.StatusNotFound)
		}
		reply(w, all)
	})
}

func (k *fakeOkapi) install(w http.ResponseWriter, r *http.Request) {
	steps := Decode[[]moduleRef](Must(io.ReadAll(r.Body)))
	if r.URL.Query().Has("simulate") {
		reply(w, steps)
	} else if answer := k.enable(steps[0].ID, r.URL.Query()["tenantParameters"]...); answer.Status >= http.StatusBadRequest {
		http.Error(w, string(answer.Body), http.StatusBadRequest)
	} else {
		reply(w, steps)
	}
}

func (k *fakeOkapi) enable(id string, parameters ...string) harness.Reply {
	for i, parameter := range parameters {
		key, value, _ := strings.Cut(parameter, "=")
		parameters[i] = fmt.Sprintf(`{"key":%q,"value":%q}`, key, value)
	}
	k.installing.Lock()
	defer k.installing.Unlock()
	var from string
	var all []okapi.ModulePermissions
	var switching func()
	k.change(func() {
		from, all, switching = k.serving, append([]okapi.ModulePermissions{k.descriptors[id]}, k.modules...), k.switching
	})
	target := NewAPI(k.instancesOf(id)[0].URL, k.tenant)
	if okapi.IsOwn(id) {
		if answer := target.Call(http.MethodPost, "/_/tenant", upgradeBody(from, id, strings.Join(parameters, ","))); answer.Status != http.StatusNoContent {
			return answer
		}
	}
	for i, m := range all {
		if answer := target.TryInstall(m); answer.Status >= http.StatusBadRequest {
			return answer
		}
		if i == 0 {
			if switching != nil {
				switching()
			}
			k.change(func() { k.serving = id })
		}
	}
	return harness.Reply{}
}

func upgradeBody(from, to, parameters string) string {
	return fmt.Sprintf(`{"module_from":%q,"module_to":%q,"purge":false,"parameters":[%s]}`, from, to, parameters)
}
