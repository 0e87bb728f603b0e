package lint

import (
	"context"
	"fmt"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	celconfig "k8s.io/apiserver/pkg/apis/cel"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
)

// Update is what the API server makes of a manifest, given the object that it has.
type Update struct {
	Record graph.Record
	// Refusal says why the object stays as it is, if it does.
	Refusal string
}

// Updates checks manifests against the stored objects that they would change, by the CRDs' own rules.
func Updates(ctx context.Context, manifests []Manifest, stored map[graph.Ref]manifest.Object) ([]Update, error) {
	validators, err := newValidators()
	if err != nil {
		return nil, err
	}
	updates := make([]Update, len(manifests))
	for i, m := range manifests {
		updates[i].Record = m.Record
		if live := stored[graph.RefOf(m.Record)]; live != nil {
			if updates[i], err = validators[m.Record.Kind()].update(ctx, m, live); err != nil {
				return nil, m.Errorf("%s", err)
			}
		} else if m.content.GetUID() != "" {
			updates[i].Refusal = refusal(m, "metadata.uid is that of an object that does not exist: delete it")
		}
	}
	return updates, nil
}

func (v validator) update(ctx context.Context, m Manifest, live manifest.Object) (Update, error) {
	old, err := runtime.DefaultUnstructuredConverter.ToUnstructured(live)
	if err != nil {
		return Update{}, err
	}
	merged := m.content.DeepCopy()
	for _, field := range []graph.Field{"permissionName", "id"} {
		if err := carry(live, old, merged, field); err != nil {
			return Update{}, err
		}
	}
	var update Update
	if update.Record, _, err = recordOf(m.Tenant, merged); err != nil {
		return Update{}, err
	}
	uid, version := merged.GetUID(), merged.GetResourceVersion()
	if problems, _ := v.rules.Validate(ctx, nil, v.structure, merged.Object, old, celconfig.RuntimeCELCostBudget); len(problems) > 0 {
		update.Refusal = refusal(m, problems[0].Detail)
	} else if uid != "" && uid != live.GetUID() || version != "" && version != live.GetResourceVersion() {
		update.Refusal = refusal(m, "metadata.uid or metadata.resourceVersion is not the stored object's: delete both")
	}
	return update, nil
}

// carry copies a field that the manifest leaves out, if the stored object keeps it all the same.
func carry(live manifest.Object, old map[string]any, merged *unstructured.Unstructured, field graph.Field) error {
	value, stored, _ := unstructured.NestedString(old, "spec", string(field))
	if _, stated, _ := unstructured.NestedFieldNoCopy(merged.Object, "spec", string(field)); stated || !stored {
		return nil
	}
	if outlasts, err := manifest.Outlasts(live, field); !outlasts || err != nil {
		return err
	}
	if merged.Object["spec"] == nil {
		delete(merged.Object, "spec")
	}
	return unstructured.SetNestedField(merged.Object, value, "spec", string(field))
}

func refusal(m Manifest, why string) string {
	return fmt.Sprintf("%s %s would be refused: %s", m.Kind, m.content.GetName(), why)
}
