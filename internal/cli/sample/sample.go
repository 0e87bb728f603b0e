// Package sample gives a new local cluster its tenant and a small library.
package sample

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/config"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// DeskAssistant is the userId of one of the library's users.
const DeskAssistant = "11111111-1111-4111-8111-111111111111"

// Library is a tenant that may just have been given the sample.
type Library struct {
	client    client.Client
	namespace string
	loaded    bool
}

// Prepare makes the tenant and, if load is set, stores the sample. The file done records that,
// so that a later start does not bring back what the user has deleted.
func Prepare(ctx context.Context, cfg *rest.Config, prefix tenant.Prefix, id tenant.ID, packs pack.Setting, done string, load bool) (*Library, error) {
	c, err := kube.NewClient(cfg)
	if err != nil {
		return nil, err
	}
	if _, err := kube.EnsureNamespace(ctx, c, prefix, id, packs); err != nil {
		return nil, fmt.Errorf("making tenant %s: %w", id, err)
	}
	library := &Library{client: c, namespace: prefix.Namespace(id)}
	if _, err := os.Stat(done); !errors.Is(err, fs.ErrNotExist) {
		return library, err
	}
	if library.loaded = load; load {
		if err := library.load(ctx); err != nil {
			return nil, fmt.Errorf("loading the sample library: %w", err)
		}
	}
	return library, os.WriteFile(done, nil, 0o600)
}

func (l *Library) load(ctx context.Context) error {
	documents, err := input.Documents("library.yaml", config.SampleLibrary)
	if err != nil {
		return err
	}
	for _, document := range documents {
		object := manifest.New(graph.Kind(document.Kind))
		if err := json.Unmarshal(document.JSON, object); err != nil {
			return err
		}
		object.SetNamespace(l.namespace)
		if err := client.IgnoreAlreadyExists(l.client.Create(ctx, object)); err != nil {
			return err
		}
	}
	return nil
}

// AwaitReady returns once the module of a sample that was just loaded is in force.
func (l *Library) AwaitReady(ctx context.Context) error {
	if !l.loaded {
		return nil
	}
	return wait.PollUntilContextCancel(ctx, 50*time.Millisecond, true, func(ctx context.Context) (bool, error) {
		var modules v1alpha1.PermissionModuleList
		err := l.client.List(ctx, &modules, client.InNamespace(l.namespace))
		return !slices.ContainsFunc(modules.Items, func(m v1alpha1.PermissionModule) bool {
			return !slices.ContainsFunc(m.Status.Conditions, func(c metav1.Condition) bool {
				return c.Status == metav1.ConditionTrue && c.Type != v1alpha1.ConditionReconciling
			})
		}), err
	})
}
