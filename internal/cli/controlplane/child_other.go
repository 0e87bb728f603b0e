//go:build !linux

package controlplane

import "syscall"

// childAttributes keep Ctrl-C from reaching a child before we have drained. If we are killed, the next start ends it.
func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true}
}
