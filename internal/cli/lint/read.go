package lint

import (
	"context"
	"encoding/json"
	"errors"
	"path/filepath"
	"strings"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	utiljson "k8s.io/apimachinery/pkg/util/json"
	"k8s.io/apimachinery/pkg/util/validation/field"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Manifest is a document that the API server would accept.
type Manifest struct {
	input.Document
	Tenant tenant.ID
	Record graph.Record
	Object manifest.Object

	content *unstructured.Unstructured
}

// Options say which tenant a manifest belongs to.
type Options struct {
	Prefix tenant.Prefix
	// Tenant is that of manifests with no namespace.
	Tenant tenant.ID
	// Base, if set, is what the manifests are applied to. What is wrong there already is not reported.
	Base *graph.Graph
}

// IsForeign reports whether a document is something else that lives beside our manifests, such as an Application.
func IsForeign(d input.Document) bool {
	if strings.HasPrefix(strings.ToLower(filepath.Base(d.File)), "kustomization.") {
		return true
	}
	// One of our kinds in no group, or in one that looks like ours, is a slip.
	group, _, grouped := strings.Cut(d.APIVersion, "/")
	slip := hasOurKind(d) && (!grouped || strings.Contains(group, "folio") || strings.Contains(group, "perms"))
	return d.APIVersion != "" && d.Kind != "" && !strings.HasPrefix(d.APIVersion, v1alpha1.GroupVersion.Group) && !slip
}

// Read checks documents, of which none may be foreign, against the CRDs. It returns those that pass, and errors for the others.
func Read(ctx context.Context, documents []input.Document, options Options) ([]Manifest, Findings, error) {
	validators, err := newValidators()
	if err != nil {
		return nil, nil, err
	}
	var manifests []Manifest
	var findings Findings
	for _, d := range documents {
		v, known := validators[graph.Kind(d.Kind)]
		switch {
		case d.Kind == "":
			findings.add(Error, d.Position, `the document has no kind; "folio-perms convert" turns a module's own files into a manifest`)
		case !known:
			findings.add(Error, d.At("kind"), "kind %s is none of Permission, PermissionUser, PermissionModule and PermissionRule", usertext.Quote(d.Kind))
		case d.APIVersion != v1alpha1.GroupVersion.String():
			findings.add(Error, d.At("apiVersion"), "apiVersion must be %s, not %s", v1alpha1.GroupVersion, usertext.Quote(d.APIVersion))
		default:
			if m, ok := options.read(ctx, v, d, &findings); ok {
				manifests = append(manifests, m)
			}
		}
	}
	return manifests, findings, nil
}

func (o Options) read(ctx context.Context, v validator, d input.Document, findings *Findings) (Manifest, bool) {
	content := &unstructured.Unstructured{}
	if err := utiljson.Unmarshal(d.JSON, &content.Object); err != nil {
		findings.add(Error, d.Position, "%s", err)
		return Manifest{}, false
	}
	problems := v.check(ctx, content, o.Prefix.Namespace(o.Tenant))
	for _, problem := range problems {
		findings.add(Error, d.At(problem.Field), "%s", describe(problem))
	}
	if len(problems) > 0 {
		return Manifest{}, false
	}
	m, ok := Manifest{Document: d, content: content}, false
	if m.Tenant, ok = o.Prefix.Tenant(content.GetNamespace()); !ok {
		findings.add(Error, d.At("metadata.namespace"), "namespace %s is no tenant's, so the object would have no effect: tenant %s is %s",
			content.GetNamespace(), o.Tenant, o.Prefix.Namespace(o.Tenant))
		return Manifest{}, false
	}
	var err error
	if m.Record, m.Object, err = recordOf(m.Tenant, content); errors.Is(err, errTooLarge) {
		findings.add(Error, d.Position, "%s", err)
	} else if err != nil {
		findings.add(Error, d.At("metadata.annotations"), "%s", err)
	}
	return m, err == nil
}

// maxObject is etcd's default limit on a request, less room for what the API server adds.
const maxObject = 1536<<10 - 2<<10

var errTooLarge = errors.New("the object is past the size limit of a stored one, about 1.5 MiB")

func recordOf(id tenant.ID, content *unstructured.Unstructured) (graph.Record, manifest.Object, error) {
	stored, err := json.Marshal(content.Object)
	if err != nil {
		return nil, nil, err
	} else if len(stored) > maxObject {
		return nil, nil, errTooLarge
	}
	object := manifest.New(graph.Kind(content.GetKind()))
	if err := utiljson.Unmarshal(stored, object); err != nil {
		return nil, nil, err
	}
	record, err := manifest.Record(id, object)
	return record, object, err
}

func describe(problem *field.Error) string {
	if problem.Type == field.ErrorTypeForbidden {
		return usertext.Printable(problem.Field) + ": " + problem.Detail
	}
	return usertext.Printable(usertext.Cut(problem.Error(), 1000))
}
