package input

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// FilesIn lists the YAML and JSON files of a folder at any depth, but for hidden ones.
func FilesIn(folder string) ([]string, error) {
	var names []string
	// The separator makes WalkDir follow a root that is a link.
	start := filepath.Clean(folder) + string(filepath.Separator)
	err := filepath.WalkDir(start, func(path string, entry fs.DirEntry, err error) error {
		hidden := err == nil && path != start && strings.HasPrefix(entry.Name(), ".")
		switch {
		case err != nil:
			return err
		case hidden && entry.IsDir():
			return fs.SkipDir
		case hidden || entry.IsDir() || !isYAMLOrJSON(path):
			return nil
		}
		names = append(names, path)
		return checkRegular(path)
	})
	if err != nil {
		return nil, err
	}
	return names, nil
}

func isYAMLOrJSON(path string) bool {
	return filepath.Base(path) == "Kustomization" || slices.Contains([]string{".yaml", ".yml", ".json"}, strings.ToLower(filepath.Ext(path)))
}

// checkRegular refuses a pipe or a device that nobody asked to have read, since it may never answer.
func checkRegular(path string) error {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a regular file", path)
	}
	return err
}
