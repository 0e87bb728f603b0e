package lint

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/graph"
)

// Selection is what some paths hold for us.
type Selection struct {
	// Documents are meant to be ours. None is foreign.
	Documents []input.Document
	// Malformed has the fault of each file that could not be read.
	Malformed []*input.Error
	// PassedOver names the files in folders that are about something else.
	PassedOver []string
	Warnings   []string
}

// Select reads files and folders as a sync would. alsoWanted, unless it is nil, picks further JSON from a folder's other files.
func Select(reader *input.Reader, paths []string, alsoWanted func([]byte) bool) (Selection, error) {
	sources, err := sourcesOf(reader, paths)
	if err != nil {
		return Selection{}, err
	}
	var selection Selection
	var parser input.Parser
	for _, s := range sources {
		contents, err := parser.Parse(s.File)
		if err == nil {
			err = selection.add(s, contents, alsoWanted)
		}
		if malformed := input.AsError(err); malformed != nil {
			selection.Malformed = append(selection.Malformed, malformed)
		} else if err != nil {
			return Selection{}, err
		}
	}
	return selection, nil
}

func (s *Selection) add(from source, contents input.Contents, alsoWanted func([]byte) bool) error {
	documents := slices.DeleteFunc(contents.Documents, IsForeign)
	ours := slices.ContainsFunc(documents, hasOurKind) || mentionsUs(from.File)
	switch {
	case isKustomizationName(from.Name) && !from.Found:
		s.Warnings = append(s.Warnings, from.Name+" is not followed: give its folder for that")
		return nil
	case len(documents) == 0 && contents.Misfit == nil:
		return nil
	case ours && from.leftOutBy != "":
		s.Warnings = append(s.Warnings, fmt.Sprintf("%s does not count, since %s leaves it out", from.Name, from.leftOutBy))
		return nil
	case !ours && from.Found:
		documents = slices.DeleteFunc(documents, func(d input.Document) bool {
			return alsoWanted == nil || d.Kind != "" || d.APIVersion != "" || !alsoWanted(d.JSON)
		})
		if len(documents) == 0 {
			s.PassedOver = append(s.PassedOver, from.Name)
		}
	case contents.Misfit != nil:
		return contents.Misfit
	}
	for _, d := range documents {
		if from.namespace != "" && hasOurKind(d) {
			if err := setNamespace(&d, from.namespace); err != nil {
				return err
			}
		}
		s.Documents = append(s.Documents, d)
	}
	return nil
}

func hasOurKind(d input.Document) bool { return slices.Contains(graph.AllKinds, graph.Kind(d.Kind)) }

func mentionsUs(file input.File) bool { return file.Mentions(v1alpha1.GroupVersion.Group) }

func setNamespace(d *input.Document, namespace string) (err error) {
	var object, metadata map[string]json.RawMessage
	if err := json.Unmarshal(d.JSON, &object); err != nil {
		return err
	}
	if json.Unmarshal(object["metadata"], &metadata) != nil || metadata == nil {
		return d.Errorf("metadata must be an object that has a name")
	}
	if metadata["namespace"], err = json.Marshal(namespace); err != nil {
		return err
	}
	if object["metadata"], err = json.Marshal(metadata); err != nil {
		return err
	}
	d.JSON, err = json.Marshal(object)
	return err
}
