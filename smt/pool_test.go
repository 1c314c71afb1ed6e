//go:build unix

package smt_test

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/hoare-imp/hoare/smt"
)

// fake writes a shell script that stands in for a solver.
func fake(t *testing.T, script string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "solver")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// passes is the start of a fake that gets through the examination and reads one more request.
const passes = `upto() { while read -r line; do case $line in *ready-$1*) return;; esac; done; }
upto 1; echo sat; echo unsat; echo ready-1; upto 2
`

func askOnce(ctx context.Context, command string, budget smt.Budget) (smt.Answer, error) {
	pool := smt.NewPool(command, 1)
	defer pool.Close()
	session, err := pool.Open(ctx, smt.SessionOptions{})
	if err != nil {
		return smt.Unknown, err
	}
	defer session.Close()
	return session.Check(ctx, budget)
}

func TestBrokenSolvers(t *testing.T) {
	for name, c := range map[string]struct{ script, want string }{
		"exits":               {"exit 7", "exit status 7"},
		"complains":           {"echo no licence >&2; exit 1", "no licence"},
		"babbles":             {"yes unsat", "unexpected answer"},
		"always says unsat":   {`while read -r l; do case $l in *ready-1*) echo unsat unsat ready-1;; esac; done`, "sat and unsat"},
		"is not SMT-LIB":      {"echo ')'; cat >/dev/null", "not SMT-LIB"},
		"nests without end":   {"yes '('", "not SMT-LIB"},
		"dies in a query":     {passes + "kill -9 $$", "killed"},
		"dies after unsat":    {passes + "echo unsat", "stopped"},
		"rejects and goes on": {passes + `echo '(error "no")' unsat ready-2; cat >/dev/null`, "rejected"},
		"answers twice":       {passes + "echo unsat unsat ready-2; cat >/dev/null", "unexpected answer"},
		"answers nonsense":    {passes + "echo maybe ready-2; cat >/dev/null", "unexpected answer"},
	} {
		t.Run(name, func(t *testing.T) {
			answer, err := askOnce(t.Context(), fake(t, c.script), 10_000_000)
			if _, ok := errors.AsType[*smt.SolverError](err); !ok || answer != smt.Unknown || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %s, %v; want a SolverError that says %q", answer, err, c.want)
			}
		})
	}
}

func TestMissingSolver(t *testing.T) {
	if _, err := askOnce(t.Context(), "no-such-solver", 1); !errors.Is(err, exec.ErrNotFound) {
		t.Errorf("got %v, want exec.ErrNotFound", err)
	}
}

func TestSolverThatIgnoresItsBudget(t *testing.T) {
	if answer, err := askOnce(t.Context(), fake(t, passes+"sleep 1000"), 1); answer != smt.Unknown || err != nil {
		t.Errorf("got %s, %v; want unknown", answer, err)
	}
}

func TestSolverOutOfMemory(t *testing.T) {
	for _, complaint := range []string{"out of memory", "Array theory solver does not yet support write-chains"} {
		if answer, err := askOnce(t.Context(), fake(t, passes+`echo '(error "`+complaint+`")'`), 10_000_000); answer != smt.Unknown || err != nil {
			t.Errorf("%s: got %s, %v", complaint, answer, err)
		}
	}
}

func TestCancellationKillsTheSolverAndItsChildren(t *testing.T) {
	pidFile := filepath.Join(t.TempDir(), "pid")
	ctx, cancel := context.WithCancel(t.Context())
	child := make(chan string)
	go func() {
		for ; ; time.Sleep(time.Millisecond) {
			if text, _ := os.ReadFile(pidFile); strings.HasSuffix(string(text), "\n") {
				cancel()
				child <- strings.TrimSpace(string(text))
				return
			}
		}
	}()
	_, err := askOnce(ctx, fake(t, passes+"sleep 1000 & echo $! >"+pidFile+"; wait"), 1_000_000_000)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
	pid := <-child
	for try := 0; running(pid); try++ {
		if try == 1000 {
			t.Fatalf("process %s is still running", pid)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

func running(pid string) bool {
	if _, err := strconv.Atoi(pid); err != nil {
		return true
	}
	state, err := exec.Command("ps", "-o", "stat=", "-p", pid).Output()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil {
		return !exited
	}
	return !strings.HasPrefix(strings.TrimSpace(string(state)), "Z")
}

// A slow solver that garbles one request is replaced, and the new one is told everything.
func TestGarbledRequestIsRepeated(t *testing.T) {
	once := filepath.Join(t.TempDir(), "once")
	pool := smt.NewPool(fake(t, `sleep 0.2
while IFS= read -r line; do
	case $line in *77*) mkdir `+once+` 2>/dev/null && line='(assert)';; *echo*) sleep 0.01;; esac
	printf '%s\n' "$line"
done | z3 "$@"`), 1)
	defer pool.Close()
	session, err := pool.Open(t.Context(), smt.SessionOptions{})
	if err != nil {
		t.Fatal(err)
	}
	b := smt.NewBuilder()
	x := b.Const("x", smt.Int)
	session.Assert(b.Le(x, b.Int(5)))
	requireAnswer(t, session, smt.Sat)
	session.Assert(b.Le(b.Int(77), x))
	requireAnswer(t, session, smt.Unsat)
	if _, err := os.Stat(once); err != nil {
		t.Errorf("nothing was garbled: %v", err)
	}
}
