package property

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

// PlayHistory makes the same random changes to an empty tenant and to the model, and compares the two after each.
// settle returns once the controllers have done their part.
func PlayHistory(t *rapid.T, g gomega.Gomega, api fixture.API, settle func(), steps int) {
	m := &model{permissions: map[string]*modelPermission{}, users: map[string][]string{}, inForce: map[string]*modelModule{}}
	var story []string
	for range steps {
		reply, accepted := play(t, api, m)
		story = append(story, fmt.Sprintf("%.300s: %q", strings.Join(strings.Fields(string(reply.Body)), " "), api.State()))
		g.Expect(reply.Status).To(gomega.BeNumerically("<", http.StatusInternalServerError), string(reply.Body))
		succeeded := reply.Status < http.StatusBadRequest
		g.Expect(succeeded).To(gomega.Equal(accepted), "status %d: %s", reply.Status, reply.Body)
		m.settle()
		settle()
		g.Expect(api.State()).To(gomega.Equal(m.state()), func() string { return strings.Join(story, "\n") })
	}
}

var (
	distinctNames = rapid.SliceOfNDistinct(anyName, 0, 3, rapid.ID)
	// The likelier a step is to be refused, or to lead to a rename, the more often it stands here.
	steps = rapid.SampledFrom([]string{
		"install", "grant", "create user", "install", "put set", "grant", "install", "purge", "put set", "grant", "delete set", "revoke", "create user", "delete user",
	})
)

func play(t *rapid.T, api fixture.API, m *model) (_ harness.Reply, accepted bool) {
	step := steps.Draw(t, "step")
	name, user := anyName.Draw(t, "name"), rapid.SampledFrom(UserIDs[:2]).Draw(t, "user")
	switch step {
	case "install":
		module, sent := anyModule(t)
		return api.TryInstall(sent), m.install(module, sent)
	case "purge":
		return api.Call(http.MethodPost, "/perms/purge-deprecated", ""), m.purge()
	case "put set":
		members := distinctNames.Draw(t, "members")
		return api.TryPutSet(name, members...), m.putSet(name, members)
	case "delete set":
		return api.TryDeleteSet(name), m.deleteSet(name)
	case "create user":
		names := distinctNames.Draw(t, "grants")
		return api.TryCreateUser(user, names...), m.createUser(user, names)
	case "delete user":
		return api.Call(http.MethodDelete, "/perms/users/"+user+"?indexField=userId", ""), m.deleteUser(user)
	case "grant":
		return api.TryGrant(user, name), m.grant(user, name)
	default:
		return api.TryRevoke(user, name), m.revoke(user, name)
	}
}

func anyModule(t *rapid.T) (string, okapi.ModulePermissions) {
	name := rapid.SampledFrom(modules).Draw(t, "module")
	sent := okapi.ModulePermissions{ModuleID: fmt.Sprintf("%s-%d.0.0", name, rapid.IntRange(1, 2).Draw(t, "version"))}
	if oneIn(t, 5, "replaces a module") {
		sent.Replaces = modules
	}
	for _, permission := range distinctNames.Draw(t, "permissions") {
		sent.Perms = append(sent.Perms, okapi.Permission{
			PermissionName: permission, SubPermissions: distinctNames.Draw(t, "members"), Replaces: distinctNames.Draw(t, "replaces"),
		})
	}
	return name, sent
}
