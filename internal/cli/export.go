package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/cli/export"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func newExport() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export",
		Short: "Write a tenant as manifests",
		Long: `Writes the users and the sets that people made, as of one moment. With --all it also writes the modules, their
permissions and each record's audit, which makes a backup. The manifests have no namespace: apply them with -n.
With --dir it notes the files that it wrote in .folio-perms-export, replaces or prunes no others, and refuses another tenant's folder.`,
		Example: `  folio-perms export --tenant diku --skip-empty-users --skip-users system-users.txt --dir tenants/diku --prune
  folio-perms export --context test --sets-only --readable
  folio-perms export --tenant diku --all > diku.yaml
  kubectl apply --server-side --force-conflicts -n folio-diku -f diku.yaml`,
		Args: takes(0, 0), ValidArgsFunction: cobra.NoFileCompletions,
	}
	var from clusterFlags
	var options export.Options
	from.add(cmd.Flags())
	cmd.Flags().BoolVar(&options.All, "all", false, "make a full backup")
	cmd.Flags().BoolVar(&options.SkipEmptyUsers, "skip-empty-users", false, "leave out users who are granted nothing, as patrons are")
	skipFile := cmd.Flags().String("skip-users", "", "leave out the users in this file, one userId a line; - is stdin")
	cmd.Flags().BoolVar(&options.SetsOnly, "sets-only", false, "write only the sets that people made, without their ids, for another tenant")
	readable := cmd.Flags().Bool("readable", false, "comment each UUID with its display name or, given --url, its username")
	var directory serviceFlags
	directory.addForPeople(cmd)
	cmd.MarkFlagsMutuallyExclusive("sets-only", "all")
	dir := cmd.Flags().String("dir", "", "write one file an object into this folder (default all to stdout)")
	prune := cmd.Flags().Bool("prune", false, "with --dir, delete the files that an earlier export wrote and this one lacks")
	output := addOutputFlag(cmd, formatYAML, formatJSON)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *prune && *dir == "" {
			return errors.New("--prune needs --dir")
		}
		if *readable && output.format == formatJSON {
			return errors.New("--readable needs YAML, since JSON has no comments")
		}
		skipped, err := readSkipped(cmd, *skipFile)
		if err != nil {
			return fmt.Errorf("--skip-users: %w", err)
		}
		snapshot, err := from.load(cmd)
		if err != nil {
			return err
		}
		result, err := export.Tenant(cmd.Context(), snapshot.Graph, snapshot.Objects, options)
		if err != nil {
			return err
		}
		if result.Unfinished {
			warn(cmd, "a module install, a delete or a purge is under way, and the export shows it finished")
		}
		for _, ref := range result.Duplicates {
			warn(cmd, fmt.Sprintf("left out %s %s, a duplicate that has no effect", ref.Kind, ref.ObjectName))
		}
		documents, unknown := skipped.Skip(result.Documents, snapshot.Graph)
		if len(unknown) > 0 {
			warn(cmd, fmt.Sprintf("--skip-users lists %s that the tenant lacks: %s", usertext.Count(len(unknown), "userId"), usertext.Sample(unknown)))
		}
		var comments map[string]string
		if *readable {
			if comments, err = export.Comments(snapshot.Graph, documents, directory.usernames(cmd, from.id)); err != nil {
				return err
			}
		}
		encode := func(d manifest.Document) ([]byte, error) { return d.CommentedYAML(comments) }
		if *dir == "" {
			return printDocuments(cmd, output, documents, encode)
		}
		return exportToFolder(cmd, output, documents, export.Folder{Path: *dir, Encode: encode, Namespace: from.prefix.Namespace(from.id), Tenant: snapshot.Graph, Prune: *prune})
	}
	return cmd
}

func readSkipped(cmd *cobra.Command, path string) (export.UserList, error) {
	if !cmd.Flags().Changed("skip-users") {
		return nil, nil
	}
	file, err := input.ReadPath(path, cmd.InOrStdin(), export.MaxUserList)
	if err != nil {
		return nil, err
	}
	return export.ReadUserList(file)
}

func exportToFolder(cmd *cobra.Command, output *outputFlag, documents []manifest.Document, folder export.Folder) error {
	if folder.Ending = output.format; output.format == formatJSON {
		folder.Encode = func(d manifest.Document) ([]byte, error) {
			encoded, err := json.MarshalIndent(d, "", "  ")
			return append(encoded, '\n'), err
		}
	}
	outcome, err := folder.Write(documents)
	if err != nil {
		return err
	}
	cmd.PrintErrf("Exported %s to %s.\n", usertext.Count(len(documents), "object"), folder.Path)
	for _, path := range outcome.Stale {
		if folder.Prune {
			cmd.PrintErrln("Deleted", path)
		} else {
			warn(cmd, fmt.Sprintf("%s is not part of this export, and --prune would delete it", path))
		}
	}
	for _, warning := range outcome.Warnings {
		warn(cmd, warning)
	}
	return nil
}

type documentList struct {
	APIVersion string              `json:"apiVersion"`
	Kind       string              `json:"kind"`
	Items      []manifest.Document `json:"items"`
}

func printDocuments(cmd *cobra.Command, output *outputFlag, documents []manifest.Document, asYAML func(manifest.Document) ([]byte, error)) error {
	if output.format == formatJSON {
		return show(cmd, output, documentList{"v1", "List", documents}, nil)
	}
	parts := make([][]byte, len(documents))
	for i, document := range documents {
		var err error
		if parts[i], err = asYAML(document); err != nil {
			return err
		}
	}
	_, err := cmd.OutOrStdout().Write(bytes.Join(parts, []byte("---\n")))
	return err
}
