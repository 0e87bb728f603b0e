package manifest

import (
	"fmt"
	"slices"
	"strings"

	"sigs.k8s.io/structured-merge-diff/v6/fieldpath"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

const (
	argoTrackingAnnotation = "argocd.argoproj.io/tracking-id"
	readOnlyOwner          = "its manifest (" + v1alpha1.ReadOnlyAnnotation + ")"
)

type trackingLabel struct{ label, owner string }

// trackingLabels leave out app.kubernetes.io/instance: Argo CD before 3.0 used it, but so does every Helm chart.
var trackingLabels = []trackingLabel{
	{"argocd.argoproj.io/instance", "Argo CD application "},
	{"kustomize.toolkit.fluxcd.io/name", "Flux Kustomization "},
	{"helm.toolkit.fluxcd.io/name", "Flux HelmRelease "},
}

// IsToolMark reports whether a label or annotation is one that a GitOps tool or Helm puts on what it applies.
func IsToolMark(key string) bool {
	return key == argoTrackingAnnotation || strings.HasPrefix(key, "meta.helm.sh/") || strings.HasSuffix(key, ".toolkit.fluxcd.io/namespace") ||
		slices.ContainsFunc(trackingLabels, func(mark trackingLabel) bool { return mark.label == key })
}

// declaredBy names the tool that manages an object, if any.
func declaredBy(kind graph.Kind, object metav1.Object) string {
	if id := object.GetAnnotations()[argoTrackingAnnotation]; id != "" {
		app, target, wellFormed := strings.Cut(id, ":")
		// Argo CD ignores a mark that was copied from another object.
		if !wellFormed || target == fmt.Sprintf("%s/%s:%s/%s", v1alpha1.GroupVersion.Group, kind, object.GetNamespace(), object.GetName()) {
			return "Argo CD application " + usertext.Quote(app)
		}
	}
	for _, mark := range trackingLabels {
		if name := object.GetLabels()[mark.label]; name != "" {
			return mark.owner + usertext.Quote(name)
		}
	}
	if object.GetAnnotations()[v1alpha1.ReadOnlyAnnotation] == "true" {
		return readOnlyOwner
	}
	return ""
}

// markPaths are where the marks stand, in the order in which declaredBy looks.
var markPaths = func() []fieldpath.Path {
	paths := []fieldpath.Path{annotationPath(argoTrackingAnnotation)}
	for _, mark := range trackingLabels {
		paths = append(paths, labelPath(mark.label))
	}
	return append(paths, annotationPath(v1alpha1.ReadOnlyAnnotation))
}()

var readOnlyRank = len(markPaths) - 1

func labelPath(key string) fieldpath.Path { return fieldpath.MakePathOrDie("metadata", "labels", key) }

// NeedsWriters reports whether Record looks at who has written which field of an object, or at the size of its annotations.
func NeedsWriters(object metav1.Object) bool {
	if _, kept := object.GetAnnotations()[v1alpha1.CustodyAnnotation]; kept {
		return true
	}
	switch object.(type) {
	case *v1alpha1.Permission:
		return declaredBy(graph.KindPermission, object) != ""
	case *v1alpha1.PermissionUser:
		return declaredBy(graph.KindUser, object) != ""
	case *v1alpha1.PermissionModule, *v1alpha1.PermissionRule:
		return true
	default:
		return false
	}
}

// Prunable returns the objects that a sync deletes when their manifests are gone. A tool prunes only what has its own
// mark, so those with the read-only annotation alone count only where no tool is at work, and only if they were applied.
func Prunable(objects map[graph.Ref]Object) ([]graph.Ref, error) {
	var byTool, byHand []graph.Ref
	var toolAtWork bool
	for ref, object := range objects {
		switch declaredBy(ref.Kind, object) {
		case "":
		case readOnlyOwner:
			writers, err := writersOf(object)
			if err != nil {
				return nil, err
			}
			if slices.ContainsFunc(writers, func(w writer) bool { return w.bringsManifest(ref.Kind) }) {
				byHand = append(byHand, ref)
			}
		default:
			if toolAtWork = true; !OptsOutOfPruning(object) {
				byTool = append(byTool, ref)
			}
		}
	}
	if toolAtWork {
		return byTool, nil
	}
	return byHand, nil
}

// OptsOutOfPruning reports whether an object tells Argo CD or Flux to leave it when its manifest is gone.
func OptsOutOfPruning(object Object) bool {
	const flux = "kustomize.toolkit.fluxcd.io/prune"
	annotations := object.GetAnnotations()
	return strings.Contains(annotations["argocd.argoproj.io/sync-options"], "Prune=false") || annotations[flux] == "disabled" || object.GetLabels()[flux] == "disabled"
}
