package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/cli/diff"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/cli/lint"
	"github.com/folioperms/folio-perms/internal/text"
)

func newDiff() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff PATH...",
		Short: "Show who would gain or lose what",
		Long: `Tries manifests, or a module's own files, on a copy of the tenant, and shows the effect on everyone's permissions.
It writes nothing. It exits with 1 if a part of the change would be refused. PATH is a file, a folder, or - for stdin.`,
		Example: `  folio-perms diff tenants/diku --tenant diku --prune -o markdown
  folio-perms diff ModuleDescriptor-template.json --module-id mod-notes-9.0.0`,
		Args: takes(1, -1),
	}
	var against clusterFlags
	against.add(cmd.Flags())
	moduleID := addModuleIDFlag(cmd)
	prune := cmd.Flags().Bool("prune", false, "also delete the objects that Git manages and the manifests lack")
	exitCode := cmd.Flags().Bool("exit-code", false, "also exit with 1 if anyone would gain or lose something")
	output := addOutputFlag(cmd, formatText, formatJSON, formatMarkdown)

	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		change, err := readChange(cmd, paths, &against.tenantFlags, *moduleID)
		if err != nil {
			return err
		}
		change.Prune = *prune
		snapshot, err := against.load(cmd.Context())
		if err != nil {
			return err
		}
		effect, err := diff.Of(cmd.Context(), snapshot.Graph, change)
		if err != nil {
			return err
		}
		render := effect.Text
		if output.format == formatMarkdown {
			render = effect.Markdown
		}
		return verdict(show(cmd, output, effect, render), len(effect.Refusals) == 0 && (!*exitCode || len(effect.Groups) == 0))
	}
	return cmd
}

// readChange also settles the tenant: without --tenant, it is that of the first manifest.
func readChange(cmd *cobra.Command, paths []string, in *tenantFlags, moduleID string) (change diff.Change, _ error) {
	if _, err := in.namespace(); err != nil {
		return change, err
	}
	documents, err := readDocuments(cmd, paths)
	if err != nil {
		return change, err
	}
	var withKind, moduleFiles []input.Document
	for _, d := range slices.DeleteFunc(documents, lint.IsForeign) {
		if d.Kind == "" && d.APIVersion == "" {
			moduleFiles = append(moduleFiles, d)
		} else {
			withKind = append(withKind, d)
		}
	}
	if len(withKind)+len(moduleFiles) == 0 {
		return change, fmt.Errorf("there is no manifest of ours and no module file in %s", text.Sample(paths))
	}
	if change.Modules, err = readModules(moduleFiles, moduleID); err != nil {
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
		change.Manifests = append(change.Manifests, m.Record)
	}
	if _, duplicates := lint.WithoutDuplicates(manifests); len(invalid)+len(duplicates) > 0 {
		return change, errors.New("the manifests have errors:\n" + strings.TrimSpace(slices.Concat(invalid, duplicates).String()))
	}
	return change, nil
}
