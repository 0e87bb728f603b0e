package kube

import (
	"context"
	"encoding/json"
	"io"
	"net/http"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/watch"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
)

// Watch watches the objects of a kind in a namespace, or in all if that is empty.
//
// Every write waits for its event. The usual client parses each five times over, mostly to find out its kind.
func (r Raw) Watch(ctx context.Context, kind graph.Kind, namespace string, options metav1.ListOptions) (watch.Interface, error) {
	options.Watch = true
	body, err := r.collection(kind, namespace).SpecificallyVersionedParams(&options, metav1.ParameterCodec, metav1.SchemeGroupVersion).Stream(ctx)
	if err != nil {
		return nil, err
	}
	reporter := apierrors.NewClientErrorReporter(http.StatusInternalServerError, http.MethodGet, "ClientWatchDecoding")
	return watch.NewStreamWatcher(eventDecoder{kind, body, json.NewDecoder(body)}, reporter), nil
}

type eventDecoder struct {
	kind   graph.Kind
	body   io.Closer
	events *json.Decoder
}

// Decode implements watch.Decoder.
func (d eventDecoder) Decode() (watch.EventType, runtime.Object, error) {
	var event metav1.WatchEvent
	if err := d.events.Decode(&event); err != nil {
		return "", nil, err
	}
	eventType := watch.EventType(event.Type)
	var object runtime.Object = &metav1.Status{}
	if eventType != watch.Error {
		object = manifest.New(d.kind)
	}
	return eventType, object, json.Unmarshal(event.Object.Raw, object)
}

// Close implements watch.Decoder.
func (d eventDecoder) Close() {
	_ = d.body.Close() // nothing more is wanted from it
}
