package lsp

import (
	"context"
	"errors"
	"time"

	"go.lsp.dev/protocol"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// typingPause is how long a text must stay as it is before the solver is troubled with it.
const typingPause = 200 * time.Millisecond

// The codes of diagnostics, beside those of the checker, the verdicts and the causes.
const (
	codeInferred  syntax.Code = "inferred"
	codeVerifying syntax.Code = "verifying"
	codeUnchecked syntax.Code = "not-verified"
)

// diagnose publishes what the checker finds and then, after a pause, the verdict. The first
// replaces the verdict of the last version, which may no longer be true.
func (s *server) diagnose(ctx context.Context, snap *snapshot, pause time.Duration) {
	publish := func(diagnostics []protocol.Diagnostic) {
		s.out.notify(ctx, protocol.MethodTextDocumentPublishDiagnostics, &protocol.PublishDiagnosticsParams{
			URI: snap.uri, Version: protocol.NewOptional(snap.version), Diagnostics: diagnostics,
		})
	}
	var warnings []protocol.Diagnostic
	var place syntax.Span
	err := s.guard(func() error {
		program, err := snap.checked()
		if bad, ok := errors.AsType[*syntax.InputError](err); ok {
			publish(snap.remarks(bad.Diagnostics))
			return nil
		} else if err != nil {
			return err
		}
		warnings, place = snap.remarks(program.Warnings), verdictPlace(program)
		publish(append(warnings, snap.diagnostic(place, protocol.DiagnosticSeverityHint, codeVerifying, "verifying…")))
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return nil
		}
		result, err := s.verifier.Source(ctx, program.File, []byte(snap.text), snap.options)
		if err != nil {
			return err
		}
		snap.result.Store(result)
		publish(append(snap.remarks(result.Diagnostics), snap.outcome(result)...))
		return nil
	})
	if err == nil || ctx.Err() != nil {
		return
	}
	message, severity := s.Explain(err), protocol.DiagnosticSeverityWarning
	if _, ofSolver := errors.AsType[*smt.SolverError](err); ofSolver {
		s.solverTold.Do(func() { s.tell(protocol.MessageTypeError, message) })
		severity = protocol.DiagnosticSeverityInformation
	}
	publish(append(warnings, snap.diagnostic(place, severity, codeUnchecked, "not verified: "+message)))
}

// verdictPlace returns where to say something of the whole file: on its postcondition, or
// else on the last contract, or else at its start.
func verdictPlace(p *syntax.Program) (place syntax.Span) {
	for _, procedure := range procedures(p) {
		if n := len(procedure.Ensures); n > 0 {
			place = procedure.Ensures[n-1].Extent()
		}
	}
	return place
}
