package lint

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/cli/input"
)

// source is a file, and what kustomizations say of it.
type source struct {
	input.File
	// absolute is the same by whatever path the file was reached.
	absolute string
	// namespace, unless it is empty, takes the place of the manifests' own.
	namespace string
	// leftOutBy names the kustomization that has the file in its folder but does not list it.
	leftOutBy string
}

func sourceOf(file input.File) (source, error) {
	absolute, err := filepath.Abs(file.Name)
	return source{File: file, absolute: absolute}, err
}

// use is one way in which a file is applied. Overlays may apply it to several namespaces.
type use struct{ absolute, namespace string }

func (s source) use() use { return use{s.absolute, s.namespace} }

// sourcesOf returns what the kustomizations in the paths list, and then all other files, each use once.
func sourcesOf(reader *input.Reader, paths []string) ([]source, error) {
	var loose []source
	var outermost []kustomization
	for _, path := range paths {
		files, err := reader.Files([]string{path})
		if err != nil {
			return nil, err
		}
		others, found, err := separateKustomizations(files)
		if err != nil {
			return nil, err
		}
		loose, outermost = append(loose, others...), append(outermost, found...)
	}
	listed, err := follow(reader, outermost)
	if err != nil {
		return nil, err
	}
	var sources []source
	uses, places := map[use]bool{}, map[string]int{}
	for _, s := range listed {
		if !uses[s.use()] {
			uses[s.use()], places[s.absolute] = true, len(sources)
			sources = append(sources, s)
		}
	}
	for _, s := range loose {
		if i, seen := places[s.absolute]; !seen {
			places[s.absolute] = len(sources)
			sources = append(sources, s)
		} else if sources[i].Found && (!s.Found || s.leftOutBy == "") {
			sources[i] = s // asked for more directly than before
		}
	}
	return sources, nil
}

// separateKustomizations returns the kustomizations that lie below no other, and the files that are no kustomizations.
func separateKustomizations(files []input.File) (others []source, outermost []kustomization, _ error) {
	var all []kustomization
	for _, file := range files {
		s, err := sourceOf(file)
		if err != nil {
			return nil, nil, err
		}
		if file.Found && isKustomizationName(file.Name) {
			// A malformed one is reported with the other files.
			if k, ok, err := readKustomization(s); err != nil && input.AsError(err) == nil {
				return nil, nil, err
			} else if ok {
				all = append(all, k)
				continue
			}
		}
		others = append(others, s)
	}
	for _, k := range all {
		if !slices.ContainsFunc(all, func(outer kustomization) bool { return outer.covers(filepath.Dir(k.absolute)) }) {
			outermost = append(outermost, k)
		}
	}
	for i, s := range others {
		if by := slices.IndexFunc(outermost, func(k kustomization) bool { return k.covers(s.absolute) }); by >= 0 {
			others[i].leftOutBy = outermost[by].Name
		}
	}
	return others, outermost, nil
}

// covers reports whether an absolute path lies below the kustomization's folder.
func (k kustomization) covers(path string) bool {
	return strings.HasPrefix(path, filepath.Dir(k.absolute)+string(filepath.Separator))
}
