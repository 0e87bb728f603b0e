package export

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/objectname"
)

// maxStem leaves room for the kind and the ending within a file name's 255 bytes.
const maxStem = 200

var ourFile = regexp.MustCompile(`^permission(module|user)?-.+\.(yaml|json)$`)

// Folder is where an export goes, one file an object. kubectl reads a folder by name, which is the order of graph.Kinds.
type Folder struct {
	Path string
	// Ending is "yaml" or "json", to suit Encode.
	Ending string
	Encode func(manifest.Document) ([]byte, error)
}

// Write writes the files that differ, each whole or not at all. It returns the files that look like an earlier export's.
func (f Folder) Write(documents []manifest.Document) (stale []string, _ error) {
	if err := os.MkdirAll(f.Path, 0o750); err != nil {
		return nil, err
	}
	written := namelist.Set{}
	for _, document := range documents {
		stem := document.Metadata.Name
		if len(stem) > maxStem {
			stem = objectname.For(stem, 1)
		}
		name := strings.ToLower(document.Kind) + "-" + stem + "." + f.Ending
		content, err := f.Encode(document)
		if err == nil {
			err = replaceFile(filepath.Join(f.Path, name), content)
		}
		if err != nil {
			return nil, err
		}
		written[name] = true
	}
	entries, err := os.ReadDir(f.Path)
	for _, entry := range entries {
		if ourFile.MatchString(entry.Name()) && !written[entry.Name()] && !entry.IsDir() {
			stale = append(stale, filepath.Join(f.Path, entry.Name()))
		}
	}
	return stale, err
}

func replaceFile(path string, content []byte) error {
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, content) {
		return nil
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	aside := filepath.Join(filepath.Dir(path), ".export.tmp")
	if err := os.WriteFile(aside, content, 0o640); err != nil {
		return errors.Join(err, os.RemoveAll(aside))
	}
	return os.Rename(aside, path)
}
