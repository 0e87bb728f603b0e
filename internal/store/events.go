package store

import (
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/types"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

const maxEventNote = 1024

// Announce raises a Kubernetes event about a record.
func (s *Store) Announce(id tenant.ID, about graph.Record, event graph.Event) {
	regarding := &corev1.ObjectReference{
		APIVersion: v1alpha1.GroupVersion.String(), Kind: string(about.Kind()),
		Namespace: s.Prefix.Namespace(id), Name: about.Stored().ObjectName, UID: types.UID(about.Stored().UID),
	}
	// The recorder would fold the events of two upgrades into one, and keep the first's note, if their references were equal.
	if cached := s.Object(id, graph.RefOf(about)); cached != nil {
		regarding.ResourceVersion = cached.GetResourceVersion()
		if len(graph.TemporaryOf(about)) > 0 { // its grants start and end under one version
			regarding.FieldPath = "spec.temporary{" + pack.Line(event.Message).Digest() + "}"
		}
	} else if about.Stored().Created == 0 { // it is packed
		regarding.UID, regarding.ResourceVersion = "", pack.Line(event.Message).Digest()
	}
	s.emit(regarding, event)
}

func (s *Store) emit(regarding *corev1.ObjectReference, event graph.Event) {
	severity := corev1.EventTypeNormal
	if event.Warning {
		severity = corev1.EventTypeWarning
	}
	s.recorder.Eventf(regarding, nil, severity, event.Reason, "Reconcile", "%s", usertext.Cut(event.Message, maxEventNote))
}
