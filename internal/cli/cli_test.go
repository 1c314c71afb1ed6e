package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hoare-imp/hoare/syntax"
)

// probeCmd has the shape of a command that runs a program.
type probeCmd struct {
	Path     string        `arg:""`
	Values   []string      `arg:"" optional:""`
	Choices  string        `help:"Values."`
	Language languageFlags `embed:""`

	do func(context.Context, *env) status
}

func (p *probeCmd) run(ctx context.Context, e *env) status { return p.do(ctx, e) }

func probe(ctx context.Context, e *env, args string, do func(context.Context, *env) status) (*probeCmd, status) {
	cmd := &probeCmd{do: do}
	return cmd, execute(ctx, e, []listing{{name: "probe", command: cmd}}, strings.Fields("probe "+args))
}

func TestFlagsAndValuesMix(t *testing.T) {
	var out strings.Builder
	cmd, s := probe(t.Context(), newEnv(nil, &out, &out), "- a=[1,2] --bits 32 x=-3 --choices -1,2 y=4 --order right",
		func(context.Context, *env) status { return statusFailed })
	if s != statusFailed {
		t.Fatalf("status %d: %s", s, &out)
	}
	if cmd.Path != "-" || !slices.Equal(cmd.Values, []string{"a=[1,2]", "x=-3", "y=4"}) || cmd.Choices != "-1,2" {
		t.Errorf("parsed as %+v", cmd)
	}
	if got, want := cmd.Language.language(), (syntax.Language{Bits: 32, Order: syntax.RightToLeft}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestPanicIsAFault(t *testing.T) {
	t.Setenv("HOARE_DEBUG", "")
	var out strings.Builder
	_, s := probe(t.Context(), newEnv(nil, &out, &out), "f", func(context.Context, *env) status { panic("boom") })
	if s != statusFault || !strings.Contains(out.String(), "internal fault: boom") || strings.Contains(out.String(), "goroutine") {
		t.Errorf("status %d: %s", s, &out)
	}
}

func TestPanicSparesOtherFiles(t *testing.T) {
	got := newEnv(nil, io.Discard, io.Discard).eachFile(t.Context(), "probing", []file{{path: "a"}, {path: "b"}}, func(path string) status {
		if path == "a" {
			panic("boom")
		}
		return statusOK
	})
	if !slices.Equal(got, []status{statusFault, statusOK}) {
		t.Errorf("statuses %v", got)
	}
}

func TestInterruptEndsAWaitForInput(t *testing.T) {
	stdin, never := io.Pipe()
	defer never.Close()
	ctx, cancel := context.WithCancel(t.Context())
	var out strings.Builder
	_, s := probe(ctx, newEnv(stdin, &out, &out), "-", func(ctx context.Context, e *env) status {
		cancel()
		_, err := e.read(ctx, stdinName)
		return e.fail(err)
	})
	if s != statusInterrupted || out.Len() > 0 {
		t.Errorf("status %d: %s", s, &out)
	}
}

// faulty is an endless source and a full disk.
type faulty struct{}

func (faulty) Read(p []byte) (int, error) { return len(p), nil }
func (faulty) Write([]byte) (int, error)  { return 0, errors.New("no space left") }

func TestEndlessInputIsRefused(t *testing.T) {
	_, err := newEnv(faulty{}, io.Discard, io.Discard).read(t.Context(), stdinName)
	if statusOf(err) != statusBadInput || !strings.Contains(err.Error(), "larger than") {
		t.Errorf("got %v", err)
	}
}

func TestLostOutputIsNoSuccess(t *testing.T) {
	var stderr strings.Builder
	s := execute(t.Context(), newEnv(strings.NewReader("skip"), faulty{}, &stderr), commands(), []string{"check", "-"})
	if s == statusOK || !strings.Contains(stderr.String(), "no space left") {
		t.Errorf("status %d: %s", s, &stderr)
	}
}

func TestProgress(t *testing.T) {
	for width, want := range map[int]string{
		0:  "early\nlate\n",
		80: "early\n[1s] working" + eraseLine + "late\n[2s] working" + eraseLine,
	} {
		synctest.Test(t, func(t *testing.T) {
			var terminal strings.Builder
			e := newEnv(nil, &terminal, &terminal)
			e.screen.width = width
			stop := e.progress(func() string { return "working" })
			for _, line := range []string{"early\n", "late\n", ""} {
				time.Sleep(900 * time.Millisecond)
				if line != "" {
					fmt.Fprint(e.stdout, line)
				}
			}
			stop()
			if terminal.String() != want {
				t.Errorf("width %d: got %q, want %q", width, terminal.String(), want)
			}
		})
	}
}

func TestProgressWaitsWhileTheUserTypes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var terminal strings.Builder
		stdin, keyboard := io.Pipe()
		e := newEnv(stdin, &terminal, &terminal)
		e.screen.width = 80
		time.AfterFunc(2500*time.Millisecond, func() { keyboard.Close() })
		execute(t.Context(), e, commands(), []string{"check", "-"})
		if got, want := terminal.String(), "-: ok (imp)\n"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}
