package kube

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/dynamic"
	"k8s.io/client-go/rest"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
)

// Lister decodes a list while the API server is still writing it. The usual client reads
// all of it first, which for 100,000 users doubles both the time and the memory.
type Lister struct{ client rest.Interface }

// NewLister returns a Lister.
func NewLister(config *rest.Config) (Lister, error) {
	config = dynamic.ConfigFor(config)
	client, err := rest.UnversionedRESTClientFor(config)
	return Lister{client}, err
}

// Each calls visit for the objects of a kind in a namespace, or in all if that is empty. They are
// as of a resource version or, if that is empty, as of now. It returns their version.
func (l Lister) Each(ctx context.Context, kind graph.Kind, namespace, version string, visit func(manifest.Object)) (_ string, err error) {
	request := l.client.Get().AbsPath("/apis", v1alpha1.GroupVersion.String()).NamespaceIfScoped(namespace, namespace != "").
		Resource(resourceOf(kind)).SetHeader("Accept", "application/json").SetHeader("Accept-Encoding", "identity")
	if version != "" {
		request.Param("resourceVersion", version).Param("resourceVersionMatch", string(metav1.ResourceVersionMatchExact))
	}
	body, err := request.Stream(ctx)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, body.Close()) }()

	var meta metav1.ListMeta
	decoder := json.NewDecoder(bufio.NewReaderSize(body, 1<<20)) // HTTP/2 answers each small read with a frame of its own
	err = eachIn(decoder, '{', func() error {
		member, err := decoder.Token()
		switch {
		case err != nil:
			return err
		case member == "metadata":
			return decoder.Decode(&meta)
		case member != "items":
			return decoder.Decode(new(json.RawMessage))
		}
		return eachIn(decoder, '[', func() error {
			object := manifest.New(kind)
			err := decoder.Decode(object)
			if err == nil {
				visit(object)
			}
			return err
		})
	})
	if err != nil {
		return "", fmt.Errorf("reading the list of %ss: %w", kind, err)
	}
	return meta.ResourceVersion, nil
}

func resourceOf(kind graph.Kind) string { return strings.ToLower(string(kind)) + "s" }

// eachIn calls read for each part of an object or array. A list that is cut short is an error.
func eachIn(decoder *json.Decoder, opening json.Delim, read func() error) error {
	if token, err := decoder.Token(); err != nil || token != opening {
		return errors.Join(err, fmt.Errorf("expected %s", opening))
	}
	for decoder.More() {
		if err := read(); err != nil {
			return err
		}
	}
	_, err := decoder.Token()
	return err
}
