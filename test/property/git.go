package property

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/folioperms/folio-perms/internal/cli/diff"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/test/fixture"
	"github.com/folioperms/folio-perms/test/harness"
)

// World is a tenant that both FOLIO and Git change. Each method returns once the operator has done its part.
type World interface {
	API() fixture.API
	// Settle waits for the operator after a call to the API.
	Settle()
	// Export returns the manifests of a backup, as JSON.
	Export() []json.RawMessage
	// Diff predicts Sync.
	Diff(manifests []Manifest, pruned []graph.Ref) diff.Effect
	// Sync prunes some objects, and marks and applies the manifests.
	Sync(manifests []Manifest, pruned []graph.Ref)
	// Mark puts the read-only mark on an object, and Unmark takes every mark off.
	Mark(graph.Ref)
	Unmark(graph.Ref)
}

// Anchor names a set that a World may keep in the repository, and that the history leaves alone.
const Anchor = "anchor"

// Manifest is a file in Git.
type Manifest struct {
	APIVersion string     `json:"apiVersion"`
	Kind       graph.Kind `json:"kind"`
	Metadata   struct {
		Name string `json:"name"`
	} `json:"metadata"`
	Spec map[string]json.RawMessage `json:"spec"`
}

// Ref returns the object that the manifest is for.
func (m Manifest) Ref() graph.Ref { return graph.Ref{Kind: m.Kind, ObjectName: m.Metadata.Name} }

func field[T any](m Manifest, key string) (value T) {
	if m.Spec[key] == nil {
		return value
	}
	return fixture.Decode[T](m.Spec[key])
}

func (m Manifest) key() string {
	return cmp.Or(field[string](m, "userId"), field[string](m, "moduleName"), field[string](m, "permissionName"), m.Metadata.Name)
}

func (m Manifest) listKey() string {
	if m.Kind == graph.KindPermission {
		return "subPermissions"
	}
	return "permissions"
}

// gitHistory is a repository, and the tenant that it is synced to.
type gitHistory struct {
	World
	t          *rapid.T
	g          gomega.Gomega
	repository []Manifest
	// refused are the manifests that diff said would have no effect at the last sync.
	refused map[graph.Ref]bool
	sent    []okapi.ModulePermissions
}

// PlayGitHistory makes random changes through FOLIO's API and through Git, and checks the laws of ownership after each.
func PlayGitHistory(t *rapid.T, world World, steps int) {
	h := &gitHistory{World: world, t: t, refused: map[graph.Ref]bool{}}
	var story []string
	h.g = gomega.NewGomega(func(message string, _ ...int) {
		t.Fatalf("%s\nAfter:\n%s\nIn Git: %s", message, strings.Join(story, "\n"), fixture.JSON(h.repository))
	})
	moves := map[string]func(){
		"call": h.call, "install": h.install, "upgrade": h.upgrade, "roll back": h.rollBack, "purge": h.purge,
		"adopt": h.adopt, "declare": h.declare, "edit": h.edit, "prune": h.prune, "mark": h.mark, "unmark": h.unmark,
	}
	h.furnish()
	for range steps {
		move := gitSteps.Draw(t, "move")
		story = append(story, fmt.Sprintf("%s, from %q", move, h.API().State()))
		moves[move]()
		h.Settle()
		h.expectManifestsInForce()
	}
}

var gitSteps = rapid.SampledFrom([]string{
	"adopt", "upgrade", "edit", "call", "declare", "mark", "unmark", "call", "purge", "adopt", "edit", "install", "prune", "call", "roll back", "upgrade", "unmark",
})

// furnish gives the moves something to work on from the start.
func (h *gitHistory) furnish() {
	h.send(fixture.Module("mod-a-1.0.0", "a > b", "b", "c"))
	h.send(fixture.Module("mod-b-1.0.0", "d > a c"))
	h.API().PutSet("g", "b")
	for _, user := range UserIDs[:2] {
		h.API().CreateUser(user, rapid.SliceOfNDistinct(rapid.SampledFrom([]string{"a", "b", "c", "d", "g"}), 1, 3, rapid.ID).Draw(h.t, "grants")...)
	}
}

func (h *gitHistory) expectAnswer(reply harness.Reply) {
	h.g.Expect(reply.Status).To(gomega.BeNumerically("<", http.StatusInternalServerError), string(reply.Body))
}

func (h *gitHistory) call() {
	api, user := h.API(), rapid.SampledFrom(UserIDs[:3]).Draw(h.t, "user")
	name := anyName.Draw(h.t, "name")
	switch rapid.SampledFrom([]string{"revoke", "grant", "put set", "revoke", "create user", "delete set", "delete user"}).Draw(h.t, "call") {
	case "revoke":
		if held := api.Held(user); len(held) > 0 {
			h.expectAnswer(api.TryRevoke(user, rapid.SampledFrom(slices.Sorted(slices.Values(held))).Draw(h.t, "held")))
		}
	case "grant":
		h.expectAnswer(api.TryGrant(user, name))
	case "put set":
		h.expectAnswer(api.TryPutSet(name, distinctNames.Draw(h.t, "members")...))
	case "create user":
		h.expectAnswer(api.TryCreateUser(user, name))
	case "delete set":
		h.expectAnswer(api.TryDeleteSet(name))
	default:
		h.expectAnswer(api.Call(http.MethodDelete, "/perms/users/"+user+"?indexField=userId", ""))
	}
}

func (h *gitHistory) send(m okapi.ModulePermissions) {
	h.expectAnswer(h.API().TryInstall(m))
	h.sent = append(h.sent, m)
}

func (h *gitHistory) install() {
	_, m := anyModule(h.t)
	h.send(m)
}

// upgrade renames or splits one of mod-a's names, which random definitions seldom do.
func (h *gitHistory) upgrade() {
	var live []string
	for _, p := range h.API().Permissions("limit=100&query=moduleName==mod-a%20and%20deprecated==false") {
		live = append(live, p.PermissionName)
	}
	if len(live) == 0 {
		return
	}
	old := rapid.SampledFrom(live).Draw(h.t, "renamed")
	entries := namelist.Without(live, []string{old})
	for i := range rapid.IntRange(1, 2).Draw(h.t, "successors") {
		entries = append(entries, fmt.Sprintf("n%d-%d < %s", len(h.sent), i, old))
	}
	h.send(fixture.Module(fmt.Sprintf("mod-a-%d.0.0", len(h.sent)+1), entries...))
}

func (h *gitHistory) rollBack() { h.send(rapid.SampledFrom(h.sent).Draw(h.t, "version")) }

// purge takes nothing that a declared user holds through lists.
func (h *gitHistory) purge() {
	reached := map[string][]string{}
	for _, m := range h.inForce(graph.KindUser) {
		names := field[[]string](m, "permissions")
		for i := 0; i < len(names); i++ {
			names = namelist.Union(names, h.API().Permission(names[i]).SubPermissions)
		}
		held := h.API().Held(m.key())
		reached[m.key()] = slices.DeleteFunc(names, func(name string) bool { return !slices.Contains(held, name) || h.API().Permission(name).Dummy })
	}
	h.API().Purge()
	for user, names := range reached {
		h.g.Expect(namelist.Without(names, h.API().Held(user))).To(gomega.BeEmpty(), "purged from %s", user)
	}
}

// outsiders returns the exports of the users, modules and people's sets that the repository has nothing for.
func (h *gitHistory) outsiders() (manifests []Manifest) {
	for _, exported := range h.Export() {
		if m := fixture.Decode[Manifest](exported); m.Spec["module"] == nil && m.key() != Anchor && !h.declares(m) {
			delete(m.Spec, "audit")
			manifests = append(manifests, m)
		}
	}
	return manifests
}

func (h *gitHistory) declares(m Manifest) bool {
	return slices.ContainsFunc(h.repository, func(other Manifest) bool {
		return other.Ref() == m.Ref() || other.Kind == m.Kind && other.key() == m.key()
	})
}

func (h *gitHistory) pick(from []Manifest) (_ Manifest, ok bool) {
	if len(from) == 0 {
		return Manifest{}, false
	}
	return from[rapid.IntRange(0, len(from)-1).Draw(h.t, "manifest")], true
}

// sync checks the third law.
func (h *gitHistory) sync(pruned ...graph.Ref) {
	before := h.API().Access()
	effect := h.Diff(h.repository, pruned)
	h.Sync(h.repository, pruned)
	h.g.Expect(h.API().Access()).To(gomega.Equal(fixture.Predict(before, effect)), "diff predicted otherwise, from %v", before)
	for _, m := range h.repository {
		h.refused[m.Ref()] = slices.ContainsFunc(effect.Refusals, func(refusal string) bool {
			return strings.HasPrefix(refusal, fmt.Sprint(m.Kind, " ", m.Metadata.Name, ",")) || m.Kind == graph.KindModule && strings.Contains(refusal, `module "`+m.key())
		})
	}
}

// expectNoChange checks the second law. A manifest that was refused may come into force by a change of owner, though.
func (h *gitHistory) expectNoChange(move func()) {
	before, waiting := h.API().Access(), len(h.Diff(h.repository, nil).Refusals) > 0
	if move(); !waiting {
		h.g.Expect(h.API().Access()).To(gomega.Equal(before), "a mark changed access")
	}
}

func (h *gitHistory) adopt() {
	m, ok := h.pick(h.outsiders())
	if !ok {
		return
	}
	if m.Kind == graph.KindModule { // a sync counts as sending it, which restores purged members that are defined again
		h.send(okapi.ModulePermissions{ModuleID: strings.TrimSuffix(m.key()+"-"+field[string](m, "moduleVersion"), "-"),
			Replaces: field[[]string](m, "replaces"), Perms: field[[]okapi.Permission](m, "permissions")})
		h.Settle()
	}
	h.expectNoChange(func() {
		h.repository = append(h.repository, m)
		h.sync()
	})
}

func (h *gitHistory) mark() {
	if m, ok := h.pick(h.outsiders()); ok {
		h.expectNoChange(func() { h.Mark(m.Ref()) })
	}
}

func (h *gitHistory) unmark() {
	if m, ok := h.pick(append(slices.Clone(h.repository), h.outsiders()...)); ok {
		h.expectNoChange(func() {
			h.drop(m)
			h.Unmark(m.Ref())
		})
	}
}

func (h *gitHistory) drop(m Manifest) {
	h.repository = slices.DeleteFunc(h.repository, func(other Manifest) bool { return other.Ref() == m.Ref() })
}

func (h *gitHistory) prune() {
	if m, ok := h.pick(h.repository); ok {
		h.drop(m)
		h.sync(m.Ref())
	}
}

// declare writes a manifest by hand, under an object name of its own.
func (h *gitHistory) declare() {
	m := Manifest{APIVersion: "perms.folio.org/v1alpha1", Kind: rapid.SampledFrom([]graph.Kind{graph.KindUser, graph.KindPermission, graph.KindModule}).Draw(h.t, "kind")}
	m.Metadata.Name = fmt.Sprint("by-hand-", len(h.refused))
	key, values := "userId", UserIDs[:3]
	switch m.Kind {
	case graph.KindPermission:
		key, values = "permissionName", []string{"g", "G", "e", "a"}
	case graph.KindModule:
		key, values = "moduleName", modules
	}
	m.Spec = map[string]json.RawMessage{key: json.RawMessage(fixture.JSON(rapid.SampledFrom(values).Draw(h.t, "key")))}
	if !h.declares(m) {
		h.repository = append(h.repository, m)
		h.rewrite(m)
	}
}

func (h *gitHistory) edit() {
	if m, ok := h.pick(h.repository); ok {
		h.rewrite(m)
	}
}

// rewrite gives a manifest another list, or takes it away in one of the ways that people do.
func (h *gitHistory) rewrite(m Manifest) {
	switch form := rapid.SampledFrom([]string{"names", "no key", "names", "null", "[]"}).Draw(h.t, "list"); {
	case form == "no key":
		delete(m.Spec, m.listKey())
		delete(m.Spec, "withheld")
	case form != "names":
		m.Spec[m.listKey()] = json.RawMessage(form)
	case m.Kind == graph.KindModule:
		_, sent := anyModule(h.t)
		m.Spec[m.listKey()] = json.RawMessage(fixture.JSON(sent.Perms))
	default:
		m.Spec[m.listKey()] = json.RawMessage(fixture.JSON(distinctNames.Draw(h.t, "names")))
	}
	h.sync()
}

func (h *gitHistory) inForce(kind graph.Kind) []Manifest {
	return slices.DeleteFunc(slices.Clone(h.repository), func(m Manifest) bool { return m.Kind != kind || h.refused[m.Ref()] })
}

// expectManifestsInForce checks the first law.
func (h *gitHistory) expectManifestsInForce() {
	api := h.API()
	for _, m := range h.inForce(graph.KindUser) {
		h.g.Expect(api.Granted(m.key())).To(gomega.ConsistOf(field[[]string](m, "permissions")), "user %s", m.key())
	}
	for _, m := range h.inForce(graph.KindPermission) {
		h.g.Expect(api.Permission(m.key()).SubPermissions).To(gomega.ConsistOf(field[[]string](m, "subPermissions")), "set %s", m.key())
	}
	for _, m := range h.inForce(graph.KindModule) {
		var listed []string
		for _, entry := range field[[]graph.Entry](m, "permissions") {
			listed = append(listed, entry.PermissionName)
		}
		for _, p := range api.Permissions("limit=100&query=deprecated==false%20and%20moduleName==" + m.key()) {
			h.g.Expect(listed).To(gomega.ContainElement(p.PermissionName), "module %s", m.key())
		}
	}
}
