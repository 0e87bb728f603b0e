package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/cli/export"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func newExport() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export",
		Short: "Write a tenant as manifests",
		Long: `Writes the users and the sets that people made, as of one moment. With --all it also writes the modules, their
permissions and each record's audit, which makes a backup. The manifests have no namespace: apply them with -n.`,
		Example: `  folio-perms export --tenant diku --skip-empty-users --dir tenants/diku
  folio-perms export --tenant diku --all > diku.yaml
  kubectl apply --server-side -n folio-diku -f diku.yaml`,
		Args: takes(0, 0), ValidArgsFunction: cobra.NoFileCompletions,
	}
	var from clusterFlags
	var options export.Options
	from.add(cmd.Flags())
	cmd.Flags().BoolVar(&options.All, "all", false, "make a full backup")
	cmd.Flags().BoolVar(&options.SkipEmptyUsers, "skip-empty-users", false, "leave out users who are granted nothing, as patrons are")
	dir := cmd.Flags().String("dir", "", "write one file an object into this folder (default all to stdout)")
	prune := cmd.Flags().Bool("prune", false, "with --dir, delete the files of objects that are not in this export")
	output := addOutputFlag(cmd, formatYAML, formatJSON)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *prune && *dir == "" {
			return errors.New("--prune needs --dir")
		}
		snapshot, err := from.load(cmd.Context())
		if err != nil {
			return err
		}
		result, err := export.Tenant(snapshot.Graph, snapshot.Objects, options)
		if err != nil {
			return err
		}
		for _, ref := range result.Duplicates {
			cmd.PrintErrf("warning: left out %s %s, a duplicate that has no effect\n", ref.Kind, ref.ObjectName)
		}
		if *dir == "" {
			return printDocuments(cmd, output, result.Documents)
		}
		return exportToFolder(cmd, output, result.Documents, *dir, *prune)
	}
	return cmd
}

func exportToFolder(cmd *cobra.Command, output *outputFlag, documents []manifest.Document, dir string, prune bool) error {
	folder := export.Folder{Path: dir, Ending: output.format, Encode: manifest.Document.YAML}
	if output.format == formatJSON {
		folder.Encode = func(d manifest.Document) ([]byte, error) {
			encoded, err := json.MarshalIndent(d, "", "  ")
			return append(encoded, '\n'), err
		}
	}
	stale, err := folder.Write(documents)
	if err != nil {
		return err
	}
	cmd.PrintErrf("Exported %s to %s.\n", usertext.Count(len(documents), "object"), dir)
	switch {
	case prune:
		for _, path := range stale {
			if err := os.Remove(path); err != nil {
				return err
			}
			cmd.PrintErrln("Deleted", path)
		}
	case len(stale) > 0:
		cmd.PrintErrf("warning: these files are not part of this export, and --prune would delete them: %s\n", usertext.Sample(stale))
	}
	return nil
}

type documentList struct {
	APIVersion string              `json:"apiVersion"`
	Kind       string              `json:"kind"`
	Items      []manifest.Document `json:"items"`
}

func printDocuments(cmd *cobra.Command, output *outputFlag, documents []manifest.Document) error {
	if output.format == formatJSON {
		return show(cmd, output, documentList{"v1", "List", documents}, nil)
	}
	parts := make([][]byte, len(documents))
	for i, document := range documents {
		var err error
		if parts[i], err = document.YAML(); err != nil {
			return err
		}
	}
	_, err := cmd.OutOrStdout().Write(bytes.Join(parts, []byte("---\n")))
	return err
}
