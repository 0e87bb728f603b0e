package export

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func isOurKind(kind string) bool { return slices.Contains(graph.AllKinds, graph.Kind(kind)) }

// origin finds out which of the folder's files an export of the tenant wrote. It refuses another tenant's folder:
// manifests have no namespace, so a sync would give the one tenant the other's users.
func (f Folder) origin(names []string) (ledger, error) {
	found, err := readLedger(filepath.Join(f.Path, ledgerName))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return f.presumeOrigin(names)
	case err != nil || found.namespace == f.Namespace:
		return found, err
	case !slices.ContainsFunc(names, func(name string) bool { return found.digests[name] != "" }):
		return f.presumeOrigin(names) // the other tenant's files are all gone
	default:
		return ledger{}, fmt.Errorf("%s holds an export of namespace %s, not of %s, as its %s says: check --tenant, or export to another folder",
			f.Path, found.namespace, f.Namespace, ledgerName)
	}
}

// presumeOrigin is for a folder with no ledger. The files that could be an export's count as that if one has an id of the tenant's.
// Names would not do: many tenants have a "circulation-desk".
func (f Folder) presumeOrigin(names []string) (ledger, error) {
	presumed, ids := ledger{f.Namespace, map[string]string{}}, f.recordIDs()
	var strangers []string
	matches := false
	for _, name := range names {
		if !exportName.MatchString(name) || name != filepath.Base(name) {
			continue
		}
		file, err := readOldFile(filepath.Join(f.Path, name))
		if err != nil {
			return ledger{}, err
		}
		if !file.suitsName(name) {
			continue
		}
		// An export gives every object its id, but for modules, which have none.
		switch object := file.objects[0]; {
		case ids[strings.ToLower(object.Spec.ID)]:
			matches = true
		case object.Spec.ID != "":
			strangers = append(strangers, name)
		case graph.Kind(object.Kind) != graph.KindModule:
			continue
		}
		presumed.digests[name] = file.digest
	}
	switch {
	case matches:
		return presumed, nil
	case len(strangers) > 0:
		return ledger{}, fmt.Errorf("%s seems to hold an export of another tenant, since no file has an id that is in namespace %s: "+
			"check --tenant, or export to another folder, or remove %s", f.Path, f.Namespace, usertext.Sample(strangers))
	default:
		return ledger{f.Namespace, map[string]string{}}, nil
	}
}

func (f Folder) recordIDs() namelist.Set {
	ids := namelist.Set{}
	for _, kind := range []graph.Kind{graph.KindPermission, graph.KindUser} {
		for _, record := range f.Tenant.Records(kind) {
			_, id := record.Claims()
			ids[strings.ToLower(id)] = true
		}
	}
	return ids
}
