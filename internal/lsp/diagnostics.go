package lsp

import (
	"cmp"
	"fmt"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify"
	"github.com/hoare-imp/hoare/verify/explain"
)

// plain words things as the terminal does, but without colour.
var plain report.Style

func newDiagnostic(at protocol.Range, severity protocol.DiagnosticSeverity, code syntax.Code, message string) protocol.Diagnostic {
	return protocol.Diagnostic{
		Range: at, Severity: severity, Code: protocol.String(code), Source: protocol.NewOptional("hoare"),
		Message: protocol.String(strings.TrimSpace(message)),
	}
}

func (snap *snapshot) diagnostic(
	span syntax.Span, severity protocol.DiagnosticSeverity, code syntax.Code, message string, related ...syntax.Related,
) protocol.Diagnostic {
	d := newDiagnostic(snap.layout().rangeOf(span), severity, code, message)
	for _, r := range related {
		d.RelatedInformation = append(d.RelatedInformation, protocol.DiagnosticRelatedInformation{Location: snap.location(r.Span), Message: r.Message})
	}
	return d
}

func (snap *snapshot) location(span syntax.Span) protocol.Location {
	return protocol.Location{URI: snap.uri, Range: snap.layout().rangeOf(span)}
}

// remarks translates errors and warnings.
func (snap *snapshot) remarks(remarks []syntax.Diagnostic) (diagnostics []protocol.Diagnostic) {
	for _, d := range remarks {
		severity := protocol.DiagnosticSeverityWarning
		if d.Severity == syntax.Error {
			severity = protocol.DiagnosticSeverityError
		}
		diagnostics = append(diagnostics, snap.diagnostic(d.Span, severity, d.Code, d.Message+"\n"+plain.Help(d.Help), d.Related...))
	}
	return diagnostics
}

// outcome returns the verdict and its reasons. The first line of each diagnostic stands
// alone, since that is what an editor shows beside the code.
func (snap *snapshot) outcome(r *verify.Result) (diagnostics []protocol.Diagnostic) {
	switch r.Verdict {
	case verify.Verified:
		message := strings.TrimPrefix(plain.Verdict(r), report.Printable(r.File)+": ")
		diagnostics = append(diagnostics, snap.diagnostic(verdictPlace(r.Program), protocol.DiagnosticSeverityHint, syntax.Code(r.Verdict), message))
	case verify.Refuted:
		e := r.Counterexample
		diagnostics = append(diagnostics, snap.diagnostic(e.Span, protocol.DiagnosticSeverityError, syntax.Code(r.Verdict), "refuted: "+failure(e), e.Related...))
	}
	for _, p := range report.Problems(r) {
		// Beside a counterexample, only a false annotation says more about the mistake.
		if r.Verdict != verify.Refuted || p.Cause == verify.AnnotationFalse {
			p.Help = cmp.Or(report.Suggestion(r), p.Help)
			diagnostics = append(diagnostics, snap.problem(p))
		}
	}
	for _, c := range r.Inferred {
		diagnostics = append(diagnostics, snap.diagnostic(head(c.Loop), protocol.DiagnosticSeverityHint, codeInferred, "inferred: "+wording(c)))
	}
	return diagnostics
}

func (snap *snapshot) problem(p report.Problem) protocol.Diagnostic {
	message := labelled(p.Message, p.Label) + "\n" + plain.Grounds(p)
	if p.Run != nil {
		message = failure(p.Run)
	}
	return snap.diagnostic(p.Span, protocol.DiagnosticSeverityWarning, syntax.Code(p.Cause), "unproved: "+message+plain.Help(p.Help), p.Related...)
}

// failure returns what went wrong on which input, and under that the rest of the run.
func failure(e *explain.Explanation) string {
	input := make([]string, len(e.Input))
	for i, b := range e.Input {
		input[i] = b.Text + " = " + shortValue(b)
	}
	headline := labelled(e.Message, e.Label)
	if e.Procedure != "" {
		headline += fmt.Sprintf(" for %s(%s)", e.Procedure, strings.Join(input, ", "))
	} else if len(input) > 0 {
		headline += " for " + strings.Join(input, ", ")
	}
	rest := *e
	rest.Procedure, rest.Input = "", nil
	return headline + "\n" + plain.Evidence(&rest)
}

func labelled(message, label string) string {
	if label == "" {
		return message
	}
	return message + " (" + label + ")"
}

// shortValue cuts a long value short. The replay has all of it.
func shortValue(b explain.Binding) string {
	const width = 80
	text := b.Value.String()
	if len(text) > width {
		return text[:width] + "…"
	}
	return text
}
