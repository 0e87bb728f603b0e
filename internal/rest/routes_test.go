package rest_test

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/okapi"
	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("The routes", func() {
	var routes []string
	BeforeEach(func() {
		routes = nil
		for _, route := range newServer(graph.New("diku")).Routes() {
			routes = append(routes, route.Method+" "+regexp.MustCompile(`:(\w+)`).ReplaceAllString(route.Path, "{$1}"))
		}
	})

	It("are exactly those of the OpenAPI description that is served", func() {
		description := Decode[struct {
			Paths map[string]map[string]json.RawMessage `json:"paths"`
		}](serve(graph.New("diku")).Get("/admin/openapi.json"))
		var described []string
		for path, members := range description.Paths {
			for method := range members {
				if method != "parameters" {
					described = append(described, strings.ToUpper(method)+" "+path)
				}
			}
		}
		Expect(described).To(ConsistOf(routes))
	})

	DescribeTable("are all in the module descriptor, each /perms route with data behind a permission that it defines", func(id string) {
		module := Decode[okapi.Descriptor](Must(okapi.OwnDescriptor(id)))
		defined := Must(okapi.ReadModule(Must(okapi.OwnDescriptor(id)), "")).Entries
		reached := []string{"GET /admin/health", "GET /admin/openapi.json"} // for the cluster, not for Okapi's clients
		for _, provided := range module.Provides {
			for _, h := range provided.Handlers {
				path := regexp.MustCompile(`\{\w+\}`).ReplaceAllString(strings.ReplaceAll(h.PathPattern, "*", ".*"), "[^/]+")
				covers := regexp.MustCompile("^(" + strings.Join(h.Methods, "|") + ") " + path + "$")
				covered := slices.DeleteFunc(slices.Clone(routes), func(route string) bool { return !covers.MatchString(route) })
				Expect(covered).NotTo(BeEmpty(), "%s is no route", h.PathPattern)
				guarded := len(h.PermissionsRequired) > 0
				Expect(guarded).To(Equal(strings.HasPrefix(h.PathPattern, "/perms") && !strings.HasPrefix(h.PathPattern, "/perms/explorer")), h.PathPattern)
				for _, name := range h.PermissionsRequired {
					Expect(defined).To(ContainElement(HaveField("PermissionName", name)))
				}
				reached = append(reached, covered...)
			}
		}
		Expect(reached).To(ContainElements(routes))
	}, Entry(nil, okapi.CurrentID), Entry(nil, okapi.OlderID))

	It("are offered to Okapi as the module and the interfaces that it knows", func() {
		module := Decode[okapi.Descriptor](Must(okapi.OwnDescriptor(okapi.CurrentID)))
		Expect(module.ID).To(Equal("mod-permissions-6.99.1"))
		for id, version := range map[string]string{"permissions": "5.8", "_tenant": "2.0", "_tenantPermissions": "2.1"} {
			Expect(module.Provides).To(ContainElement(And(HaveField("ID", id), HaveField("Version", version))))
		}
	})
})
