package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/cli/diff"
	"github.com/folioperms/folio-perms/internal/cli/lint"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
)

func newDiff() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff PATH...",
		Short: "Show who would gain or lose what",
		Long: `Tries the sync of manifests, or a module's own files, on a copy of the tenant, and shows the effect on everyone's permissions.
It writes nothing. It exits with 1 if a part of the change would be refused, or would break a rule.
PATH is a file, a folder, or - for stdin.`,
		Example: `  folio-perms diff tenants/diku --tenant diku --prune -o markdown
  folio-perms diff ModuleDescriptor-template.json --module-id mod-notes-9.0.0
  folio-perms diff tenants/diku --base diku.yaml
  folio-perms diff --pending --tenant diku`,
	}
	against := diffTarget{base: addBaseFlag(cmd)}
	against.add(cmd.Flags())
	var directory serviceFlags
	directory.addForPeople(cmd)
	moduleID := addModuleIDFlag(cmd)
	prune := cmd.Flags().Bool("prune", false, "also delete the objects that Git manages and the manifests lack")
	pending := cmd.Flags().Bool("pending", false, "in place of a change, show what the operator of this release has yet to do to the tenant")
	exitCode := cmd.Flags().Bool("exit-code", false, "also exit with 1 if anyone would gain or lose something")
	output := addOutputFlag(cmd, formatText, formatJSON, formatMarkdown)

	cmd.MarkFlagsMutuallyExclusive("base", "pending")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		var effect diff.Effect
		var err error
		switch {
		case *pending && (len(paths) > 0 || *prune):
			return errors.New("--pending takes no PATH and no --prune")
		case *pending:
			effect, err = pendingEffect(cmd, &against)
		case len(paths) == 0:
			return takes(1, -1)(cmd, paths)
		default:
			effect, err = changeEffect(cmd, paths, &against, *moduleID, *prune)
		}
		if err != nil {
			return err
		}
		known, err := directory.directory(cmd, against.id)
		if err != nil {
			return err
		}
		effect.People = known.Shown(cmd.Context(), effect.UserIDs()...)
		render := func() string { return paintMarked(cmd.OutOrStdout(), effect.Text()) }
		if output.format == formatMarkdown {
			render = effect.Markdown
		}
		return verdict(show(cmd, output, effect, render), len(effect.Refusals) == 0 && !effect.BreaksRule() && (!*exitCode || len(effect.Groups)+len(effect.Temporary) == 0))
	}
	return cmd
}

// diffTarget is the tenant that a change is tried on: a cluster's, or an export's.
type diffTarget struct {
	clusterFlags
	base *string
}

// read also returns, if asked, the objects that a sync would prune.
func (t *diffTarget) read(cmd *cobra.Command, prune bool) (snapshot *kube.Snapshot, prunable []graph.Ref, err error) {
	if !cmd.Flags().Changed("base") {
		if snapshot, err = t.load(cmd); err == nil && prune {
			prunable, err = manifest.Prunable(snapshot.Objects)
		}
		return snapshot, prunable, err
	}
	backup, err := readBackup(cmd, "base", *t.base, t.tenantFlags)
	if err != nil {
		return nil, nil, err
	} else if prune {
		prunable = backup.Prunable
	}
	return &kube.Snapshot{Graph: backup.Graph, Objects: backup.Objects}, prunable, nil
}

func pendingEffect(cmd *cobra.Command, against *diffTarget) (diff.Effect, error) {
	snapshot, _, err := against.read(cmd, false)
	if err != nil {
		return diff.Effect{}, err
	}
	return diff.Pending(cmd.Context(), snapshot.Graph)
}

func changeEffect(cmd *cobra.Command, paths []string, against *diffTarget, moduleID string, prune bool) (diff.Effect, error) {
	files, err := readChange(cmd, paths, &against.tenantFlags, moduleID)
	if err != nil {
		return diff.Effect{}, err
	}
	snapshot, prunable, err := against.read(cmd, prune)
	if err != nil {
		return diff.Effect{}, err
	}
	change := diff.Change{Modules: files.modules, Prunable: prunable}
	if change.Manifests, err = lint.Updates(cmd.Context(), files.manifests, snapshot.Objects); err != nil {
		return diff.Effect{}, err
	}
	return diff.Of(cmd.Context(), snapshot.Graph, change)
}
