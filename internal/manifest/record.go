// Package manifest translates between the custom resources and the graph's records.
package manifest

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// KindPack is the kind of object that holds many records.
const KindPack graph.Kind = "PermissionPack"

// Object is a Kubernetes object.
type Object interface {
	metav1.Object
	runtime.Object
}

// New returns an empty object of a kind.
func New(kind graph.Kind) Object {
	switch kind {
	case graph.KindPermission:
		return &v1alpha1.Permission{}
	case graph.KindUser:
		return &v1alpha1.PermissionUser{}
	case graph.KindRule:
		return &v1alpha1.PermissionRule{}
	case KindPack:
		return &v1alpha1.PermissionPack{}
	default:
		return &v1alpha1.PermissionModule{}
	}
}

// Record returns what an object says, with its defaults filled in. It shares memory with the object.
// An error names an annotation that could not be read; the record is then as if it were absent.
func Record(id tenant.ID, object Object) (record graph.Record, err error) {
	if rule, ok := object.(*v1alpha1.PermissionRule); ok {
		return ruleRecord(rule), nil
	}
	stored, custodyErr := annotation[graph.Custody](object, v1alpha1.CustodyAnnotation)
	var k keeper
	if stored != nil {
		k.Custody = *stored
	}
	before := k.Custody
	switch o := object.(type) {
	case *v1alpha1.Permission:
		record, err = permissionRecord(id, o, &k)
	case *v1alpha1.PermissionUser:
		record = userRecord(id, o, &k)
	case *v1alpha1.PermissionModule:
		record, err = moduleRecord(o)
	default:
		return nil, fmt.Errorf("%T is not one of our kinds", object)
	}
	k.checkSeal(record, object)
	writersErr := k.checkWriters(record, object)
	if k.Custody != before {
		k.pend()
	}
	record.Stored().SetCustody(k.Custody)
	return record, errors.Join(custodyErr, err, writersErr)
}

func stored(kind graph.Kind, o metav1.Object) graph.Object {
	return graph.Object{
		ObjectName: o.GetName(), UID: string(o.GetUID()), Generation: o.GetGeneration(),
		Created: o.GetCreationTimestamp().Unix(), DeclaredBy: declaredBy(kind, o),
	}
}

func permissionRecord(id tenant.ID, o *v1alpha1.Permission, k *keeper) (*graph.Permission, error) {
	spec := &o.Spec
	p := &graph.Permission{
		Object: stored(graph.KindPermission, o), Name: cmp.Or(spec.PermissionName, o.Name),
		DisplayName: spec.DisplayName, Description: spec.Description, Tags: spec.Tags, SubPermissions: spec.SubPermissions,
		Visible: spec.Visible, Mutable: spec.Mutable, Deprecated: spec.Deprecated, Adoptable: spec.Adoptable, ReplacedBy: spec.ReplacedBy,
		Withheld: spec.Withheld,
	}
	p.ID = k.id(p.Name, spec.ID, o.Status.ID, func() string { return graph.DerivedID(string(id), graph.KindPermission, p.Name) })
	if spec.Module != nil {
		p.ModuleName, p.ModuleVersion = spec.Module.Name, spec.Module.Version
	}
	if stated := k.audit(&p.Object, spec.Audit); stated != nil || !p.FromModule() {
		p.Audit = audit(stated, o.CreationTimestamp)
	}
	var err error
	p.Removal, err = annotation[graph.Removal](o, v1alpha1.RemovingAnnotation)
	return p, err
}

func userRecord(id tenant.ID, o *v1alpha1.PermissionUser, k *keeper) *graph.User {
	u := &graph.User{
		Object: stored(graph.KindUser, o), UserID: strings.ToLower(o.Spec.UserID), Permissions: o.Spec.Permissions, Withheld: o.Spec.Withheld,
	}
	u.ID = k.id(u.UserID, o.Spec.ID, o.Status.ID, func() string { return graph.DerivedID(string(id), graph.KindUser, o.Name) })
	u.Audit = graph.Keep(audit(k.audit(&u.Object, o.Spec.Audit), o.CreationTimestamp))
	if unique := namelist.Unique(u.Permissions); len(unique) < len(u.Permissions) {
		u.Permissions = unique
	}
	u.SetTemporary(temporaryGrants(o.Spec.Temporary))
	return u
}

func moduleRecord(o *v1alpha1.PermissionModule) (*graph.Module, error) {
	m := &graph.Module{
		Object:     stored(graph.KindModule, o),
		Definition: graph.Definition{Name: o.Spec.ModuleName, Version: o.Spec.ModuleVersion, Replaces: o.Spec.Replaces},
	}
	_, m.AppliedAside = o.Annotations[v1alpha1.AppliedAsideAnnotation]
	m.Entries = make([]graph.Entry, len(o.Spec.Permissions))
	for i, entry := range o.Spec.Permissions {
		m.Entries[i] = graph.Entry(entry)
	}
	for key, value := range o.Annotations {
		if !slices.Contains(operatorAnnotations(m.AppliedAside), key) {
			m.ForeignAnnotations += len(key) + len(value)
		}
	}
	applied, appliedErr := annotation[graph.Applied](o, appliedAnnotation(m.AppliedAside))
	if applied != nil {
		m.Applied = *applied
	}
	var installErr error
	m.Install, installErr = annotation[graph.Install](o, v1alpha1.InstallingAnnotation)
	return m, errors.Join(appliedErr, installErr)
}

// audit returns the metadata of a record, with its dates as FOLIO writes them.
func audit(stated *v1alpha1.Audit, created metav1.Time) *graph.Audit {
	if stated == nil {
		date := graph.FormatDate(created.Time)
		return &graph.Audit{CreatedDate: date, UpdatedDate: date}
	}
	a := graph.Audit(*stated)
	if a.CreatedDate, a.UpdatedDate = date(a.CreatedDate), date(a.UpdatedDate); a.CreatedDate == "" {
		a.CreatedDate = graph.FormatDate(created.Time)
	}
	if a == graph.Audit(*stated) {
		return (*graph.Audit)(stated) // one copy less for every patron
	}
	return new(a)
}

func date(stated string) string {
	if t, err := time.Parse(time.RFC3339, stated); err == nil {
		return graph.FormatDate(t)
	}
	return stated
}

func annotation[T any](o metav1.Object, key string) (value *T, _ error) {
	if encoded, ok := o.GetAnnotations()[key]; ok {
		if err := json.Unmarshal([]byte(encoded), &value); err != nil {
			return nil, fmt.Errorf("annotation %s: %w", key, err)
		}
	}
	return value, nil
}
