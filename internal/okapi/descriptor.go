package okapi

import (
	"embed"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// ModuleName is the name under which Okapi takes this service for an upgrade of the Java module.
const ModuleName = "mod-permissions"

// The ids of this service. Okapi never accepts a changed descriptor under an id that it knows, so a change needs a
// new one, here and in the chart. It must have no pre-release part: Okapi passes over those when told preRelease=false.
const (
	// CurrentID is for mod-authtoken 2.16 and later.
	CurrentID = ModuleName + "-6.99.1"
	// OlderID is for the mod-authtoken before that, whose own token has other names. It defines those of mod-permissions 6.5.
	OlderID = ModuleName + "-6.98.1"
	// FirstID is that of the first release, which tenants may still have enabled.
	FirstID = ModuleName + "-6.99.0-operator.1"
)

// OwnIDs are all ids that have been released.
var OwnIDs = []string{CurrentID, OlderID, ModuleName + "-6.99.0", ModuleName + "-6.98.0", FirstID}

// Suits reports whether one of the OwnIDs works with a release of mod-authtoken. Only the last number differs between those that do.
func Suits(id string, auth Release) bool {
	suited := IDFor(auth)
	return strings.HasPrefix(id, suited[:strings.LastIndex(suited, ".")+1])
}

//go:embed descriptors
var descriptors embed.FS

// OwnDescriptor returns the descriptor with one of the OwnIDs.
func OwnDescriptor(id string) ([]byte, error) {
	if !slices.Contains(OwnIDs, id) {
		return nil, fault.Invalid.New("%s is none of this service's ids: %s", usertext.Quote(id), strings.Join(OwnIDs, ", "))
	}
	return descriptors.ReadFile("descriptors/" + id + ".json")
}

// Release is the major and minor number of a module's version.
type Release struct{ Major, Minor int }

var releaseStart = regexp.MustCompile(`^(\d{1,6})\.(\d{1,6})(\.|$)`)

// ReleaseOf reads a version such as 2.15.3.
func ReleaseOf(version string) (r Release, ok bool) {
	if !releaseStart.MatchString(version) {
		return r, false
	}
	_, err := fmt.Sscanf(version, "%d.%d", &r.Major, &r.Minor)
	return r, err == nil
}

// Before reports whether r is older than another release.
func (r Release) Before(major, minor int) bool {
	return r.Major < major || r.Major == major && r.Minor < minor
}

// VersionOf returns the version in a module's id, if the id is that module's.
func VersionOf(module, id string) (string, bool) {
	version, named := strings.CutPrefix(id, module+"-")
	return version, named && version != "" && '0' <= version[0] && version[0] <= '9'
}

// IsOwn reports whether a module's id is this service's, in this release or another.
func IsOwn(id string) bool {
	version, named := VersionOf(ModuleName, id)
	r, _ := ReleaseOf(version)
	return named && r.Major == 6 && r.Minor >= 98
}

// IsOriginal reports whether a module's id is the Java module's.
func IsOriginal(id string) bool {
	_, named := VersionOf(ModuleName, id)
	return named && !IsOwn(id)
}

// AuthModule is the name of the module that checks every request, and whose own token must pass our routes' guards.
const AuthModule = "mod-authtoken"

// IDFor returns the id that works with a release of mod-authtoken.
func IDFor(auth Release) string {
	if auth.Before(2, 16) {
		return OlderID
	}
	return CurrentID
}
