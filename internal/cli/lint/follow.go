package lint

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// KustomizationError says that only kustomize can tell what a folder builds.
type KustomizationError struct {
	// Folder is the one to build, which may be an overlay of the one at fault.
	Folder string
	reason string
}

func (e *KustomizationError) Error() string { return e.reason }

func (k kustomization) refusal(format string, args ...any) error {
	return &KustomizationError{Folder: filepath.Dir(k.Name), reason: k.Name + " cannot be followed, since it " + fmt.Sprintf(format, args...)}
}

// follower lists the files of kustomizations.
type follower struct {
	reader *input.Reader
	// bases are the kustomizations that another lists, by absolute path.
	bases map[string]bool
}

// follow returns the files that kustomizations list. A base counts only through its overlays.
func follow(reader *input.Reader, kustomizations []kustomization) ([]source, error) {
	f, lists := follower{reader, map[string]bool{}}, make([][]source, len(kustomizations))
	for i, k := range kustomizations {
		var err error
		if lists[i], err = f.list(k, nil); err != nil {
			if refusal, ok := errors.AsType[*KustomizationError](err); ok {
				refusal.Folder = filepath.Dir(k.Name)
			}
			return nil, err
		}
	}
	var sources []source
	for i, k := range kustomizations {
		if !f.bases[k.absolute] {
			sources = append(sources, lists[i]...)
		}
	}
	return sources, nil
}

// list returns a kustomization's files. overlays are the folders that led to it.
func (f follower) list(k kustomization, overlays []fs.FileInfo) ([]source, error) {
	folder, err := os.Stat(filepath.Dir(k.Name))
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(overlays, func(overlay fs.FileInfo) bool { return os.SameFile(overlay, folder) }) {
		return nil, k.refusal("includes itself")
	}
	var sources []source
	seen := map[use]bool{}
	for _, resource := range slices.Concat(k.fields.Resources, k.fields.Bases) {
		found, err := f.resource(k, resource, append(overlays, folder))
		if err != nil {
			return nil, err
		}
		for _, s := range found {
			if s.namespace = cmp.Or(k.fields.Namespace, s.namespace); !seen[s.use()] {
				seen[s.use()], sources = true, append(sources, s)
			} else if mentionsUs(s.File) {
				return nil, k.refusal("includes %s twice", s.Name)
			}
		}
	}
	if member := k.obstacle(slices.ContainsFunc(sources, func(s source) bool { return mentionsUs(s.File) })); member != "" {
		return nil, k.refusal("has %s", usertext.Quote(member))
	}
	return sources, nil
}

func (f follower) resource(k kustomization, resource string, overlays []fs.FileInfo) ([]source, error) {
	path := resource
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(k.Name), resource)
	}
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist), err == nil && !info.IsDir() && !info.Mode().IsRegular():
		return nil, k.refusal("lists %s, which is no file or folder here", usertext.Quote(resource))
	case err != nil:
		return nil, err
	case !info.IsDir():
		file, err := f.read(path)
		return []source{file}, err
	}
	for _, name := range kustomizationNames {
		file, err := f.read(filepath.Join(path, name))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, err
		}
		if base, ok, err := readKustomization(file); err != nil {
			return nil, err
		} else if ok {
			f.bases[base.absolute] = true
			return f.list(base, overlays)
		}
	}
	return nil, k.refusal("lists the folder %s, which has no kustomization", usertext.Quote(resource))
}

func (f follower) read(path string) (source, error) {
	file, err := f.reader.File(path)
	if err != nil {
		return source{}, err
	}
	return sourceOf(file)
}
