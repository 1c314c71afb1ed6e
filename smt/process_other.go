//go:build !unix

package smt

import (
	"os"
	"os/exec"
)

// isolate has nothing to do: if this program is killed outright, the solver ends with its input.
func isolate(*exec.Cmd) {}

func terminate(p *os.Process) {
	_ = p.Kill() // fails only if it is gone already
}
