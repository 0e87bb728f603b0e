package manifest

import (
	"encoding/json"
	"maps"
	"slices"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/structured-merge-diff/v6/fieldpath"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ownership"
)

// Sealed is ObjectOf for an object that is to be stored with a new audit.
func Sealed(record graph.Record) (Object, error) {
	if graph.AuditOf(record) == nil {
		return ObjectOf(record)
	}
	object, err := ObjectOf(graph.WithCustody(record, func(c *graph.Custody) { c.Edited = graph.Edited{} }))
	if err == nil {
		*booksOf(object).seal = string(graph.SealOf(record))
	}
	return object, err
}

// Revise returns two objects whose difference is what a change is to write to the one that was read.
// What the change leaves alone, a default included, is the same in both.
func Revise(read Object, change graph.Change) (before, after Object, err error) {
	if before, err = ObjectOf(change.Old); err != nil {
		return nil, nil, err
	}
	encode := ObjectOf
	if !change.KeepsAudit() {
		encode = Sealed
		*booksOf(before).audit, *booksOf(before).seal = *booksOf(read).audit, *booksOf(read).seal
	}
	if after, err = encode(change.New); err != nil {
		return nil, nil, err
	}
	*booksOf(after).id = *booksOf(before).id // a borrowed one is in the custody

	m, _ := change.Old.(*graph.Module)
	annotations := maps.Clone(read.GetAnnotations())
	for _, key := range operatorAnnotations(m != nil && m.AppliedAside) {
		delete(annotations, key)
	}
	// With an annotation on both sides, removing our last one does not remove those that the cache has dropped.
	const anchor = "not a legal key"
	before.SetAnnotations(merged(read.GetAnnotations(), map[string]string{anchor: ""}))
	after.SetAnnotations(merged(annotations, after.GetAnnotations(), map[string]string{anchor: ""}))

	was, is := change.Old.Stored().Custody(), change.New.Stored().Custody()
	switch {
	case was.Pending != nil && is.Pending == nil && is.Applier != "" && ownership.Mark(change.Old) != "":
		err = handOver(read, after, change.New, is.Applier, was.Pending.HandEdits)
	case was.Adopted && !is.Adopted:
		err = editLastApplied(after, (*lastApplied).unmark)
	}
	return before, after, err
}

func merged(all ...map[string]string) map[string]string {
	result := map[string]string{}
	for _, entries := range all {
		maps.Copy(result, entries)
	}
	return result
}

func editLastApplied(object Object, edit func(*lastApplied)) error {
	last, err := lastAppliedOf(object)
	if last == nil {
		return err
	}
	edit(last)
	encoded, err := json.Marshal(last)
	object.GetAnnotations()[corev1.LastAppliedConfigAnnotation] = string(encoded)
	return err
}

// handOver makes an applier the only owner of what a manifest decides, the fields that were edited by hand included.
func handOver(read, after Object, record graph.Record, name string, handEdits []graph.Field) error {
	if name != clientSide {
		delete(after.GetAnnotations(), corev1.LastAppliedConfigAnnotation)
	} else if len(handEdits) > 0 {
		if err := editLastApplied(after, func(l *lastApplied) { l.claim(handEdits) }); err != nil {
			return err
		}
	}
	applier := writer{name: name}
	decided, _ := ownership.Decided(record)
	entries := slices.Clone(read.GetManagedFields())
	for i, entry := range entries {
		w, err := writerOf(entry)
		if err != nil {
			return err
		}
		fields := w.fields.Difference(applier.claims(w, record.Kind(), decided))
		if w.applies && w.name == name && entry.Subresource == "" {
			for _, field := range handEdits {
				fields = fields.Union(fieldpath.NewSet(specPath(field)))
			}
		}
		if fields.Equals(w.fields) {
			continue
		}
		encoded, err := fields.ToJSON()
		if err != nil {
			return err
		}
		entries[i].FieldsV1 = metav1.NewFieldsV1(string(encoded))
	}
	after.SetManagedFields(entries)
	return nil
}
