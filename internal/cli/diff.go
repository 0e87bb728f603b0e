package cli

import (
	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/cli/diff"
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
		files, err := readChange(cmd, paths, &against.tenantFlags, *moduleID)
		if err != nil {
			return err
		}
		change := diff.Change{Modules: files.modules, Prune: *prune}
		for _, m := range files.manifests {
			change.Manifests = append(change.Manifests, m.Record)
		}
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
