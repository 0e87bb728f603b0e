package export

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/cli/input"
)

// ledgerName has no ending, so kubectl, Argo CD and Flux pass over it. The manifests themselves say nothing of their origin:
// JSON has no comments, and a label would reach the cluster.
const ledgerName = ".folio-perms-export"

const ledgerHeading = "# The files that \"folio-perms export\" wrote here, and so may replace or prune. Commit this with them.\n"

// ledger says which files of a folder an export wrote, and of which tenant.
type ledger struct {
	namespace string
	// digests are by file name.
	digests map[string]string
}

func digestOf(text []byte) string {
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:8])
}

func readLedger(path string) (ledger, error) {
	text, err := readText(path)
	if err != nil {
		return ledger{}, err
	}
	const remedy = "mend it, or restore it from Git"
	l, at := ledger{digests: map[string]string{}}, input.Position{File: path}
	for line := range strings.Lines(string(text)) {
		at.Line++
		switch words := strings.Fields(line); {
		case len(words) == 0 || strings.HasPrefix(words[0], "#"):
		case len(words) == 2 && words[0] == "namespace" && l.namespace == "":
			l.namespace = words[1]
		case len(words) == 2 && exportName.MatchString(words[0]):
			l.digests[words[0]] = words[1]
		default:
			return ledger{}, at.Errorf("expected a file's name and its digest: %s", remedy)
		}
	}
	if l.namespace == "" {
		return ledger{}, input.Position{File: path}.Errorf("the line with the tenant's namespace is missing: %s", remedy)
	}
	return l, nil
}

// text has a sorted line for each file, so that Git can merge it.
func (l ledger) text() []byte {
	text := fmt.Appendf([]byte(ledgerHeading), "namespace %s\n", l.namespace)
	for _, name := range slices.Sorted(maps.Keys(l.digests)) {
		text = fmt.Appendf(text, "%s %s\n", name, l.digests[name])
	}
	return text
}
