package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"runtime"
	"time"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/verify"
)

// solverFlags are those of every command that proves something. Embed them like [languageFlags].
type solverFlags struct {
	Timeout time.Duration `group:"solver" default:"30s" placeholder:"DURATION" help:"Time for each file, all phases together (default: 30s)."`
	Solver  string        `group:"solver" default:"z3" env:"HOARE_SOLVER" placeholder:"NAME|PATH" help:"The Z3 or cvc5 to run (default: z3)."`
	Jobs    *int          `group:"solver" placeholder:"N" help:"Solver processes at once (default: one for each core)."`
}

// maxJobs keeps a slip of the finger from starting more processes than a machine can hold.
const maxJobs = 256

// AfterApply is called by kong.
func (f *solverFlags) AfterApply() error {
	switch {
	case f.Timeout <= 0:
		return errors.New("--timeout must be more than 0, as in --timeout 10s")
	case f.Jobs != nil && (*f.Jobs < 1 || *f.Jobs > maxJobs):
		return fmt.Errorf("--jobs must be from 1 to %d", maxJobs)
	case f.Solver == "":
		f.Solver = "z3"
	}
	return nil
}

func (f *solverFlags) jobs() int {
	if f.Jobs == nil {
		return runtime.GOMAXPROCS(0)
	}
	return *f.Jobs
}

func (f *solverFlags) config() verify.Config { return verify.Config{Solver: f.Solver, Jobs: f.jobs()} }

// solverTrouble returns what to tell of a solver's failure, and the advice that goes with it.
func solverTrouble(err *smt.SolverError) (message, advice string) {
	message = fmt.Sprintf("the solver %s does not work: %v", err.Solver, err.Err)
	if errors.Is(err, exec.ErrNotFound) || errors.Is(err, fs.ErrNotExist) {
		message = fmt.Sprintf("the solver %s was not found", err.Solver)
	}
	return message, "install Z3 with: " + installZ3() + "\nor name a working Z3 or cvc5 with --solver"
}

// installZ3 returns the command that installs Z3 on this system.
func installZ3() string {
	switch runtime.GOOS {
	case "darwin":
		return "brew install z3"
	case "windows":
		return "pip install z3-solver"
	}
	// By their files rather than on PATH, which may be the very thing that is wrong.
	for _, manager := range []struct{ path, command string }{
		{"/usr/bin/apt-get", "sudo apt-get install z3"},
		{"/usr/bin/dnf", "sudo dnf install z3"},
		{"/usr/bin/pacman", "sudo pacman -S z3"},
		{"/usr/bin/zypper", "sudo zypper install z3"},
		{"/sbin/apk", "sudo apk add z3"},
		{"/usr/sbin/pkg", "sudo pkg install z3"},
	} {
		if _, err := os.Stat(manager.path); err == nil {
			return manager.command
		}
	}
	return "pip install z3-solver"
}
