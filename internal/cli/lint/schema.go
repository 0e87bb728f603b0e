package lint

import (
	"context"
	"fmt"
	"slices"

	"k8s.io/apiextensions-apiserver/pkg/apis/apiextensions"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/cel"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/objectmeta"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/pruning"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/validation"
	metavalidation "k8s.io/apimachinery/pkg/api/validation"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/util/validation/field"
	celconfig "k8s.io/apiserver/pkg/apis/cel"

	"github.com/folioperms/folio-perms/config"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
)

// validator checks objects of one kind with the API server's own code.
type validator struct {
	structure *schema.Structural
	values    validation.SchemaValidator
	rules     *cel.Validator
}

func newValidators() (map[graph.Kind]validator, error) {
	crds, err := config.CRDs()
	if err != nil {
		return nil, err
	}
	validators := map[graph.Kind]validator{}
	for _, crd := range crds {
		if graph.Kind(crd.Spec.Names.Kind) == manifest.KindPack { // no manifest is to state one
			continue
		}
		var v validator
		var properties apiextensions.JSONSchemaProps
		err := apiextensionsv1.Convert_v1_JSONSchemaProps_To_apiextensions_JSONSchemaProps(crd.Spec.Versions[0].Schema.OpenAPIV3Schema, &properties, nil)
		if err == nil {
			v.structure, err = schema.NewStructural(&properties)
		}
		if err == nil {
			v.values, _, err = validation.NewSchemaValidator(&properties)
		}
		if err != nil {
			return nil, fmt.Errorf("reading the schema of %s: %w", crd.Name, err)
		}
		v.rules = cel.NewValidator(v.structure, true, celconfig.PerCallLimit)
		validators[graph.Kind(crd.Spec.Names.Kind)] = v
	}
	return validators, nil
}

// check returns why the API server would refuse to create an object, and leaves it as that would store it.
func (v validator) check(ctx context.Context, object *unstructured.Unstructured, namespace string) field.ErrorList {
	content, metadata := object.Object, field.NewPath("metadata")
	meta, found, unknown, err := objectmeta.GetObjectMetaWithOptions(content, objectmeta.ObjectMetaOptions{ReturnUnknownFieldPaths: true})
	if err != nil {
		return field.ErrorList{field.TypeInvalid(metadata, field.OmitValueType{}, "names, labels and annotations must be text: put numbers and booleans in quotes")}
	} else if !found {
		meta = &metav1.ObjectMeta{}
	}
	if meta.Namespace == "" {
		meta.Namespace = namespace
	}
	problems := metavalidation.ValidateObjectMeta(meta, true, metavalidation.NameIsDNSSubdomain, metadata)

	unknown = append(unknown, pruning.PruneWithOptions(content, v.structure, true, schema.UnknownFieldPathOptions{TrackUnknownFieldPaths: true})...)
	for _, path := range unknown {
		problems = append(problems, &field.Error{Type: field.ErrorTypeForbidden, Field: path, Detail: "unknown field"})
	}
	if len(meta.ManagedFields) > 0 {
		problems = append(problems, field.Forbidden(metadata.Child("managedFields"), "a server-side apply refuses these: delete them"))
	}
	if _, isObject := content["status"].(map[string]any); !isObject && content["status"] != nil {
		problems = append(problems, field.Forbidden(field.NewPath("status"), "the operator writes it: delete it"))
	}
	delete(content, "status")
	values := validation.ValidateCustomResource(nil, content, v.values)
	// The rules take the types and sizes for granted.
	if len(values) == 0 && meta.Name != "" {
		values, _ = v.rules.Validate(ctx, nil, v.structure, content, nil, celconfig.RuntimeCELCostBudget)
	}
	if len(problems)+len(values) == 0 {
		object.SetNamespace(meta.Namespace)
	}
	return slices.Concat(problems, values)
}
