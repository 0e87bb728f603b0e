package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/big"
	"os"
	"os/exec"
	"strconv"
	"strings"
)

// apartFromPlane runs work with the control plane on half of the cores, and the operator and this program on the rest.
// It skips the work where that cannot be arranged.
func (s *site) apartFromPlane(ctx context.Context, work func() error) (err error) {
	if _, err := exec.LookPath("taskset"); err != nil || !s.ours() {
		log.Print("not splitting the cores: that takes taskset, and a control plane of our own")
		return nil
	}
	all, err := allowedCores(ctx)
	if err != nil {
		return err
	}
	if len(all) < 2 {
		log.Print("not splitting the cores: there is only one")
		return nil
	}
	apiServer, err1 := s.planePID("kube-apiserver")
	etcd, err2 := s.planePID("etcd")
	if err := errors.Join(err1, err2); err != nil {
		return err
	}
	defer func() {
		err = errors.Join(err, pin(context.WithoutCancel(ctx), all, apiServer, etcd, s.operator.PID(), os.Getpid()))
	}()
	half := len(all) / 2
	if err := errors.Join(pin(ctx, all[:half], apiServer, etcd), pin(ctx, all[half:], s.operator.PID(), os.Getpid())); err != nil {
		return err
	}
	return work()
}

// allowedCores returns the numbers of the cores that this program may use.
func allowedCores(ctx context.Context) (cores []string, _ error) {
	out, err := exec.CommandContext(ctx, "taskset", "--pid", strconv.Itoa(os.Getpid())).CombinedOutput()
	line := strings.TrimSpace(string(out))
	mask, ok := new(big.Int).SetString(line[strings.LastIndex(line, " ")+1:], 16)
	if err != nil || !ok {
		return nil, errors.Join(err, fmt.Errorf("taskset: %s", line))
	}
	for core := range mask.BitLen() {
		if mask.Bit(core) == 1 {
			cores = append(cores, strconv.Itoa(core))
		}
	}
	return cores, nil
}

func pin(ctx context.Context, cores []string, pids ...int) error {
	for _, pid := range pids {
		out, err := exec.CommandContext(ctx, "taskset", "--all-tasks", "--cpu-list", "--pid", strings.Join(cores, ","), strconv.Itoa(pid)).CombinedOutput()
		if err != nil {
			return fmt.Errorf("taskset: %s: %w", out, err)
		}
	}
	return nil
}
