package controlplane

import "syscall"

// childAttributes keep Ctrl-C from reaching a child before we have drained, and end it if we are killed.
func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}
