package input

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// File is a file's name and content.
type File struct {
	Name    string
	Content []byte
}

// Files reads files, the .yaml, .yml and .json files in folders at any depth, and stdin for "-". Each file is read once.
func Files(paths []string, stdin io.Reader) ([]File, error) {
	var files []File
	seen := map[string]bool{}
	for _, path := range paths {
		if path == "-" {
			content, err := io.ReadAll(stdin)
			if err != nil {
				return nil, fmt.Errorf("reading stdin: %w", err)
			}
			files = append(files, File{"<stdin>", content})
			continue
		}
		names, err := filesIn(path)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			absolute, err := filepath.Abs(name)
			if err != nil {
				return nil, err
			}
			if !seen[absolute] {
				seen[absolute] = true
				content, err := os.ReadFile(name)
				if err != nil {
					return nil, err
				}
				files = append(files, File{name, content})
			}
		}
	}
	return files, nil
}

func filesIn(root string) ([]string, error) {
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		return []string{root}, err
	}
	var names []string
	// The separator makes WalkDir follow a root that is a link.
	start := filepath.Clean(root) + string(filepath.Separator)
	err := filepath.WalkDir(start, func(path string, entry fs.DirEntry, err error) error {
		hidden := err == nil && path != start && strings.HasPrefix(entry.Name(), ".")
		switch {
		case err != nil:
			return err
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir() && slices.Contains([]string{".yaml", ".yml", ".json"}, strings.ToLower(filepath.Ext(path))):
			names = append(names, path)
		}
		return nil
	})
	return names, err
}
