package cli

import (
	"io"
	"os"

	"golang.org/x/term"

	"github.com/hoare-imp/hoare/internal/report"
)

// An env is a command's view of the outside. Results go to stdout, and diagnostics to
// stderr. Neither is buffered, and both may be written from many goroutines.
type env struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	style          report.Style // for stdout
	errStyle       report.Style // for stderr
	width          int          // the columns of stdout if it is a terminal, and otherwise 0

	screen *screen
}

// newEnv returns an env in which nothing is a terminal.
func newEnv(stdin io.Reader, stdout, stderr io.Writer) *env {
	s := &screen{out: stderr}
	return &env{stdin: stdin, stdout: stream{s, stdout}, stderr: stream{s, stderr}, screen: s}
}

func systemEnv() *env {
	e := newEnv(os.Stdin, os.Stdout, os.Stderr)
	e.width, e.screen.width = terminalWidth(os.Stdout), terminalWidth(os.Stderr)
	colour := os.Getenv("NO_COLOR") == ""
	e.style.Colour, e.errStyle.Colour = colour && e.width > 0, colour && e.screen.width > 0
	return e
}

// terminalWidth returns the columns of f, or 0 unless it is a terminal that understands
// ANSI escape sequences.
func terminalWidth(f *os.File) int {
	if !term.IsTerminal(int(f.Fd())) || os.Getenv("TERM") == "dumb" || !enableEscapes(f) {
		return 0
	}
	if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
		return width
	}
	return 80
}
