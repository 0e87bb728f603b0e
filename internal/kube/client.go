// Package kube connects to Kubernetes, and reads and writes records there without a cache.
package kube

import (
	"context"
	"errors"
	"fmt"
	"time"

	authorizationv1 "k8s.io/api/authorization/v1"
	coordinationv1 "k8s.io/api/coordination/v1"
	corev1 "k8s.io/api/core/v1"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/client-go/discovery"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/clientcmd"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// UserAgent is how the API server knows us, in its audit log and in managedFields.
const UserAgent = manifest.FieldManager

// LoadConfig finds the cluster as kubectl does, or from inside a pod. It also returns the default namespace.
func LoadConfig(kubeconfig, contextName string) (*rest.Config, string, error) {
	rules := clientcmd.NewDefaultClientConfigLoadingRules()
	rules.ExplicitPath = kubeconfig
	loader := clientcmd.NewNonInteractiveDeferredLoadingClientConfig(rules, &clientcmd.ConfigOverrides{CurrentContext: contextName})
	config, err := loader.ClientConfig()
	if clientcmd.IsEmptyConfig(err) {
		return nil, "", errors.New(`no cluster is configured: pass --kubeconfig or set KUBECONFIG ("folio-perms local" runs a cluster of its own)`)
	} else if err != nil {
		return nil, "", fmt.Errorf("reading the kubeconfig: %w", err)
	}
	config.QPS, config.UserAgent = -1, UserAgent // we bound our own concurrency, and the API server has flow control
	namespace, _, err := loader.Namespace()
	return config, namespace, err
}

// NewClient returns a client that reads from the API server, not from a cache.
func NewClient(config *rest.Config) (client.Client, error) {
	scheme := runtime.NewScheme()
	err := errors.Join(v1alpha1.AddToScheme(scheme), corev1.AddToScheme(scheme), coordinationv1.AddToScheme(scheme),
		apiextensionsv1.AddToScheme(scheme), authorizationv1.AddToScheme(scheme), metav1.AddMetaToScheme(scheme))
	if err != nil {
		return nil, err
	}
	return client.New(config, client.Options{Scheme: scheme, FieldOwner: UserAgent})
}

// Connect is NewClient for a cluster that must be reachable and have our CRDs.
func Connect(ctx context.Context, config *rest.Config) (client.Client, error) {
	missing, err := missingKinds(ctx, config)
	if err != nil {
		return nil, fmt.Errorf("reaching the cluster at %s: %w", config.Host, err)
	}
	if len(missing) > 0 {
		return nil, fmt.Errorf("the cluster lacks the CRDs of %s: apply them with \"folio-perms crds | kubectl apply --server-side -f -\"", usertext.Sample(missing))
	}
	return NewClient(config)
}

func missingKinds(ctx context.Context, config *rest.Config) ([]string, error) {
	api, err := discovery.NewDiscoveryClientForConfig(config)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, 15*time.Second)
	defer cancel()
	var served metav1.APIResourceList
	err = api.RESTClient().Get().AbsPath("/apis", v1alpha1.GroupVersion.String()).Do(ctx).Into(&served)
	if err != nil && !apierrors.IsNotFound(err) {
		return nil, err
	}
	var wanted, found []string
	for _, kind := range graph.Kinds {
		wanted = append(wanted, string(kind))
	}
	for _, resource := range served.APIResources {
		found = append(found, resource.Kind)
	}
	return namelist.Without(wanted, found), nil
}
