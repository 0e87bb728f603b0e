package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/cli/lint"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func newLint() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lint PATH...",
		Short: "Check manifests, with no cluster",
		Long: `Checks manifests against the CRDs and against each other. Schema faults, duplicates and broken rules are errors, and make it exit with 1.
Cycles and undefined or deprecated names are warnings. PATH is a file, a folder, or - for stdin. Other kinds are passed over,
as are a folder's other files. A kustomization is followed, or refused if it changes the manifests. The limit is ` + input.MaxTotal.String() + ` in all.`,
		Example: `  folio-perms lint tenants/diku --base diku.yaml --strict
  kubectl kustomize tenants/diku | folio-perms lint --strict -`,
		Args: takes(1, -1),
	}
	var in tenantFlags
	in.add(cmd.Flags(), localTenant, "tenant of the manifests that have no namespace")
	strict := cmd.Flags().Bool("strict", false, "fail on warnings too")
	base := addBaseFlag(cmd)
	output := addOutputFlag(cmd, formatText, formatJSON)

	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if _, err := in.namespace(); err != nil {
			return err
		}
		selection, err := selectDocuments(cmd, paths, nil)
		if err != nil {
			return err
		}
		options := lint.Options{Prefix: in.prefix, Tenant: in.id}
		if cmd.Flags().Changed("base") {
			backup, err := readBackup(cmd, "base", *base, in)
			if err != nil {
				return err
			}
			options.Base = backup.Graph
		}
		report, err := lint.Check(cmd.Context(), selection, options)
		if err != nil {
			return err
		}
		if report.Checked+report.Errors == 0 {
			return fmt.Errorf("there is no Permission, PermissionUser, PermissionModule or PermissionRule in %s", usertext.Sample(paths))
		}
		err = show(cmd, output, report, report.Findings.String)
		cmd.PrintErrf("%s: %s, %s.\n", usertext.Count(report.Checked, "manifest"), usertext.Count(report.Errors, "error"), usertext.Count(report.Warnings, "warning"))
		return verdict(err, report.Errors == 0 && (!*strict || report.Warnings == 0))
	}
	return cmd
}

func addBaseFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("base", "", `take the tenant from this "export --all", and not from a cluster`)
}
