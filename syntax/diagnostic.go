package syntax

import (
	"fmt"
	"strings"
)

// Severity tells whether a [Diagnostic] stops the work on a file.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
)

// A Code names a kind of [Diagnostic], such as "unclosed" or "vacuous". Codes are
// stable; messages are not.
type Code string

// A Diagnostic is a remark on a piece of a source file.
type Diagnostic struct {
	Span
	Severity Severity
	Code     Code
	Message  string    // what is wrong, in one line
	Help     string    // what to do about it; may be empty or have several lines
	Related  []Related // other places that explain it
}

// Related is a secondary place of a [Diagnostic].
type Related struct {
	Span
	Message string
}

// An InputError says why a file is not a program.
type InputError struct {
	File        string
	Text        string       // the decoded source, to which the spans refer
	Dialect     Dialect      // the dialect that the file most likely is
	Diagnostics []Diagnostic // in source order; at least one is an [Error]
}

// Error lists the diagnostics, one on each line.
func (e *InputError) Error() string {
	lines := make([]string, len(e.Diagnostics))
	for i, d := range e.Diagnostics {
		lines[i] = fmt.Sprintf("%s:%d:%d: %s: %s", e.File, d.Start.Line, d.Start.Column, d.Severity, d.Message)
	}
	return strings.Join(lines, "\n")
}
