package manifest

import (
	"fmt"
	"slices"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

const argoTrackingAnnotation = "argocd.argoproj.io/tracking-id"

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
		return "its manifest (" + v1alpha1.ReadOnlyAnnotation + ")"
	}
	return ""
}
