//go:build unix

package lsp

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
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

// stuck returns a client whose solver is at work on a query that it will never answer. Each
// solver that meets the query writes a line to a FIFO, and holds that open until it dies.
func stuck(t *testing.T) (c *client, fifo io.Reader) {
	path := filepath.Join(t.TempDir(), "fifo")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	open := func(flag int) *os.File {
		f, err := os.OpenFile(path, flag, 0)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { f.Close() })
		return f
	}
	writer := open(os.O_RDWR) // so that the FIFO does not end before a solver has it
	defer writer.Close()
	reader := open(os.O_RDONLY)
	_ = reader.SetReadDeadline(time.Now().Add(patience)) // not every system has one for a FIFO
	s := testServer(wrapped(t, `case $line in *4711*) exec 3>'`+path+`'; echo >&3; while read -r line; do :; done;; esac`))
	c = connect(t, s).initialize(nil).open("x := n * n + 4711 { x > n }")
	if _, err := reader.Read(make([]byte, 1)); err != nil {
		t.Fatal(err)
	}
	return c, reader
}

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
			c, fifo := stuck(t)
			end(c)
			// Work that went on would in time give up on this solver, and try another.
			if others, err := io.ReadAll(fifo); err != nil || len(others) > 0 {
				t.Errorf("%d more solvers were asked; waiting for their end gave %v", len(others), err)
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
