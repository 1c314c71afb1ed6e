package smt

import (
	"os/exec"
	"syscall"
)

// isolate gives the solver a process group of its own, so that a wrapper script dies with
// its children, and has the kernel kill it even if this program is killed outright.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}
