package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"strings"

	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/internal/worker"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// A status is an exit status. Of several, the highest wins: use max.
type status int

const (
	statusOK          status = 0   // verified; ran to the end; no failing input; equivalent
	statusFailed      status = 1   // refuted or unproved; the run failed; not shown to be equivalent
	statusBadInput    status = 2   // bad input or usage
	statusFault       status = 3   // the solver is missing or broken, or an internal fault
	statusInterrupted status = 130 // Ctrl-C, by the shells' convention
)

// A usageError is a mistake in the arguments, or a file that cannot be read.
type usageError struct{ error }

func (u usageError) Unwrap() error { return u.error }

// usagef returns an error with [statusBadInput]. Lines after the first are advice.
func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// statusOf returns the status that err deserves. What is not the user's mistake is a fault.
func statusOf(err error) status {
	_, badProgram := errors.AsType[*syntax.InputError](err)
	_, badUsage := errors.AsType[usageError](err)
	_, badSolver := errors.AsType[*smt.SolverError](err)
	_, badPath := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil:
		return statusOK
	case errors.Is(err, context.Canceled):
		return statusInterrupted
	case badSolver:
		return statusFault
	case badProgram || badUsage || badPath:
		return statusBadInput
	}
	return statusFault
}

// fail reports err on standard error, and returns the status that it deserves.
func (e *env) fail(err error) status {
	s := statusOf(err)
	if bad, ok := errors.AsType[*syntax.InputError](err); ok {
		fmt.Fprint(e.stderr, e.errStyle.Diagnostics(bad.File, bad.Text, bad.Diagnostics...))
	} else if s != statusOK && s != statusInterrupted {
		message, advice := wording(err)
		fmt.Fprintf(e.stderr, "hoare: %s %s\n%s", e.errStyle.Paint(report.Bad, "error:"), report.Printable(message), e.errStyle.Help(advice))
	}
	return s
}

// wording splits err into a message and advice.
func wording(err error) (message, advice string) {
	if ofSolver, ok := errors.AsType[*smt.SolverError](err); ok {
		return solverTrouble(ofSolver)
	}
	message, advice, _ = strings.Cut(err.Error(), "\n")
	return message, advice
}

// crashed reports a recovered panic. It must be called from the deferred function.
func (e *env) crashed(cause any) status { return e.fail(fault("", cause)) }

// fault makes an error of a recovered panic. It must be called from the deferred function.
func fault(place string, cause any) error {
	advice := "this is a bug in hoare, not in your program; HOARE_DEBUG=1 shows where, for a report"
	if os.Getenv("HOARE_DEBUG") != "" {
		advice = string(debug.Stack())
		if elsewhere, ok := cause.(*worker.Panic); ok {
			advice = string(elsewhere.Stack)
		}
	}
	return fmt.Errorf("internal fault: %s%v\n%s", place, cause, advice)
}
