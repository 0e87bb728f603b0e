package rest

import (
	_ "embed"
	"net/http"
	"sync"

	"sigs.k8s.io/yaml"
)

type route struct {
	method, path string
	handle       func(*request) error
	// open routes need no tenant.
	open bool
}

func (s *Server) routes() []route {
	const get, post, put, del = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete
	return []route{
		{method: get, path: "/perms/users", handle: listUsers},
		{method: post, path: "/perms/users", handle: s.createUser},
		{method: get, path: "/perms/users/:id", handle: getUser},
		{method: put, path: "/perms/users/:id", handle: s.replaceUser},
		{method: del, path: "/perms/users/:id", handle: s.deleteUser},
		{method: get, path: "/perms/users/:id/permissions", handle: listGrants},
		{method: post, path: "/perms/users/:id/permissions", handle: s.grant},
		{method: del, path: "/perms/users/:id/permissions/:name", handle: s.revoke},

		{method: get, path: "/perms/permissions", handle: listPermissions},
		{method: post, path: "/perms/permissions", handle: s.createSet},
		{method: get, path: "/perms/permissions/:id", handle: getPermission},
		{method: put, path: "/perms/permissions/:id", handle: s.replaceSet},
		{method: del, path: "/perms/permissions/:id", handle: s.deleteSet},
		{method: post, path: "/perms/purge-deprecated", handle: s.purgeDeprecated},

		{method: get, path: "/perms/access/can", handle: canUser},
		{method: get, path: "/perms/access/why", handle: explainAccess},
		{method: get, path: "/perms/access/holders", handle: listHolders},
		{method: get, path: "/perms/access/tree", handle: showTree},
		{method: get, path: "/perms/access/names", handle: listNames},
		{method: get, path: "/perms/access/overview", handle: showOverview},
		{method: post, path: "/perms/access/grants", handle: s.grantDated},
		{method: del, path: "/perms/access/grants", handle: s.revokeDated},

		{method: get, path: "/perms/explorer", handle: redirectToExplorer, open: true},
		{method: get, path: ExplorerPath, handle: s.explorerFile, open: true},
		{method: get, path: ExplorerPath + ":file", handle: s.explorerFile, open: true},

		{method: post, path: "/_/tenant", handle: s.changeTenant},
		{method: get, path: "/_/tenant/:id", handle: findTenantJob},
		{method: del, path: "/_/tenant/:id", handle: findTenantJob},
		{method: post, path: "/_/tenantpermissions", handle: s.installModule},

		{method: get, path: "/admin/health", handle: s.health, open: true},
		{method: get, path: "/admin/openapi.json", handle: describeAPI, open: true},
	}
}

func (s *Server) health(r *request) error {
	if err := s.Graphs.Ready(); err != nil {
		return err
	}
	return send(r.Writer, http.StatusOK, jsonType, []byte(`"OK"`))
}

//go:embed openapi.yaml
var openAPIYAML []byte

var openAPI = sync.OnceValues(func() ([]byte, error) { return yaml.YAMLToJSON(openAPIYAML) })

func describeAPI(r *request) error {
	description, err := openAPI()
	if err != nil {
		return err
	}
	return send(r.Writer, http.StatusOK, jsonType, description)
}
