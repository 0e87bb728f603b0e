package manifest

import (
	"encoding/json"
	"maps"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/structured-merge-diff/v6/fieldpath"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
)

// members is a JSON object that is taken apart no further than need be.
type members map[string]json.RawMessage

// lastApplied is the manifest that a client-side apply leaves in an annotation. The next one deletes what this has and it lacks.
type lastApplied struct {
	APIVersion string   `json:"apiVersion"`
	Kind       string   `json:"kind"`
	Metadata   Metadata `json:"metadata"`
	Spec       members  `json:"spec,omitempty"`
}

func lastAppliedOf(object Object) (*lastApplied, error) {
	if object.GetAnnotations()[corev1.LastAppliedConfigAnnotation] == "" {
		return nil, nil
	}
	return annotation[lastApplied](object, corev1.LastAppliedConfigAnnotation)
}

func (l *lastApplied) fields() *fieldpath.Set {
	fields := fieldpath.NewSet()
	for key := range l.Spec {
		fields.Insert(specPath(graph.Field(key)))
	}
	for key := range l.Metadata.Annotations {
		fields.Insert(annotationPath(key))
	}
	for key := range l.Metadata.Labels {
		fields.Insert(labelPath(key))
	}
	return fields
}

// claim makes the next apply delete these fields unless it states them.
func (l *lastApplied) claim(fields []graph.Field) {
	if l.Spec == nil {
		l.Spec = members{}
	}
	for _, field := range fields {
		l.Spec[string(field)] = json.RawMessage("null")
	}
}

// unmark keeps a mark that is later added alone from passing for a sync of this manifest.
func (l *lastApplied) unmark() {
	isMark := func(key, _ string) bool { return IsToolMark(key) || key == v1alpha1.ReadOnlyAnnotation }
	maps.DeleteFunc(l.Metadata.Annotations, isMark)
	maps.DeleteFunc(l.Metadata.Labels, isMark)
}
