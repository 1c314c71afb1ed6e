package report

import (
	"fmt"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

// messageWidth bounds a line of a message, which may quote a name of any length.
const messageWidth = 400

// Diagnostics returns the diagnostics of the given file and text, with an empty line
// between one and the next:
//
//	f.imp:2:10: error: `b` is a bool, but an int is needed here [type]
//	   2 | x := 3 + b
//	     |          ^
//	   1 | b := true;
//	     |      ^^^^ `b` is a bool because of this
//	  help: ...
func (s Style) Diagnostics(file, text string, diagnostics ...syntax.Diagnostic) string {
	parts := make([]string, len(diagnostics))
	for i, d := range diagnostics {
		parts[i] = s.diagnostic(file, text, d)
	}
	return strings.Join(parts, "\n")
}

func (s Style) diagnostic(file, text string, d syntax.Diagnostic) string {
	tone := Bad
	if d.Severity == syntax.Warning {
		tone = Caution
	}
	place, excerpt := Position(file, d.Start), s.Excerpt(text, d.Span, tone, "")
	if d.End.Offset == 0 { // it is about the file as a whole
		place, excerpt = Printable(file), ""
	}

	var b strings.Builder
	fmt.Fprintf(&b, "%s %s %s", s.Paint(Strong, place+":"), s.Paint(tone, string(d.Severity)+":"), s.Paint(Strong, oneLine(d.Message)))
	if d.Code != "" {
		b.WriteString(" " + s.Paint(Faint, "["+string(d.Code)+"]"))
	}
	b.WriteString("\n" + excerpt)
	for _, r := range d.Related {
		b.WriteString(s.Excerpt(text, r.Span, Note, oneLine(r.Message)))
	}
	b.WriteString(s.Help(d.Help))
	return b.String()
}

// Help returns advice, which may be empty or have several lines, as it stands under a
// diagnostic.
func (s Style) Help(advice string) string {
	var b strings.Builder
	prefix := "  " + s.Paint(Note, "help:") + " "
	for line := range strings.Lines(advice) {
		b.WriteString(strings.TrimRight(prefix+oneLine(strings.TrimSuffix(line, "\n")), " ") + "\n")
		prefix = "        "
	}
	return b.String()
}

func oneLine(message string) string {
	return columns.Truncate(expand(message, 0), messageWidth, ellipsis)
}
