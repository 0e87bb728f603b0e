package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/cli/lint"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// changeFiles is what the files of a diff hold.
type changeFiles struct {
	manifests []lint.Manifest
	modules   []graph.Definition
}

// readChange also settles the tenant: without --tenant, it is that of the first manifest.
func readChange(cmd *cobra.Command, paths []string, in *tenantFlags, moduleID string) (change changeFiles, _ error) {
	if _, err := in.namespace(); err != nil {
		return change, err
	}
	selection, err := selectDocuments(cmd, paths, okapi.IsModuleFile)
	if err != nil {
		return change, err
	}
	if len(selection.Malformed) > 0 {
		return change, selection.Malformed[0]
	}
	var withKind, moduleFiles []input.Document
	for _, d := range selection.Documents {
		if d.Kind == "" && d.APIVersion == "" {
			moduleFiles = append(moduleFiles, d)
		} else {
			withKind = append(withKind, d)
		}
	}
	if len(withKind)+len(moduleFiles) == 0 {
		return change, fmt.Errorf("there is no manifest of ours and no module file in %s", usertext.Sample(paths))
	}
	if change.modules, err = readModules(moduleFiles, moduleID); err != nil {
		return change, err
	}
	manifests, invalid, err := lint.Read(cmd.Context(), withKind, lint.Options{Prefix: in.prefix, Tenant: in.id})
	if err != nil {
		return change, err
	}
	if len(manifests) > 0 && !cmd.Flags().Changed("tenant") {
		in.id = manifests[0].Tenant
	}
	for _, m := range manifests {
		if m.Tenant != in.id {
			return change, m.At("metadata.namespace").Errorf("this belongs to tenant %s, and the diff is of tenant %s: give one tenant's manifests, and --tenant", m.Tenant, in.id)
		}
	}
	if _, duplicates := lint.WithoutDuplicates(manifests); len(invalid)+len(duplicates) > 0 {
		return change, errors.New("the manifests have errors:\n" + strings.TrimSpace(slices.Concat(invalid, duplicates).String()))
	}
	change.manifests = manifests
	return change, nil
}
