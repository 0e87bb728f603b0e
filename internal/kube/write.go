package kube

import (
	"cmp"
	"context"
	"fmt"
	"reflect"

	apierrors "k8s.io/apimachinery/pkg/api/errors"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
)

// Write makes a change to the object that was read, and returns it unless it is deleted. A new record must have its object name.
// It returns graph.ErrStale if someone else has written the object since.
func Write(ctx context.Context, c client.Writer, namespace string, read manifest.Object, change graph.Change) (written manifest.Object, err error) {
	switch ref := graph.RefOf(change.Subject()); {
	case change.Old == nil:
		written, err = Create(ctx, c, client.ObjectKey{Namespace: namespace, Name: ref.ObjectName}, change.New)
	case change.New == nil:
		err = Delete(ctx, c, ref.Kind, read)
	default:
		written, err = Patch(ctx, c, read, change)
	}
	if apierrors.IsAlreadyExists(err) || apierrors.IsConflict(err) || change.Old != nil && apierrors.IsNotFound(err) {
		return nil, graph.ErrStale
	}
	return written, err
}

// Create stores a record in a new object.
func Create(ctx context.Context, c client.Writer, key client.ObjectKey, record graph.Record) (manifest.Object, error) {
	object, err := newObject(key, record)
	if err != nil {
		return nil, err
	}
	return object, c.Create(ctx, object)
}

func newObject(key client.ObjectKey, record graph.Record) (manifest.Object, error) {
	shared, err := manifest.Sealed(record)
	if err != nil {
		return nil, err
	}
	object := shared.DeepCopyObject().(manifest.Object) // the reply is decoded into it
	object.SetNamespace(key.Namespace)
	object.SetName(key.Name)
	return object, nil
}

// Patch sends only the fields that a change touches, on condition that the object is still as it was read.
func Patch(ctx context.Context, c client.Writer, read manifest.Object, change graph.Change) (manifest.Object, error) {
	before, after, err := manifest.Revise(read, change)
	if err != nil {
		return nil, err
	}
	for _, object := range []manifest.Object{before, after} {
		object.SetNamespace(read.GetNamespace())
		object.SetName(read.GetName())
		object.SetResourceVersion(read.GetResourceVersion())
	}
	// Most writes to a module only change its marker, and comparing all its permissions as JSON is dear.
	if was, ok := before.(*v1alpha1.PermissionModule); ok {
		if is := after.(*v1alpha1.PermissionModule); reflect.DeepEqual(was.Spec, is.Spec) {
			was.Spec.Permissions, is.Spec.Permissions = nil, nil
		}
	}
	// Tracking who owns which field is half of what an update costs the API server, and tells nothing while we own them all.
	if otherManager(read) == "" {
		after.SetManagedFields([]metav1.ManagedFieldsEntry{{}})
	}
	data, err := client.MergeFromWithOptions(before, client.MergeFromWithOptimisticLock{}).Data(after)
	if err != nil {
		return nil, fmt.Errorf("making a patch: %w", err)
	}
	// The reply is decoded into a new object, since the records share memory with the two above.
	result := manifest.New(change.Old.Kind())
	result.SetNamespace(read.GetNamespace())
	result.SetName(read.GetName())
	return result, c.Patch(ctx, result, client.RawPatch(types.MergePatchType, data))
}

// Delete removes an object, on condition that it is still as it was read.
func Delete(ctx context.Context, c client.Writer, kind graph.Kind, read manifest.Object) error {
	object := manifest.New(kind)
	object.SetNamespace(read.GetNamespace())
	object.SetName(read.GetName())
	return c.Delete(ctx, object, client.Preconditions{UID: new(read.GetUID()), ResourceVersion: new(read.GetResourceVersion())})
}

// Trim drops the bookkeeping of kubectl and the API server, which is most of an object, except for
// who wrote it last, and whether anyone but us ever did.
func Trim(object metav1.Object) {
	if manifest.NeedsWriters(object) {
		return
	}
	var others []metav1.ManagedFieldsEntry
	if manager := otherManager(object); manager != "" {
		others = []metav1.ManagedFieldsEntry{{Manager: cmp.Or(manifest.LastWriter(object), UserAgent)}, {Manager: manager, Subresource: "earlier"}}
	}
	object.SetManagedFields(others)
	delete(object.GetAnnotations(), corev1.LastAppliedConfigAnnotation)
}

// otherManager returns a tool other than us that has set fields of an object, if there is one.
func otherManager(object metav1.Object) string {
	for _, entry := range object.GetManagedFields() {
		if entry.Manager != UserAgent {
			return entry.Manager
		}
	}
	return ""
}
