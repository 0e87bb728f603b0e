// Package harness holds what the suites and the benchmark share: real replicas, a proxy that makes faults, and a REST client.
package harness

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"strconv"
	"syscall"
	"time"

	"k8s.io/apimachinery/pkg/util/wait"

	"github.com/folioperms/folio-perms/internal/cli/controlplane"
)

// Process is a program that the caller started and must stop.
type Process struct {
	// URL is where it answers, and Log is the file with its output.
	URL, Log string
	cmd      *exec.Cmd
	exited   chan struct{}
	exitErr  error
}

// FreeAddress returns a loopback address that is kept free for a server about to start.
func FreeAddress(ctx context.Context) (string, error) {
	port, err := controlplane.ReservePort(ctx, 0)
	return net.JoinHostPort("127.0.0.1", strconv.Itoa(port)), err
}

// Launch starts a program, adding --listen with a free address. Its log goes to a new file in logDir.
func Launch(ctx context.Context, logDir string, cmd *exec.Cmd) (*Process, error) {
	address, err := FreeAddress(ctx)
	if err != nil {
		return nil, err
	}
	cmd.Args = append(cmd.Args, "--listen", address)
	return Start(logDir, address, cmd)
}

// Start is Launch for a program whose arguments already say that it listens on the address.
func Start(logDir, address string, cmd *exec.Cmd) (_ *Process, err error) {
	log, err := os.CreateTemp(logDir, "process-*.log")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, log.Close()) }()
	cmd.Stdout, cmd.Stderr = log, log
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	p := &Process{URL: "http://" + address, Log: log.Name(), cmd: cmd, exited: make(chan struct{})}
	go func() {
		p.exitErr = cmd.Wait()
		close(p.exited)
	}()
	return p, nil
}

// AwaitHealthy returns once /admin/health answers 200.
func (p *Process) AwaitHealthy(ctx context.Context) error {
	return wait.PollUntilContextTimeout(ctx, 20*time.Millisecond, 5*time.Minute, true, func(ctx context.Context) (bool, error) {
		if p.Exited() {
			log, err := os.ReadFile(p.Log)
			return false, errors.Join(fmt.Errorf("the process exited: %s", log), p.exitErr, err)
		}
		_, err := Fetch(ctx, p.URL+"/admin/health")
		return err == nil, nil
	})
}

// Exited reports whether the process has ended.
func (p *Process) Exited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

// Wait returns once the process has ended, with an error unless it exited with 0.
func (p *Process) Wait() error {
	<-p.exited
	return p.exitErr
}

// PID returns the process id.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Signal sends a signal, unless the process has exited.
func (p *Process) Signal(signal syscall.Signal) error {
	if err := p.cmd.Process.Signal(signal); !errors.Is(err, os.ErrProcessDone) {
		return err
	}
	return nil
}

// Stop sends SIGTERM, and returns an error unless the process then exits with 0.
func (p *Process) Stop() error { return errors.Join(p.Signal(syscall.SIGTERM), p.Wait()) }

// Kill is kill -9.
func (p *Process) Kill() error {
	err := p.Signal(syscall.SIGKILL)
	<-p.exited
	return err
}

// Fetch returns the body of a GET that answers 200.
func Fetch(ctx context.Context, url string) ([]byte, error) {
	reply, err := API{URL: url}.Call(ctx, http.MethodGet, "", nil)
	if err == nil {
		err = reply.Expect(http.StatusOK)
	}
	return reply.Body, err
}

func readAndClose(body io.ReadCloser) ([]byte, error) {
	content, err := io.ReadAll(body)
	return content, errors.Join(err, body.Close())
}
