// Package verify proves a Hoare triple about an IMP program, or shows why it cannot:
// source in, verdict out. It is what every front end of hoare calls.
//
// A file goes through these phases, all under one deadline:
//
//  1. It is parsed and checked, and the Hoare rules turn it into obligations.
//  2. The solver shows that its functions terminate, and takes a glance at each obligation.
//     For most correct programs that is all.
//  3. While any stay open, harder attempts at a proof alternate with deeper searches for the
//     invariants that loops lack, and for a failing input: by running the program, by
//     replaying the solver's models, and by unrolling the loops in the solver.
//  4. What is still open is given a cause.
//
// [Verified] rests on the solver and [Refuted] on the interpreter. The searches only make
// guesses, and a guess counts once it has passed one of those two.
package verify

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/internal/worker"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

// DefaultTimeout is the time that a file gets unless [Options] say otherwise.
const DefaultTimeout = 30 * time.Second

// Options say how to verify a file. The zero Options ask for partial correctness.
type Options struct {
	Language syntax.Language
	Strict   bool // only the textbook rules: nothing survives a loop head or a step, and nothing is inferred
	Total    bool // every loop and recursive procedure must terminate
	NoInfer  bool // a loop with no invariant has the invariant true, and nothing is suggested

	// Timeout bounds all phases together; 0 means [DefaultTimeout]. To run out of time is
	// no error: the result says what was left open.
	Timeout time.Duration
}

// Config says which solver a [Verifier] runs, and how many.
type Config struct {
	Solver string // the name or path of Z3 or cvc5; the default is "z3"
	Jobs   int    // solver processes at once; the default is one for each processor

	// Remember keeps proofs from one file to the next, so that an editor does not wait for
	// the procedures that an edit left alone. Verdicts mean the same; but beside a
	// counterexample, a hard obligation may be proved that would otherwise be left unknown.
	Remember bool
}

// A Verifier keeps solvers running from one file to the next. It may be used from many
// goroutines, and must be closed.
type Verifier struct {
	pool   *smt.Pool
	memory *prove.Memory // nil unless it remembers
}

// New returns a Verifier, and starts its first solver. If that fails, [Verifier.Source] says so.
func New(config Config) *Verifier {
	v := &Verifier{pool: smt.NewPool(cmp.Or(config.Solver, "z3"), cmp.Or(config.Jobs, runtime.GOMAXPROCS(0)))}
	if config.Remember {
		v.memory = new(prove.Memory)
	}
	return v
}

// Close ends the solvers.
func (v *Verifier) Close() { v.pool.Close() }

// Source verifies one file with Z3. For several, a [Verifier] is faster.
func Source(ctx context.Context, file string, src []byte, opts Options) (*Result, error) {
	v := New(Config{})
	defer v.Close()
	return v.Source(ctx, file, src, opts)
}

// Source verifies the program in src. File is the name to report it under, and is not read.
//
// Whatever is wrong with the program is told by the result. The error is an
// [*smt.SolverError] if the solver is missing or broken, or that of ctx.
func (v *Verifier) Source(ctx context.Context, file string, src []byte, opts Options) (*Result, error) {
	j := &job{opts: opts, pool: v.pool, memory: v.memory}
	return j.source(ctx, file, src)
}

// reportingTime is what a failure that was found in time gets after the deadline, to be
// shrunk and explained.
const reportingTime = worker.Overtime / 2

// source does the job, and reports on it.
func (j *job) source(ctx context.Context, file string, src []byte) (*Result, error) {
	deadline := time.Now().Add(cmp.Or(j.opts.Timeout, DefaultTimeout))
	r, err := worker.Await(ctx, deadline, func() (*Result, error) { return j.until(ctx, deadline, file, src) })
	bad, isBad := errors.AsType[*syntax.InputError](err)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case isBad:
		return &Result{File: file, Text: bad.Text, Dialect: bad.Dialect, Total: j.opts.Total, Verdict: Error, Diagnostics: bad.Diagnostics}, nil
	case errors.Is(err, context.DeadlineExceeded):
		return &Result{File: file, Total: j.opts.Total, Verdict: Unproved, Diagnostics: []syntax.Diagnostic{
			{Severity: syntax.Warning, Code: "timeout", Message: "the time ran out before there was anything to report"},
		}}, nil
	}
	return r, err
}

func (j *job) until(ctx context.Context, deadline time.Time, file string, src []byte) (_ *Result, err error) {
	if j.program, err = check.Source(file, src, j.opts.Language); err != nil {
		return nil, err
	}
	limited, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	err = j.run(limited)
	timedOut := errors.Is(err, context.DeadlineExceeded)
	if err != nil && !timedOut {
		return nil, err
	}
	reporting, cancel := context.WithDeadline(ctx, deadline.Add(reportingTime))
	defer cancel()
	return j.result(reporting, timedOut), nil
}
