package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/cli/migrate"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/namelist"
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
		Short: "Turn a module's own files, or saved sets, into manifests",
		Long: `Reads a module descriptor, a /_/tenantpermissions body or a Stripes package.json, and prints the PermissionModule
that Okapi would cause, SYS# sets included. Of a saved {"permissions": […]} it prints the sets that people made.
FILE may be a folder, or - for stdin. The limit is ` + maxModuleFile.String() + ` a file.`,
		Example: `  folio-perms convert package.json
  folio-perms convert ModuleDescriptor-template.json --module-id mod-notes-8.0.0 |
    kubectl apply --server-side --force-conflicts -n folio-diku -f -`,
		Args: takes(1, -1),
	}
	var into tenantFlags
	cmd.Flags().StringVar((*string)(&into.id), "tenant", "", "put the result in this tenant's namespace (default none)")
	addPrefixFlag(cmd.Flags(), &into.prefix)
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
		records, err := convertAll(cmd, sources, *moduleID)
		if err != nil {
			return err
		}
		documents := make([]manifest.Document, len(records))
		for i, record := range records {
			if documents[i], err = documentOf(record); err != nil {
				return err
			}
			documents[i].Metadata.Namespace = namespace
		}
		if len(documents) == 1 && output.format == formatJSON {
			return show(cmd, output, documents[0], nil)
		}
		return printDocuments(cmd, output, documents, manifest.Document.YAML)
	}
	return cmd
}

func addModuleIDFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("module-id", "", "the module's name and version, for a file that has a placeholder instead")
}

// convertAll returns the sets, and then the modules.
func convertAll(cmd *cobra.Command, sources []input.Document, moduleID string) (records []graph.Record, _ error) {
	var moduleFiles []input.Document
	taken := namelist.Set{}
	for _, source := range sources {
		if !migrate.IsSavedSets(source.JSON) {
			moduleFiles = append(moduleFiles, source)
			continue
		}
		sets, others, err := migrate.SavedSets(source.JSON)
		if err != nil {
			return nil, source.Errorf("%s", err)
		} else if len(others) > 0 {
			warn(cmd, fmt.Sprintf("%s: left out what modules define or list: %s", source.File, usertext.Sample(others)))
		}
		for _, set := range sets {
			if taken[set.ObjectName] {
				return nil, source.Errorf("two sets would have the name %s: give each a permissionName of its own", usertext.Quote(set.Name))
			}
			taken[set.ObjectName], records = true, append(records, set)
		}
	}
	definitions, err := readModules(moduleFiles, moduleID)
	for _, definition := range definitions {
		records = append(records, &graph.Module{Object: graph.Object{ObjectName: objectname.For(definition.Name, 0)}, Definition: definition})
	}
	if err == nil && len(records) == 0 {
		return nil, errors.New("there is no set that people made, and no module")
	}
	return records, err
}

func documentOf(record graph.Record) (manifest.Document, error) {
	object, err := manifest.ObjectOf(record)
	if err != nil {
		return manifest.Document{}, err
	}
	if p, ok := object.(*v1alpha1.Permission); ok && p.Spec.PermissionName == p.Name {
		p.Spec.PermissionName = ""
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
