package kube

import (
	"context"
	"fmt"
	"time"

	"k8s.io/apiextensions-apiserver/pkg/apihelpers"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller/controllerutil"

	"github.com/folioperms/folio-perms/config"
)

// InstallCRDs creates or upgrades the CRDs that this binary carries, and waits until they are served.
func InstallCRDs(ctx context.Context, cfg *rest.Config) error {
	c, err := NewClient(cfg)
	if err != nil {
		return err
	}
	crds, err := config.CRDs()
	if err != nil {
		return err
	}
	for _, crd := range crds {
		stored := &apiextensionsv1.CustomResourceDefinition{ObjectMeta: crd.ObjectMeta}
		_, err := controllerutil.CreateOrPatch(ctx, c, stored, func() error {
			stored.Spec = crd.Spec
			return nil
		})
		if err == nil {
			err = poll(ctx, func(ctx context.Context) (bool, error) {
				err := c.Get(ctx, client.ObjectKeyFromObject(stored), stored)
				return apihelpers.IsCRDConditionTrue(stored, apiextensionsv1.Established), err
			})
		}
		if err != nil {
			return fmt.Errorf("installing the CRD %s: %w", crd.Name, err)
		}
	}
	return poll(ctx, func(ctx context.Context) (bool, error) {
		missing, err := missingKinds(ctx, cfg)
		return len(missing) == 0, err
	})
}

func poll(ctx context.Context, done wait.ConditionWithContextFunc) error {
	return wait.PollUntilContextTimeout(ctx, 50*time.Millisecond, time.Minute, true, done)
}
