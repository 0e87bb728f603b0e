package kube

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

// A cut-over's baseline is kept in ConfigMaps, in as many parts as it takes. A new one is written beside the old,
// which goes only then, so that an interruption always leaves a whole one.
const (
	// baselineLabel holds the serial number of the baseline that a ConfigMap is a part of.
	baselineLabel = "perms.folio.org/cutover-baseline"
	partSize      = 768 << 10
)

func (t *Tenant) baselineParts(ctx context.Context) (bySerial map[int][]corev1.ConfigMap, _ error) {
	var list corev1.ConfigMapList
	if err := t.client.List(ctx, &list, client.InNamespace(t.Namespace()), client.HasLabels{baselineLabel}); err != nil {
		return nil, err
	}
	slices.SortFunc(list.Items, func(a, b corev1.ConfigMap) int { return strings.Compare(a.Name, b.Name) })
	bySerial = map[int][]corev1.ConfigMap{}
	for _, part := range list.Items {
		serial, err := strconv.Atoi(part.Labels[baselineLabel])
		if err != nil {
			return nil, fmt.Errorf("the label %s of the ConfigMap %s: %w", baselineLabel, part.Name, err)
		}
		bySerial[serial] = append(bySerial[serial], part)
	}
	return bySerial, nil
}

// Baseline returns the latest baseline that was stored whole, or nil.
func (t *Tenant) Baseline(ctx context.Context) (content []byte, _ error) {
	all, err := t.baselineParts(ctx)
	for _, serial := range slices.Backward(slices.Sorted(maps.Keys(all))) {
		if parts := all[serial]; parts[0].Data["parts"] == strconv.Itoa(len(parts)) {
			for _, part := range parts {
				content = append(content, part.BinaryData["content"]...)
			}
			break
		}
	}
	return content, err
}

// SetBaseline replaces the baseline or, with no content, deletes it.
func (t *Tenant) SetBaseline(ctx context.Context, content []byte) error {
	old, err := t.baselineParts(ctx)
	if err != nil {
		return err
	}
	serials := slices.Sorted(maps.Keys(old))
	serial, parts := 1+slices.Max(append(serials, 0)), slices.Collect(slices.Chunk(content, partSize))
	for i, part := range parts {
		err := t.client.Create(ctx, &corev1.ConfigMap{
			ObjectMeta: metav1.ObjectMeta{
				Namespace: t.Namespace(), Name: fmt.Sprintf("folio-perms-cutover-%d-%04d", serial, i),
				Labels: map[string]string{baselineLabel: strconv.Itoa(serial)},
			},
			Data: map[string]string{"parts": strconv.Itoa(len(parts))}, BinaryData: map[string][]byte{"content": part},
		})
		if err != nil {
			return err
		}
	}
	for _, serial := range serials {
		for _, part := range old[serial] {
			if err := client.IgnoreNotFound(t.client.Delete(ctx, &part)); err != nil {
				return err
			}
		}
	}
	return nil
}
