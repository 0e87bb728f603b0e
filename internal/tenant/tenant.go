// Package tenant maps FOLIO's tenant ids to namespaces and back.
package tenant

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// ID is a tenant's id, as in X-Okapi-Tenant.
type ID string

// ErrAbsent is the cause of every error about a tenant that has no namespace.
var ErrAbsent = errors.New("the tenant does not exist")

// Prefix starts the name of every tenant's namespace.
type Prefix string

// DefaultPrefix makes tenant diku the namespace folio-diku.
const DefaultPrefix Prefix = "folio-"

const maxNamespaceLength = 63

var (
	// An id has no "-" and no capital, so two ids never share a namespace.
	idPattern     = regexp.MustCompile(`^[a-z]([a-z0-9_]*[a-z0-9])?$`)
	prefixPattern = regexp.MustCompile(`^[a-z0-9][a-z0-9-]{0,31}$`)
)

// Validate refuses a prefix that cannot start a namespace, or that would make every namespace a tenant.
func (p Prefix) Validate() error {
	if !prefixPattern.MatchString(string(p)) {
		return fmt.Errorf("namespace prefix %q must be 1 to 32 lower-case letters, digits and dashes, and not start with a dash", p)
	}
	return nil
}

// Check refuses an id that has no namespace.
func (p Prefix) Check(id ID) error {
	if limit := maxNamespaceLength - len(p); len(id) > limit || !idPattern.MatchString(string(id)) {
		return fault.Invalid.New("tenant id %s is malformed: use at most %d lower-case letters, digits and inner underscores, starting with a letter",
			usertext.Quote(string(id)), limit)
	}
	return nil
}

// Namespace returns the namespace of a well-formed id.
func (p Prefix) Namespace(id ID) string {
	return string(p) + strings.ReplaceAll(string(id), "_", "-")
}

// Tenant returns the id that a namespace stands for, if any.
func (p Prefix) Tenant(namespace string) (ID, bool) {
	rest, ok := strings.CutPrefix(namespace, string(p))
	id := ID(strings.ReplaceAll(rest, "-", "_"))
	return id, ok && idPattern.MatchString(string(id))
}
