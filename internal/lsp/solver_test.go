//go:build unix

package lsp

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// wrapped returns a solver that is Z3, but runs a shell command on each $line that it is sent.
func wrapped(t *testing.T, command string) string {
	path := filepath.Join(t.TempDir(), "solver")
	script := fmt.Sprintf("#!/bin/sh\nwhile IFS= read -r line; do %s\nprintf '%%s\\n' \"$line\"; done | z3 \"$@\"\n", command)
	if err := os.WriteFile(path, []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// stuck returns a client whose solver is at work on a query that it will never answer, and
// the id of that process.
func stuck(t *testing.T) (*client, int) {
	fifo := filepath.Join(t.TempDir(), "fifo")
	if err := syscall.Mkfifo(fifo, 0o600); err != nil {
		t.Fatal(err)
	}
	signals, err := os.OpenFile(fifo, os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer signals.Close()
	s := testServer(wrapped(t, `case $line in *4711*) echo $$ >'`+fifo+`'; while read -r line; do :; done;; esac`))
	c := connect(t, s).initialize(nil).open("x := n * n + 4711 { x > n }")
	_ = signals.SetReadDeadline(time.Now().Add(patience)) // not every system has one for a FIFO
	line, err := bufio.NewReader(signals).ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	pid, err := strconv.Atoi(strings.TrimSpace(line))
	if err != nil || !alive(pid) {
		t.Fatalf("the solver %q is not running", line)
	}
	return c, pid
}

func alive(pid int) bool { return syscall.Kill(pid, 0) == nil }

func TestNoSolverOutlivesItsWork(t *testing.T) {
	for name, end := range map[string]func(*client){
		"an edit":      func(c *client) { c.replace("4711", "1").expect("verified") },
		"a bad edit":   func(c *client) { c.replace("4711", ";").expect("syntax") },
		"shutdown":     func(c *client) { c.request("shutdown", nil, new(any)) },
		"exit":         func(c *client) { c.notify("exit", nil); _ = c.wait() },
		"end of input": func(c *client) { c.in.Close(); _ = c.wait() },
		"a cut frame":  func(c *client) { c.write("Content-Length: 9\r\n\r\n{"); c.in.Close(); _ = c.wait() },
	} {
		t.Run(name, func(t *testing.T) {
			c, pid := stuck(t)
			if end(c); alive(pid) {
				t.Error("the solver is still running")
			}
		})
	}
}

func TestUnchangedProceduresAreNotProvedAgain(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	c := connect(t, testServer(wrapped(t, `printf '%s\n' "$line" >>'`+log+`'`))).initialize(nil)
	// Only a goal names these numbers.
	proved := func(want ...string) {
		t.Helper()
		c.expect("verified")
		sent, err := os.ReadFile(log)
		if err != nil {
			t.Fatal(err)
		}
		contains(t, string(sent), want...)
		if err := os.Truncate(log, 0); err != nil {
			t.Fatal(err)
		}
	}
	c.open(`procedure p(x) returns (y) ensures y > x - 1001 do y := x * x od
procedure q(x) returns (y) ensures y > x - 2002 do y := x * x od`)
	proved("1001", "2002")
	c.replace("procedure p", "// all moves down\nprocedure p").replace("2002", "3003")
	proved("NOT 1001", "3003")
	c.replace("y := x * x", "y := x * x + 1")
	proved("check-sat", "NOT 3003")
}
