//go:build unix

package smt

import (
	"os"
	"syscall"
)

func terminate(p *os.Process) {
	_ = syscall.Kill(-p.Pid, syscall.SIGKILL) // fails only if the group is gone already
}
