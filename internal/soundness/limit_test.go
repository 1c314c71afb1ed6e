//go:build unix

package soundness

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/hoare-imp/hoare/internal/parse"
)

// hoare runs the command in dir, with 4 GiB of address space.
func hoare(t *testing.T, dir string, args ...string) (output string, status int) {
	t.Helper()
	must(t, install())
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute) // for a hang; this is no test of speed
	defer cancel()
	cmd := exec.CommandContext(ctx, "sh", append([]string{"-c", `ulimit -v 4194304 2>/dev/null; exec hoare "$@"`, "sh"}, args...)...)
	cmd.Dir = dir
	text, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return string(text), cmd.ProcessState.ExitCode()
}

// folder returns a new directory with executable files in it.
func folder(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o700))
	}
	return dir
}

// numbered repeats a piece of text, with # for its number and @ for the next.
func numbered(n int, piece string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.ReplaceAll(strings.ReplaceAll(piece, "#", strconv.Itoa(i)), "@", strconv.Itoa(i+1)))
	}
	return text.String()
}

// Each of these is wrong, and too much for some part of hoare.
func excessivePrograms() map[string]string {
	return map[string]string{
		"tower":       "x := 10^10^10 { x = 0 }",
		"factorial":   "x := 1 { x = 1000000000! }",
		"squares":     "x := 3;" + numbered(200, "x := x * x;") + "{ x = 0 }",
		"function":    "function f(n) = if n <= 0 then 3 else f(n - 1) * f(n - 1)\nx := f(100) { x = 0 }",
		"powers":      "x := x + 2;" + numbered(200, "x := x ^ 16;") + "{ x = 0 }",
		"factors":     "c := " + strings.Repeat("9", 30_000) + ";" + numbered(3000, "x := c * (x + y + 1);") + "{ x = 0 }",
		"recursion":   "procedure p(n) returns (r) ensures r = 0 do r := p(n + 1); r := r + 1 od\nx := p(0)",
		"calls":       "function f0(n) = n\n" + numbered(5000, "function f@(n) = f#(n) + f#(n + 1)\n") + "x := f5000(1) { x = 0 }",
		"elif":        "if x = 1 then skip\n" + numbered(10_000, "elif x = -@ then y# := 1\n") + "fi { x = 1 }",
		"loops":       numbered(900, "while x# > 0 do x# := 0;") + numbered(3000, "v# := 1;") + numbered(900, "od ") + "{ x0 = 1 }",
		"bound":       "skip { forall " + numbered(5000, "k#, ") + "k. " + numbered(5000, "k# + ") + "k = 0 }",
		"quantifiers": "skip { " + numbered(25, "forall j#. exists k#. ") + numbered(25, "j# < k# and ") + "j0 = 1 }",
		"nested":      "x := " + numbered(100_000, "(") + "1" + numbered(100_000, ")"),
		"long":        numbered(1_000_000, "x := x + 1;"),
	}
}

var crash = regexp.MustCompile(`goroutine \d+|fatal error|internal fault`)

func TestExcessiveProgramsAreNeverACrash(t *testing.T) {
	commands := []string{"verify --timeout 300ms", "run --uninit zero --max-steps 1000000"}
	if *everything {
		commands = []string{
			"verify --timeout 5s", "run --uninit zero", "test", "trace --uninit zero --max-steps 50", "trace --big --uninit zero --max-steps 50", "vc", "vc --smt",
			"proof --timeout 5s", "infer --timeout 5s", "equiv --timeout 5s f.imp", "check", "fmt",
		}
	}
	for name, text := range excessivePrograms() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := folder(t, map[string]string{"f.imp": text})
			for _, command := range commands {
				output, status := hoare(t, dir, append(strings.Fields(command), "f.imp")...)
				if status < 0 || status > 2 || status == 0 && strings.HasPrefix(command, "verify") || crash.MatchString(output) {
					t.Errorf("%s: status %d\n%.2000s", command, status, output)
				}
			}
		})
	}
}

func TestTheDensestFileFitsInMemory(t *testing.T) {
	line, command := "x:=y"+strings.Repeat("+y", 1000)+"\n", []string{"check"}
	if *everything {
		command = []string{"verify", "--timeout", "1m"}
	}
	dir := folder(t, map[string]string{"f.imp": strings.Repeat(line, parse.MaxSize/len(line))})
	if output, status := hoare(t, dir, append(command, "f.imp")...); status < 0 || status > 2 || crash.MatchString(output) {
		t.Errorf("status %d\n%.2000s", status, output)
	}
}

func TestObligationsThatTakeTooMuchMemoryAreRefused(t *testing.T) {
	dir := folder(t, map[string]string{"f.imp": "c := " + strings.Repeat("9", 90_000) + ";" + numbered(10_000, "assert x != c + #;")})
	output, status := hoare(t, dir, "verify", "--timeout", "2m", "f.imp")
	if status != 2 || !strings.Contains(output, "[limit]") {
		t.Errorf("status %d\n%.2000s", status, output)
	}
}

// The program is wrong, but no search finds that: only the solver stands before a false proof.
const needsTheSolver = "lemma wrong(n) ensures n != 7\nskip"

func TestABrokenSolverNeverVerifies(t *testing.T) {
	// Each answers the two known queries that a new solver is given, and the marker after them.
	const passes = "#!/bin/sh\nwhile read -r line; do case $line in *echo*) break;; esac; done\necho sat; echo unsat; echo ready-1\n"
	const awaitsAQuery = "while read -r line; do case $line in *echo*) break;; esac; done\n"
	for name, script := range map[string]string{
		"says yes to all":  "#!/bin/sh\nexec yes unsat",
		"is killed":        passes + awaitsAQuery + "kill -9 $$",
		"dies after unsat": passes + awaitsAQuery + "echo unsat; kill -9 $$",
		"hangs":            passes + "exec sleep 1000",
		"babbles":          passes + "exec yes unsat",
		"opens a list":     passes + "exec yes '('",
		"errs, then unsat": passes + awaitsAQuery + `echo '(error "no")'; echo unsat; echo ready-2; exec sleep 1000`,
		"repeats a marker": passes + awaitsAQuery + "echo unsat; echo ready-1; exec sleep 1000",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := folder(t, map[string]string{"f.imp": needsTheSolver, "solver": script})
			output, status := hoare(t, dir, "verify", "--solver", "./solver", "--timeout", "2s", "f.imp")
			if status != 1 && status != 3 || strings.Contains(output, "verified") || crash.MatchString(output) {
				t.Errorf("status %d\n%s", status, output)
			}
		})
	}
}

func TestNoSolverOutlivesTheCommand(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			// The solver holds a pipe open for as long as it lives.
			dir := folder(t, map[string]string{"f.imp": needsTheSolver, "solver": "#!/bin/sh\nexec cat 3>alive >/dev/null"})
			must(t, syscall.Mkfifo(filepath.Join(dir, "alive"), 0o600))
			must(t, install())
			cmd := exec.CommandContext(t.Context(), "hoare", "verify", "--solver", "./solver", "--timeout", "1h", "f.imp")
			cmd.Dir = dir
			must(t, cmd.Start())
			alive, err := os.Open(filepath.Join(dir, "alive"))
			must(t, err)
			defer alive.Close()
			must(t, cmd.Process.Signal(signal))
			if err := cmd.Wait(); err == nil {
				t.Error("it ends with status 0")
			}
			must(t, alive.SetReadDeadline(time.Now().Add(time.Minute)))
			if _, err := alive.Read(make([]byte, 1)); os.IsTimeout(err) {
				t.Error("the solver lives on")
			}
		})
	}
}

func TestABadFileDoesNotStopTheOthers(t *testing.T) {
	const good = "x := 1 { x = 1 }"
	dir := folder(t, map[string]string{"a.imp": good, "b.imp": "\x00\xff\xfe\x01", "c.imp": "x := (", "z.imp": good})
	must(t, os.Symlink("nowhere", filepath.Join(dir, "d.imp")))
	must(t, os.Symlink(".", filepath.Join(dir, "e.imp")))
	must(t, syscall.Mkfifo(filepath.Join(dir, "f.imp"), 0o600))
	for command, sign := range map[string]string{
		"verify": "2 verified", "verify --json": `"z.imp","dialect":"imp","verdict":"verified"`, "test": "z.imp", "check": "2 ok", "fmt --check": "z.imp",
	} {
		if output, status := hoare(t, dir, append(strings.Fields(command), ".")...); status != 2 || !strings.Contains(output, sign) {
			t.Errorf("%s: status %d, and no %s in\n%s", command, status, sign, output)
		}
	}
}

func TestControlCharactersDoNotReachTheTerminal(t *testing.T) {
	const controls = "\x1b[2J\a\u009b1m\x7f\u202e"
	commented := func(format string) string { return strings.ReplaceAll(format, "$", "/* "+controls+" */") }
	files := map[string]string{
		"right":  commented("i := 0 $; while i < 2 $ invariant i <= $ 2 do i := i + 1 od { i = $ 2 }"),
		"wrong":  commented("x := 1 $ / 1 { x = $ 2 }"),
		"weak":   commented("i := 0; while i < 2 $ invariant true do i := i + 1 od { i = $ 2 }"),
		"broken": "x := " + controls,
	}
	commands := []string{
		"verify", "verify --json", "verify --sarif", "run", "test", "trace", "trace --big", "trace --latex", "vc", "vc --smt", "proof", "proof --latex",
		"check", "fmt --check", "equiv missing" + controls, "run --procedure " + controls, "verify --solver " + controls, "check --" + controls,
	}
	for name, text := range files {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			file := fmt.Sprint(name, controls, "\r\xff.imp")
			dir := t.TempDir()
			if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o600); err != nil {
				file = name + controls + ".imp" // some file systems take only UTF-8
				must(t, os.WriteFile(filepath.Join(dir, file), []byte(text), 0o600))
			}
			for _, command := range commands {
				output, _ := hoare(t, dir, append(strings.Split(command, " "), file)...)
				if strings.Contains(output, "cannot read "+name) {
					t.Errorf("%q prints %.300q", command, output)
				}
				acts := func(r rune) bool { return r != '\n' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) }
				if !utf8.ValidString(output) || slices.ContainsFunc([]rune(output), acts) {
					t.Errorf("%q prints %.300q", command, output)
				}
			}
		})
	}
}
