package export

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	kubeyaml "sigs.k8s.io/yaml"

	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/objectname"
)

// maxStem leaves room for the kind and the ending within a file name's 255 bytes.
const maxStem = 200

var exportName = regexp.MustCompile(`^permission(module|rule|user)?-.+\.(yaml|json)$`)

// identity is what tells objects apart.
type identity struct {
	Kind     string `json:"kind"`
	Metadata struct {
		Name string `json:"name"`
	} `json:"metadata"`
	Spec struct {
		ID string `json:"id"`
	} `json:"spec"`
}

// stemOf is the name of an object's file, without the ending.
func stemOf(kind, objectName string) string {
	if len(objectName) > maxStem {
		objectName = objectname.For(objectName, 1)
	}
	return strings.ToLower(kind) + "-" + objectName
}

func (i identity) stem() string { return stemOf(i.Kind, i.Metadata.Name) }

// readText reads a file as the same text whatever line ends Git gave it.
func readText(path string) ([]byte, error) {
	file, err := input.NewReader(nil, input.MaxTotal).File(path)
	if err != nil {
		return nil, err
	}
	return input.Text(path, file.Content)
}

// oldFile is a manifest file that was in the folder before the export.
type oldFile struct {
	digest    string
	documents []input.Document
	objects   []identity
	// fault says why the file's objects are unknown.
	fault error
}

func readOldFile(path string) (oldFile, error) {
	text, err := readText(path)
	if err != nil && input.AsError(err) == nil {
		return oldFile{}, err
	}
	file := oldFile{digest: digestOf(text), fault: err}
	contents, err := new(input.Parser).Parse(input.File{Name: path, Content: text})
	file.documents, file.objects, file.fault = contents.Documents, make([]identity, len(contents.Documents)), errors.Join(file.fault, err)
	for i, d := range file.documents {
		if isOurKind(d.Kind) {
			file.fault = errors.Join(file.fault, json.Unmarshal(d.JSON, &file.objects[i]))
		}
	}
	return file, nil
}

// suitsName reports whether the file holds the one object that an export would write under a name.
func (f oldFile) suitsName(name string) bool {
	return f.fault == nil && len(f.objects) == 1 && f.objects[0].stem() == strings.TrimSuffix(name, filepath.Ext(name))
}

// means reports whether a file of one object differs from content only in layout and comments.
func (f oldFile) means(content []byte) (bool, error) {
	documents, err := input.Documents("the export", content)
	if err != nil {
		return false, err
	}
	// JSONToYAML sorts the keys.
	old, oldErr := kubeyaml.JSONToYAML(f.documents[0].JSON)
	current, err := kubeyaml.JSONToYAML(documents[0].JSON)
	return bytes.Equal(old, current), errors.Join(oldErr, err)
}

// replaceFile writes a file whole or not at all.
func replaceFile(path string, content []byte) error {
	aside := filepath.Join(filepath.Dir(path), ".export.tmp")
	if err := os.WriteFile(aside, content, 0o640); err != nil {
		return errors.Join(err, os.RemoveAll(aside))
	}
	return os.Rename(aside, path)
}
