package manifest

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
)

// ObjectOf returns the object that holds a record, with nothing left to a default and no namespace.
func ObjectOf(record graph.Record) (Object, error) {
	kind := metav1.TypeMeta{APIVersion: v1alpha1.GroupVersion.String(), Kind: string(record.Kind())}
	meta := metav1.ObjectMeta{Name: record.Stored().ObjectName}
	var err error
	custody := record.Stored().Custody()
	if custody.Pending = nil; custody != (graph.Custody{}) {
		err = annotate(&meta, v1alpha1.CustodyAnnotation, &custody)
	}
	switch r := record.(type) {
	case *graph.Permission:
		err = errors.Join(err, annotate(&meta, v1alpha1.RemovingAnnotation, r.Removal))
		return &v1alpha1.Permission{TypeMeta: kind, ObjectMeta: meta, Spec: permissionSpec(r)}, err
	case *graph.User:
		return &v1alpha1.PermissionUser{TypeMeta: kind, ObjectMeta: meta, Spec: v1alpha1.PermissionUserSpec{
			UserID: r.UserID, ID: r.ID, Permissions: r.Permissions, Temporary: temporarySpec(r.Temporary()), Withheld: r.Withheld, Audit: (*v1alpha1.Audit)(r.Audit.Get()),
		}}, err
	case *graph.Rule:
		return &v1alpha1.PermissionRule{TypeMeta: kind, ObjectMeta: meta, Spec: ruleSpec(r)}, err
	case *graph.Module:
		err = errors.Join(err, annotate(&meta, v1alpha1.InstallingAnnotation, r.Install))
		if r.Applied.Fingerprint != "" {
			err = errors.Join(err, annotate(&meta, appliedAnnotation(r.AppliedAside), &r.Applied))
		}
		return &v1alpha1.PermissionModule{TypeMeta: kind, ObjectMeta: meta, Spec: moduleSpec(r.Definition)}, err
	default:
		return nil, fmt.Errorf("%T is not one of our kinds", record)
	}
}

func appliedAnnotation(aside bool) string {
	if aside {
		return v1alpha1.AppliedAsideAnnotation
	}
	return v1alpha1.AppliedAnnotation
}

// operatorAnnotations returns the annotations that ObjectOf decides.
func operatorAnnotations(appliedAside bool) []string {
	return []string{v1alpha1.CustodyAnnotation, v1alpha1.UnpackingAnnotation, v1alpha1.RemovingAnnotation, v1alpha1.InstallingAnnotation, appliedAnnotation(appliedAside)}
}

// IsOperators reports whether an annotation is one that the operator writes.
func IsOperators(key string) bool {
	return key == v1alpha1.AppliedAnnotation || key == v1alpha1.PackingAnnotation || slices.Contains(operatorAnnotations(true), key)
}

func permissionSpec(p *graph.Permission) v1alpha1.PermissionSpec {
	spec := v1alpha1.PermissionSpec{
		PermissionName: p.Name, ID: p.ID, DisplayName: p.DisplayName, Description: p.Description,
		Tags: p.Tags, SubPermissions: p.SubPermissions, Withheld: p.Withheld, Visible: p.Visible, Mutable: p.Mutable,
		Deprecated: p.Deprecated, Adoptable: p.Adoptable, ReplacedBy: p.ReplacedBy, Audit: (*v1alpha1.Audit)(p.Audit),
	}
	if p.ModuleName != "" {
		spec.Module = &v1alpha1.ModuleReference{Name: p.ModuleName, Version: p.ModuleVersion}
	}
	return spec
}

func moduleSpec(d graph.Definition) v1alpha1.PermissionModuleSpec {
	spec := v1alpha1.PermissionModuleSpec{ModuleName: d.Name, ModuleVersion: d.Version, Replaces: d.Replaces}
	for _, entry := range d.Entries {
		spec.Permissions = append(spec.Permissions, v1alpha1.ModulePermission(entry))
	}
	return spec
}

func annotate[T any](meta *metav1.ObjectMeta, key string, value *T) error {
	if value == nil {
		return nil
	}
	encoded, err := json.Marshal(value)
	if err != nil {
		return fmt.Errorf("annotation %s: %w", key, err)
	}
	metav1.SetMetaDataAnnotation(meta, key, string(encoded))
	return nil
}
