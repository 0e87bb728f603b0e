// Package export turns a tenant into manifests that stay the same for as long as the tenant does.
package export

import (
	"errors"
	"maps"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/ownership"
)

// Options say what to export.
type Options struct {
	// All adds modules, their permissions and every record's audit, which makes a backup.
	All bool
	// SkipEmptyUsers leaves out users who are granted nothing.
	SkipEmptyUsers bool
}

// Result is an export.
type Result struct {
	// Documents are in the order in which they are best applied, and have no namespace.
	Documents []manifest.Document
	// Duplicates have no effect and are left out: applied anew, one of them might be the older.
	Duplicates []graph.Ref
}

// Tenant exports a graph. objects are those that its records came from.
func Tenant(g *graph.Graph, objects map[graph.Ref]manifest.Object, options Options) (Result, error) {
	if len(g.Marked()) > 0 {
		return Result{}, errors.New("a module install, a delete or a purge is under way: export when it is done")
	}
	result := Result{Documents: []manifest.Document{}}
	for _, kind := range graph.Kinds {
		for _, record := range g.Records(kind) {
			if !options.keeps(record) {
				continue
			}
			if g.Eclipser(record) != nil {
				if !ownership.IsDisplaced(record) {
					result.Duplicates = append(result.Duplicates, graph.RefOf(record))
				}
				continue
			}
			document, err := options.document(ownership.Exported(g, record), objects[graph.RefOf(record)])
			if err != nil {
				return Result{}, err
			}
			result.Documents = append(result.Documents, document)
		}
	}
	return result, nil
}

func (o Options) keeps(record graph.Record) bool {
	switch r := record.(type) {
	case *graph.User:
		return !o.SkipEmptyUsers || len(r.Permissions) > 0
	case *graph.Permission:
		return o.All || !r.FromModule()
	default:
		return o.All
	}
}

func (o Options) document(record graph.Record, stored metav1.Object) (manifest.Document, error) {
	portable := graph.WithCustody(record, func(c *graph.Custody) { *c = graph.Custody{} })
	if m, ok := portable.(*graph.Module); ok {
		m.AppliedAside = false
	}
	object, err := manifest.ObjectOf(portable)
	if err != nil {
		return manifest.Document{}, err
	}
	switch object := object.(type) {
	case *v1alpha1.Permission:
		if object.Spec.PermissionName == object.Name {
			object.Spec.PermissionName = ""
		}
		if !o.All {
			object.Spec.Audit = nil
		}
	case *v1alpha1.PermissionUser:
		if !o.All {
			object.Spec.Audit = nil
		}
	}
	annotations := withoutToolMarks(stored.GetAnnotations())
	maps.DeleteFunc(annotations, func(key, _ string) bool {
		return manifest.IsOperators(key) || key == corev1.LastAppliedConfigAnnotation
	})
	maps.Copy(annotations, object.GetAnnotations())
	// A declared holder holds renamed names by implication, so a backup must bring it back as declared.
	if o.All && ownership.Mark(record) != "" {
		annotations[v1alpha1.ReadOnlyAnnotation] = "true"
	}
	object.SetAnnotations(annotations)
	object.SetLabels(withoutToolMarks(stored.GetLabels()))
	return manifest.DocumentOf(object)
}

func withoutToolMarks(marks map[string]string) map[string]string {
	kept := map[string]string{}
	maps.Copy(kept, marks)
	maps.DeleteFunc(kept, func(key, _ string) bool { return manifest.IsToolMark(key) })
	return kept
}
