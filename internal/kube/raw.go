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

// Raw makes the calls that the usual client makes too dearly.
type Raw struct{ client rest.Interface }

// NewRaw returns a Raw.
func NewRaw(config *rest.Config) (Raw, error) {
	config = dynamic.ConfigFor(config)
	client, err := rest.UnversionedRESTClientFor(config)
	return Raw{client}, err
}

func (r Raw) collection(kind graph.Kind, namespace string) *rest.Request {
	return r.client.Get().AbsPath("/apis", v1alpha1.GroupVersion.String()).NamespaceIfScoped(namespace, namespace != "").
		Resource(resourceOf(kind)).SetHeader("Accept", "application/json").SetHeader("Accept-Encoding", "identity")
}

// Each calls visit for the objects of a kind in a namespace, or in all if that is empty. They are
// as of a resource version or, if that is empty, as of now. It returns their version.
//
// It decodes the list while the API server is still writing it. Reading all of it first doubles both the time and the memory.
func (r Raw) Each(ctx context.Context, kind graph.Kind, namespace, version string, visit func(manifest.Object)) (_ string, err error) {
	request := r.collection(kind, namespace)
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

// StorePack creates a pack that has no version, or else replaces it, and gives it its new metadata.
// It asks for no more than that in reply, and for no tracking of who wrote which field.
func (r Raw) StorePack(ctx context.Context, p *v1alpha1.PermissionPack) error {
	p.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(string(manifest.KindPack)))
	request := r.client.Post()
	if p.ResourceVersion != "" {
		request, p.ManagedFields = r.client.Put().Name(p.Name), []metav1.ManagedFieldsEntry{{}}
	}
	body, err := json.Marshal(p)
	if err != nil {
		return err
	}
	result := request.AbsPath("/apis", v1alpha1.GroupVersion.String()).Namespace(p.Namespace).Resource(resourceOf(manifest.KindPack)).
		Param("fieldManager", UserAgent).Param("fieldValidation", metav1.FieldValidationIgnore).SetHeader("Content-Type", "application/json").
		SetHeader("Accept", "application/json;as=PartialObjectMetadata;g=meta.k8s.io;v=v1,application/json").Body(body).Do(ctx)
	reply, _ := result.Raw() // its error lacks the API server's reasons
	if err := result.Error(); err != nil {
		return err
	}
	var stored metav1.PartialObjectMetadata
	err = json.Unmarshal(reply, &stored)
	p.ObjectMeta = stored.ObjectMeta
	return err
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
