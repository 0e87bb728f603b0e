package controlplane

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// process is a running etcd or kube-apiserver.
type process struct {
	cmd *exec.Cmd
	log string
	// exited is closed after waitErr is set.
	exited  chan struct{}
	waitErr error
}

// startProcess runs a program with its log in dir. The program inherits a lock on its pid file:
// while that is held the pid is still its own, so a survivor of kill -9 can be ended safely.
func startProcess(ctx context.Context, dir, program string, args ...string) (_ *process, err error) {
	name := filepath.Join(dir, filepath.Base(program))
	pidFile, err := awaitLock(ctx, name+".pid", func() error { return killSurvivor(name + ".pid") })
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, pidFile.Close()) }()
	log, err := os.Create(name + ".log")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, log.Close()) }()

	p := &process{cmd: exec.CommandContext(context.WithoutCancel(ctx), program, args...), log: log.Name(), exited: make(chan struct{})}
	p.cmd.Stdout, p.cmd.Stderr, p.cmd.ExtraFiles, p.cmd.SysProcAttr = log, log, []*os.File{pidFile}, childAttributes()
	started := make(chan error)
	go func() {
		runtime.LockOSThread() // Linux ties the child's life to the thread that started it
		defer runtime.UnlockOSThread()
		err := p.cmd.Start()
		if started <- err; err == nil {
			p.waitErr = p.cmd.Wait()
			close(p.exited)
		}
	}()
	if err := <-started; err != nil {
		return nil, err
	}
	return p, os.WriteFile(pidFile.Name(), []byte(strconv.Itoa(p.cmd.Process.Pid)), 0o600)
}

func killSurvivor(pidFile string) error {
	content, err := os.ReadFile(pidFile)
	if err != nil {
		return err
	}
	pid, err := strconv.Atoi(string(content))
	if err != nil || pid <= 1 {
		return fmt.Errorf("%s is locked but holds no process id: end the process that has it open", pidFile)
	}
	if err := syscall.Kill(pid, syscall.SIGKILL); !errors.Is(err, syscall.ESRCH) {
		return err
	}
	return nil
}

// stop asks the process, which may be nil, to end, and kills it after grace.
func (p *process) stop(grace time.Duration) error {
	if p == nil {
		return nil
	}
	err := p.cmd.Process.Signal(syscall.SIGTERM)
	select {
	case <-p.exited:
	case <-time.After(grace):
		err = p.cmd.Process.Kill()
		<-p.exited
	}
	if errors.Is(err, os.ErrProcessDone) {
		return nil
	}
	return err
}

// obituary says why a process has exited.
func (p *process) obituary() error {
	content, err := os.ReadFile(p.log)
	lines := strings.Split(strings.TrimSpace(string(content)), "\n")
	return errors.Join(fmt.Errorf("%s stopped (%w); %s ends: %s", filepath.Base(p.cmd.Path), cmp.Or(p.waitErr, errors.New("exit status 0")), p.log, lines[len(lines)-1]), err)
}
