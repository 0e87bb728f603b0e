package kube

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	authorizationv1 "k8s.io/api/authorization/v1"
	corev1 "k8s.io/api/core/v1"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/config"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func (t *Tenant) namespace() *corev1.Namespace {
	return &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{Name: t.Namespace()}}
}

// Move returns how far the tenant's move has come. A tenant that does not exist has none.
func (t *Tenant) Move(ctx context.Context) (tenant.Move, error) {
	namespace := t.namespace()
	if err := t.client.Get(ctx, client.ObjectKeyFromObject(namespace), namespace); err != nil {
		return tenant.Move{}, client.IgnoreNotFound(err)
	}
	return manifest.MoveOf(namespace)
}

// SetMove marks the tenant's namespace.
func (t *Tenant) SetMove(ctx context.Context, move tenant.Move) error {
	value, err := json.Marshal(move)
	if err != nil {
		return err
	}
	patch, err := json.Marshal(struct {
		Metadata metav1.ObjectMeta `json:"metadata"`
	}{metav1.ObjectMeta{Annotations: map[string]string{v1alpha1.CutoverAnnotation: string(value)}}})
	if err != nil {
		return err
	}
	return t.client.Patch(ctx, t.namespace(), client.RawPatch(types.MergePatchType, patch))
}

// MissingRights returns what a cut-over needs and the kubeconfig's user may not do, such as "patch namespaces".
func (t *Tenant) MissingRights(ctx context.Context) (missing []string, _ error) {
	name := t.Namespace()
	var needed []authorizationv1.ResourceAttributes
	need := func(attributes authorizationv1.ResourceAttributes, verbs ...string) {
		for _, attributes.Verb = range verbs {
			needed = append(needed, attributes)
		}
	}
	need(authorizationv1.ResourceAttributes{Resource: "namespaces", Name: name, Namespace: name}, "get", "patch")
	if t.CheckExists(ctx) != nil {
		need(authorizationv1.ResourceAttributes{Resource: "namespaces"}, "create")
	}
	need(authorizationv1.ResourceAttributes{Resource: "configmaps", Namespace: name}, "list", "create", "delete")
	for _, kind := range graph.Kinds {
		need(authorizationv1.ResourceAttributes{Group: v1alpha1.GroupVersion.Group, Resource: resourceOf(kind), Namespace: name}, "list", "create", "patch", "delete")
	}
	if setting, err := t.Setting(ctx); err != nil {
		return nil, err
	} else if setting != (pack.Setting{}) {
		need(authorizationv1.ResourceAttributes{Group: v1alpha1.GroupVersion.Group, Resource: resourceOf(manifest.KindPack), Namespace: name}, "get", "list", "create", "update")
		for _, kind := range pack.Kinds {
			need(authorizationv1.ResourceAttributes{Group: v1alpha1.GroupVersion.Group, Resource: resourceOf(kind), Namespace: name}, "get")
		}
	}
	for _, attributes := range needed {
		review := &authorizationv1.SelfSubjectAccessReview{Spec: authorizationv1.SelfSubjectAccessReviewSpec{ResourceAttributes: &attributes}}
		if err := t.client.Create(ctx, review); err != nil {
			return nil, fmt.Errorf("asking the cluster for our rights: %w", err)
		}
		if !review.Status.Allowed {
			missing = append(missing, attributes.Verb+" "+attributes.Resource)
		}
	}
	return missing, nil
}

// CheckCRDs refuses CRDs that lack fields of this release's. A user who may not read CRDs passes.
func (t *Tenant) CheckCRDs(ctx context.Context) error {
	crds, err := config.CRDs()
	if err != nil {
		return err
	}
	fields := func(crd *apiextensionsv1.CustomResourceDefinition) []string {
		return slices.Sorted(maps.Keys(crd.Spec.Versions[0].Schema.OpenAPIV3Schema.Properties["spec"].Properties))
	}
	for _, wanted := range crds {
		var stored apiextensionsv1.CustomResourceDefinition
		if err := t.client.Get(ctx, client.ObjectKeyFromObject(&wanted), &stored); apierrors.IsForbidden(err) {
			return nil
		} else if apierrors.IsNotFound(err) {
			return fmt.Errorf("the cluster lacks the CRD %s: upgrade the operator to this release", wanted.Name)
		} else if err != nil {
			return err
		}
		if lacking := namelist.Without(fields(&wanted), fields(&stored)); len(lacking) > 0 {
			return fmt.Errorf("the CRD %s lacks the fields %s: upgrade the operator to this release", wanted.Name, usertext.Sample(lacking))
		}
	}
	return nil
}
