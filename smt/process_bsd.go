//go:build unix && !linux

package smt

import (
	"os/exec"
	"syscall"
)

// isolate gives the solver a process group of its own, so that a wrapper script dies with
// its children. If this program is killed outright, the solver ends with its input.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
}
