package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/test/harness"
)

func residentMiB(ctx context.Context, pid int) (float64, error) {
	out, err := exec.CommandContext(ctx, "ps", "-o", "rss=", "-p", strconv.Itoa(pid)).Output()
	if err != nil {
		return 0, fmt.Errorf("running ps: %w", err)
	}
	kib, err := strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
	return kib / 1024, err
}

// cost is what a site takes up, in MiB but for the objects.
type cost struct{ objects, operator, apiServer, etcd, etcdFile float64 }

func (s *site) cost(ctx context.Context) (c cost, _ error) {
	ofPlane := func(program string) (float64, error) {
		pid, err := s.planePID(program)
		if err != nil {
			return 0, err
		}
		return residentMiB(ctx, pid)
	}
	var errs [5]error
	c.operator, errs[0] = residentMiB(ctx, s.operator.PID())
	c.apiServer, errs[1] = ofPlane("kube-apiserver")
	c.etcd, errs[2] = ofPlane("etcd")
	c.etcdFile, errs[3] = s.etcdFileMiB(ctx)
	c.objects, errs[4] = s.objects(ctx)
	return c, errors.Join(errs[:]...)
}

// etcdFileMiB is what counts against etcd's quota. It never shrinks, so it is also the most that there has been.
func (s *site) etcdFileMiB(ctx context.Context) (float64, error) {
	page, fetchErr := harness.Fetch(ctx, s.plane.EtcdURL+"/metrics")
	size, sumErr := harness.Sum(page, "etcd_mvcc_db_total_size_in_bytes")
	return size / (1 << 20), errors.Join(fetchErr, sumErr)
}

// objects asks the API server how many of our objects it has, without listing them.
func (s *site) objects(ctx context.Context) (total float64, _ error) {
	c, err := kube.NewClient(s.plane.Config)
	for _, kind := range append(slices.Clip(graph.Kinds), manifest.KindPack) {
		first := &metav1.PartialObjectMetadataList{}
		first.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(string(kind) + "List"))
		if err == nil {
			err = c.List(ctx, first, client.Limit(1))
		}
		total += float64(len(first.Items)) + float64(*cmp.Or(first.RemainingItemCount, new(int64)))
	}
	return total, err
}

func (s *site) reportCost(ctx context.Context, at string) error {
	if !s.ours() {
		return nil
	}
	c, err := s.cost(ctx)
	note("%.0f objects %s. Resident memory: operator %.0f MiB, kube-apiserver %.0f MiB, etcd %.0f MiB; etcd's file %.0f MiB",
		c.objects, at, c.operator, c.apiServer, c.etcd, c.etcdFile)
	return err
}
