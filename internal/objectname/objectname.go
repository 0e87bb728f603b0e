// Package objectname names the Kubernetes object that holds a record.
package objectname

import (
	"crypto/sha256"
	"encoding/hex"
	"regexp"
	"strconv"
	"strings"

	"github.com/folioperms/folio-perms/internal/usertext"
)

const (
	maxLength = 253
	maxSlug   = 80
)

var (
	// legal is the form of a DNS subdomain, which Kubernetes asks of an object's name.
	legal     = regexp.MustCompile(`^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$`)
	notInSlug = regexp.MustCompile(`[^a-z0-9]+`)
)

// For returns the name of the object for a permission name, userId or module name: the key itself
// if that is legal, else a readable slug and a hash. Every replica picks the same, so the API server settles races.
// Higher attempts give the fixed series to try when an object of that name holds another key.
func For(key string, attempt int) string {
	if attempt == 0 && len(key) <= maxLength && legal.MatchString(key) {
		return key
	}
	sum := sha256.Sum256([]byte(strconv.Itoa(attempt) + "/" + key))
	slug := notInSlug.ReplaceAllString(usertext.Fold(key), "-")
	slug = strings.Trim(slug[:min(len(slug), maxSlug)], "-")
	return strings.TrimPrefix(slug+"-"+hex.EncodeToString(sum[:5]), "-")
}

// Free returns the first name of a key's series that is not held.
func Free(key string, held func(objectName string) bool) string {
	for attempt := 0; ; attempt++ {
		if name := For(key, attempt); !held(name) {
			return name
		}
	}
}
