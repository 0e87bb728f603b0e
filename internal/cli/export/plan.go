package export

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/namelist"
)

// plan is all that an export will do to a folder, so that a refusal comes before any change.
type plan struct {
	Outcome
	folder        Folder
	before, after ledger
	writes        []input.File
	// stems are those of the exported objects.
	stems namelist.Set
}

func (f Folder) plan(documents []manifest.Document) (*plan, error) {
	names, err := f.names()
	if err != nil {
		return nil, err
	}
	p := &plan{folder: f, after: ledger{f.Namespace, map[string]string{}}, stems: namelist.Set{}}
	if p.before, err = f.origin(names); err != nil {
		return nil, err
	}
	taken := namelist.Set{}
	for _, document := range documents {
		stem := stemOf(document.Kind, document.Metadata.Name)
		name := stem + "." + f.Ending
		content, err := f.Encode(document)
		if err == nil {
			err = p.place(name, content)
		}
		if err != nil {
			return nil, err
		}
		p.stems[stem], taken[name] = true, true
	}
	for _, name := range names {
		if !taken[name] {
			if err := p.review(name); err != nil {
				return nil, err
			}
		}
	}
	return p, nil
}

// place decides what becomes of the file of an exported object.
func (p *plan) place(name string, content []byte) error {
	path := filepath.Join(p.folder.Path, name)
	text, err := readText(path)
	written, ours := p.before.digests[name]
	switch {
	case err == nil && bytes.Equal(text, content):
	case errors.Is(err, fs.ErrNotExist), err == nil && digestOf(text) == written:
		p.writes = append(p.writes, input.File{Name: path, Content: content})
	default:
		if err := p.placeOverHandwork(path, content, ours); err != nil || !ours {
			return err
		}
	}
	p.after.digests[name] = digestOf(content)
	return nil
}

// placeOverHandwork is for a file that somebody edited after an export wrote it, or else wrote from the start.
func (p *plan) placeOverHandwork(path string, content []byte, exported bool) error {
	old, err := readOldFile(path)
	if err != nil {
		return err
	}
	if !old.suitsName(filepath.Base(path)) {
		return errors.Join(fmt.Errorf("the export would overwrite %s, which holds something other than the object of that name: move or mend it", path), old.fault)
	}
	switch same, err := old.means(content); {
	case err != nil || same:
		return err
	case exported:
		p.writes = append(p.writes, input.File{Name: path, Content: content})
		p.warn("replaced %s, which had been edited since it was exported", path)
	default:
		p.warn("kept %s in place of the tenant's version, since no export is known to have written it; delete it to have that exported", path)
	}
	return nil
}

// review decides what becomes of a file that is not one of this export's.
func (p *plan) review(name string) error {
	path := filepath.Join(p.folder.Path, name)
	old, err := readOldFile(path)
	written, ours := p.before.digests[name]
	switch {
	case err != nil:
		return err
	case ours && old.digest == written:
		p.Stale = append(p.Stale, path)
		if p.folder.Prune {
			return nil
		}
	case ours:
		p.warn("kept %s, which is not part of this export, since it was edited after it was exported", path)
	case exportName.MatchString(name) || slices.ContainsFunc(old.objects, p.lacks):
		p.warn("kept %s, which is not part of this export, since no export is known to have written it", path)
	case old.fault != nil:
		p.warn("kept %s, which cannot be read: %s", path, old.fault)
	}
	if ours {
		p.after.digests[name] = written
	}
	return nil
}

// lacks reports whether an object is a user or a set that is not exported, as a leaver is not.
func (p *plan) lacks(object identity) bool {
	return isOurKind(object.Kind) && graph.Kind(object.Kind) != graph.KindModule && !p.stems[object.stem()]
}

func (p *plan) warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}
