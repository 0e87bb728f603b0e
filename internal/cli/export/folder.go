package export

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
)

// Folder is where an export goes, one file an object. kubectl reads a folder by name, which is the order of graph.Kinds.
type Folder struct {
	Path string
	// Ending is "yaml" or "json", to suit Encode.
	Ending string
	Encode func(manifest.Document) ([]byte, error)
	// Namespace and Tenant say where the export is from. Tenant has what the export leaves out too.
	Namespace string
	Tenant    *graph.Graph
	// Prune deletes the stale files.
	Prune bool
}

// Outcome is what a person must be told of an export to a folder.
type Outcome struct {
	// Stale are the files that an earlier export of the tenant wrote, that nobody edited, and that this one lacks.
	Stale []string
	// Warnings name each file with somebody's work in it that was replaced, or that was kept though it differs from the export.
	Warnings []string
}

// Write writes the files that differ, each whole or not at all. If it refuses the folder, it has changed nothing.
func (f Folder) Write(documents []manifest.Document) (Outcome, error) {
	p, err := f.plan(documents)
	if err != nil {
		return Outcome{}, err
	}
	if err := os.MkdirAll(f.Path, 0o750); err != nil {
		return Outcome{}, err
	}
	for _, file := range p.writes {
		if err := replaceFile(file.Name, file.Content); err != nil {
			return Outcome{}, err
		}
	}
	if f.Prune {
		for _, path := range p.Stale {
			if err := os.Remove(path); err != nil {
				return Outcome{}, err
			}
		}
	}
	// The ledger comes last, so that an export that is cut short can be run again.
	return p.Outcome, replaceFile(filepath.Join(f.Path, ledgerName), p.after.text())
}

// names lists the manifest files that a sync would apply, relative to the folder.
func (f Folder) names() ([]string, error) {
	if _, err := os.Stat(f.Path); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	names, err := input.FilesIn(f.Path)
	for i := 0; i < len(names) && err == nil; i++ {
		names[i], err = filepath.Rel(f.Path, names[i])
	}
	return names, err
}
