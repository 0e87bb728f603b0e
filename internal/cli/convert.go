package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// maxModuleFile is twice the body that REST takes, which leaves room for indentation and routes.
const maxModuleFile = 8 * input.MiB

func newConvert() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert FILE...",
		Short: "Turn a module's own files into a PermissionModule",
		Long: `Reads a module descriptor, a /_/tenantpermissions body or a Stripes package.json, and prints the PermissionModule
that Okapi would cause, SYS# sets included. FILE may be a folder, or - for stdin. The limit is ` + maxModuleFile.String() + ` a file.`,
		Example: `  folio-perms convert package.json
  folio-perms convert ModuleDescriptor-template.json --module-id mod-notes-8.0.0 |
    kubectl apply --server-side --force-conflicts -n folio-diku -f -`,
		Args: takes(1, -1),
	}
	var into tenantFlags
	into.add(cmd.Flags(), "", "put the result in this tenant's namespace (default none)")
	moduleID := addModuleIDFlag(cmd)
	output := addOutputFlag(cmd, formatYAML, formatJSON)

	cmd.RunE = func(cmd *cobra.Command, paths []string) (err error) {
		var namespace string
		if into.id != "" {
			if namespace, err = into.namespace(); err != nil {
				return err
			}
		}
		sources, err := readModuleFiles(cmd, paths)
		if err != nil {
			return err
		}
		definitions, err := readModules(sources, *moduleID)
		if err != nil {
			return err
		}
		documents := make([]manifest.Document, len(definitions))
		for i, definition := range definitions {
			if documents[i], err = moduleDocument(definition); err != nil {
				return err
			}
			documents[i].Metadata.Namespace = namespace
		}
		if len(documents) == 1 && output.format == formatJSON {
			return show(cmd, output, documents[0], nil)
		}
		return printDocuments(cmd, output, documents)
	}
	return cmd
}

func addModuleIDFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("module-id", "", "the module's name and version, for a file that has a placeholder instead")
}

func moduleDocument(definition graph.Definition) (manifest.Document, error) {
	object, err := manifest.ObjectOf(&graph.Module{Object: graph.Object{ObjectName: objectname.For(definition.Name, 0)}, Definition: definition})
	if err != nil {
		return manifest.Document{}, err
	}
	return manifest.DocumentOf(object)
}

// readModuleFiles returns the documents in files, folders and stdin, of which there must be some.
func readModuleFiles(cmd *cobra.Command, paths []string) ([]input.Document, error) {
	files, err := input.NewReader(cmd.InOrStdin(), maxModuleFile).Files(paths)
	if err != nil {
		return nil, err
	}
	var parser input.Parser
	var documents []input.Document
	for _, file := range files {
		found, err := parser.Documents(file)
		if err != nil {
			return nil, err
		}
		documents = append(documents, found...)
	}
	if len(documents) == 0 {
		return nil, fmt.Errorf("there is no document in %s", usertext.Sample(paths))
	}
	return documents, nil
}

func readModules(sources []input.Document, moduleID string) ([]graph.Definition, error) {
	if moduleID != "" && len(sources) != 1 {
		return nil, errors.New("--module-id needs exactly one module file")
	}
	var definitions []graph.Definition
	for _, source := range sources {
		definition, err := okapi.ReadModule(source.JSON, moduleID)
		if err == nil {
			err = service.CheckLimits(&graph.Module{Definition: definition})
		}
		if err != nil {
			return nil, source.Errorf("%s", err)
		}
		definitions = append(definitions, definition)
	}
	return definitions, nil
}
