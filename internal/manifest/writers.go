package manifest

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/structured-merge-diff/v6/fieldpath"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ownership"
)

// The API server keeps a field that a manifest drops for as long as any other writer owns it, and kubectl keeps one
// that its last manifest lacked too. So the operator finds the writer whose manifest a declared object follows, drops
// what that lacks, and hands it every other field. From then on each apply makes the spec what it says, unaided.

const (
	// FieldManager is how the API server knows us.
	FieldManager = "folio-perms"
	// untracked owns what an object had before its writers were tracked.
	untracked = "before-first-apply"
	// clientSide stands for the manifest in kubectl's annotation, whoever applied it.
	clientSide = "client-side apply"
)

// writer is a field manager, and what it has set.
type writer struct {
	name    string
	applies bool
	at      time.Time
	fields  *fieldpath.Set
}

func specPath(field graph.Field) fieldpath.Path {
	return fieldpath.MakePathOrDie("spec", string(field))
}

func annotationPath(key string) fieldpath.Path {
	return fieldpath.MakePathOrDie("metadata", "annotations", key)
}

func (w writer) has(path fieldpath.Path) bool {
	within := w.fields
	for _, part := range path {
		within = within.WithPrefix(part)
	}
	return w.fields.Has(path) || !within.Empty()
}

func (w writer) states(field graph.Field) bool { return w.has(specPath(field)) }

// markRank is the place in markPaths of the first mark that the writer has set, or their number.
func (w writer) markRank() int {
	if at := slices.IndexFunc(markPaths, w.has); at >= 0 {
		return at
	}
	return len(markPaths)
}

func (w writer) marks() bool { return w.markRank() < len(markPaths) }

// bringsManifest tells a manifest from an apply of labels or annotations alone. A Permission's needs no spec,
// but a server-side apply of nothing but the read-only mark is taken for that mark alone.
func (w writer) bringsManifest(kind graph.Kind) bool {
	return w.applies && (w.has(fieldpath.MakePathOrDie("spec")) || kind == graph.KindPermission && w.marks() && (w.name == clientSide || w.markRank() < readOnlyRank))
}

func writerOf(entry metav1.ManagedFieldsEntry) (writer, error) {
	w := writer{name: entry.Manager, applies: entry.Operation == metav1.ManagedFieldsOperationApply, fields: fieldpath.NewSet()}
	if entry.Time != nil {
		w.at = entry.Time.Time
	}
	if entry.FieldsV1 == nil || entry.Subresource != "" {
		return w, nil
	}
	if err := w.fields.FromJSON(entry.FieldsV1.GetRawReader()); err != nil {
		return w, fmt.Errorf("the managed fields of %s: %w", entry.Manager, err)
	}
	return w, nil
}

func writersOf(object Object) (writers []writer, _ error) {
	for _, entry := range object.GetManagedFields() {
		w, err := writerOf(entry)
		if err != nil {
			return nil, err
		}
		writers = append(writers, w)
	}
	last, err := lastAppliedOf(object)
	if last == nil {
		return writers, err
	}
	applier := writer{name: clientSide, applies: true, fields: last.fields()}
	for _, w := range writers {
		if w.has(annotationPath(corev1.LastAppliedConfigAnnotation)) {
			applier.at = w.at
		}
	}
	return append(writers, applier), nil
}

// applierOf returns the writer whose manifest the object follows, and whether that has been synced since the custody was stored.
func applierOf(kind graph.Kind, writers []writer, custody graph.Custody) (_ *writer, synced bool) {
	appliers := slices.DeleteFunc(slices.Clone(writers), func(w writer) bool { return !w.bringsManifest(kind) })
	if slices.ContainsFunc(appliers, writer.marks) {
		appliers = slices.DeleteFunc(appliers, func(w writer) bool { return !w.marks() })
	}
	// Earlier appliers have been stripped of their fields, so one that has any is a newcomer.
	newcomers := slices.DeleteFunc(slices.Clone(appliers), func(w writer) bool { return w.name == custody.Applier })
	switch {
	case len(appliers) == 0:
		return nil, false
	case len(newcomers) == 0:
		return &appliers[0], !custody.Synced && appliers[0].marks()
	}
	latest := slices.MinFunc(newcomers, func(a, b writer) int { return cmp.Or(b.at.Compare(a.at), a.markRank()-b.markRank()) })
	// A mark that is added alone declares the spec as it stands, whatever was applied before.
	return &latest, custody.Adopted || latest.marks() || slices.ContainsFunc(writers, func(w writer) bool {
		return w.marks() && (w.name == untracked || w.at.Before(latest.at))
	})
}

// editedSince reports whether someone set a field by hand after a manifest was applied.
func editedSince(applier *writer, writers []writer, field graph.Field) bool {
	return !applier.at.IsZero() && slices.ContainsFunc(writers, func(w writer) bool {
		return w.name != FieldManager && w.name != untracked && w.at.After(applier.at) && w.states(field)
	})
}

// checkWriters notes what keeps a declared object from meaning just what its manifest says.
func (k *keeper) checkWriters(record graph.Record, object Object) error {
	if ownership.Mark(record) == "" {
		return nil
	}
	writers, err := writersOf(object)
	if err != nil {
		return err
	}
	applier, synced := applierOf(record.Kind(), writers, k.Custody)
	if applier == nil {
		if k.Applier != "" {
			k.pend().Applier = ""
		}
		return nil
	}
	decided, set := ownership.Decided(record)
	if synced || applier.name != k.Applier || slices.ContainsFunc(writers, func(w writer) bool { return !applier.claims(w, record.Kind(), decided).Empty() }) {
		k.pend().Applier, k.pend().Synced = applier.name, synced
	}
	for _, field := range set {
		switch {
		case applier.states(field):
		case synced && !editedSince(applier, writers, field):
			k.pend().Leftovers = append(k.pend().Leftovers, field)
		default:
			k.pend().HandEdits = append(k.pend().HandEdits, field)
		}
	}
	if m, ok := record.(*graph.Module); ok && !m.AppliedAside && m.Applied.Fingerprint != "" && applier.has(annotationPath(v1alpha1.AppliedAnnotation)) {
		m.AppliedAside = true
		k.pend()
	}
	return nil
}

// claims returns what an applier must take from another writer to decide the spec alone.
func (w writer) claims(other writer, kind graph.Kind, decided []graph.Field) *fieldpath.Set {
	claimed := fieldpath.NewSet()
	switch {
	case other.applies && other.name == w.name:
	case other.bringsManifest(kind):
		claimed = fieldpath.NewSet(append(slices.Clip(markPaths), fieldpath.MakePathOrDie("spec"))...)
	case w.name != clientSide: // a client-side apply deletes a field whoever owns it
		for _, field := range decided {
			claimed.Insert(specPath(field))
		}
	}
	return other.fields.Difference(other.fields.RecursiveDifference(claimed))
}

// Outlasts reports whether a field of a stored spec stays there when the next manifest leaves it out.
func Outlasts(object Object, field graph.Field) (bool, error) {
	writers, err := writersOf(object)
	writers = slices.DeleteFunc(writers, func(w writer) bool { return !w.states(field) })
	deletes := slices.ContainsFunc(writers, func(w writer) bool { return w.name == clientSide }) || len(writers) == 1 && writers[0].applies
	return !deletes, err
}

var listFields = regexp.MustCompile(`"f:(permissions|temporary|subPermissions)"`)

// LastWriter returns the tool that has last written an object, unless that is unknown or we are.
// Within one second, it takes the one that owns a list of names.
func LastWriter(object metav1.Object) (name string) {
	var latest time.Time
	var ofList bool
	for _, entry := range object.GetManagedFields() {
		if entry.Manager == untracked || entry.Subresource != "" {
			continue
		}
		at, owns := cmp.Or(entry.Time, &metav1.Time{}).Time, entry.FieldsV1 != nil && listFields.MatchString(entry.FieldsV1.GetRawString())
		if name == "" || at.After(latest) || at.Equal(latest) && (owns && !ofList || owns == ofList && name == FieldManager) {
			name, latest, ofList = entry.Manager, at, owns
		}
	}
	if name == FieldManager {
		return ""
	}
	return name
}
