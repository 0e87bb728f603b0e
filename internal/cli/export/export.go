// Package export turns a tenant into manifests that stay the same for as long as the tenant does.
package export

import (
	"cmp"
	"context"
	"maps"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/cli/people"
	"github.com/folioperms/folio-perms/internal/cli/sandbox"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/naming"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/service"
)

// Options say what to export.
type Options struct {
	// All adds modules, their permissions and every record's audit, which makes a backup.
	All bool
	// SkipEmptyUsers leaves out users who are granted nothing.
	SkipEmptyUsers bool
	// SetsOnly leaves out users, and the ids of the sets, which another tenant may have under other ones.
	SetsOnly bool
}

// Result is an export.
type Result struct {
	// Documents are in the order in which they are best applied, and have no namespace.
	Documents []manifest.Document
	// Duplicates have no effect and are left out: applied anew, one of them might be the older.
	Duplicates []graph.Ref
	// Unfinished is true if the documents show the outcome of a change that has only begun.
	Unfinished bool
}

// Tenant exports a graph. objects are those that its records came from.
func Tenant(ctx context.Context, g *graph.Graph, objects map[graph.Ref]manifest.Object, options Options) (_ Result, err error) {
	result := Result{Documents: []manifest.Document{}, Unfinished: len(g.Marked()) > 0}
	if result.Unfinished {
		if g, err = finished(ctx, g); err != nil {
			return Result{}, err
		}
	}
	for _, kind := range graph.AllKinds {
		for _, record := range g.Records(kind) {
			if !options.keeps(record) {
				continue
			}
			if g.Eclipser(record) != nil {
				if options.All || !ownership.IsDisplaced(record) {
					result.Duplicates = append(result.Duplicates, graph.RefOf(record))
				}
				continue
			}
			document, err := options.document(ownership.Exported(g, record), cmp.Or(objects[graph.RefOf(record)], manifest.New(kind)))
			if err != nil {
				return Result{}, err
			}
			result.Documents = append(result.Documents, document)
		}
	}
	return result, nil
}

// finished returns the tenant as its unfinished changes will leave it. One that is held up must not stop the backups,
// and its marker cannot be restored: the operator would act on it before the rest had arrived.
func finished(ctx context.Context, g *graph.Graph) (*graph.Graph, error) {
	if err := service.CheckNotPurging(g); err != nil {
		return nil, err
	}
	box := sandbox.New(g.Clone())
	return box.Graph, box.Service.Settle(ctx, box.Call.Tenant)
}

func (o Options) keeps(record graph.Record) bool {
	switch r := record.(type) {
	case *graph.User:
		return !o.SetsOnly && (!o.SkipEmptyUsers || len(graph.Named(r)) > 0)
	case *graph.Rule:
		return !o.SetsOnly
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
		if o.SetsOnly {
			object.Spec.ID = ""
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

// Comments returns what the UUIDs in documents of a tenant stand for. lookUp finds the users.
func Comments(g *graph.Graph, documents []manifest.Document, lookUp func(userIDs ...string) (people.People, error)) (map[string]string, error) {
	var userIDs []string
	for _, d := range documents {
		if u, ok := g.Record(graph.Ref{Kind: graph.Kind(d.Kind), ObjectName: d.Metadata.Name}).(*graph.User); ok {
			userIDs = append(userIDs, u.UserID)
		}
	}
	known, err := lookUp(userIDs...)
	comments := naming.Of(g.Nodes()).Titles(graph.Names(g.Nodes()))
	for userID, person := range known {
		comments[userID] = cmp.Or(person.Username, person.Name)
	}
	return comments, err
}
