package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/verify"
)

type verifyCmd struct {
	Paths    []string      `arg:"" name:"file|dir" predictor:"program" help:"Programs, directories to search for *.imp, or - for standard input."`
	Total    bool          `help:"Also prove that every loop and recursive procedure terminates."`
	Strict   bool          `help:"Use the textbook rules only: after a loop head or a { step }, nothing else is known."`
	NoInfer  bool          `help:"Do not look for invariants: a loop with none has the invariant true."`
	JSON     bool          `name:"json" help:"Print one JSON object for each file, one on each line."`
	Solver   solverFlags   `embed:""`
	Language languageFlags `embed:""`
}

func (*verifyCmd) Help() string {
	return `The verdict is verified (the solver proved every obligation), refuted (the interpreter ran an input that breaks the specification) or unproved (neither, with the reason).

Examples:

  hoare verify factorial.imp
  hoare verify --total proofs/
  hoare verify --json --timeout 10s submissions/`
}

func (c *verifyCmd) options() verify.Options {
	return verify.Options{
		Language: c.Language.language(), Strict: c.Strict, Total: c.Total, NoInfer: c.NoInfer, Timeout: c.Solver.Timeout,
	}
}

func (c *verifyCmd) run(ctx context.Context, e *env) status {
	verifier := verify.New(c.Solver.config())
	defer verifier.Close()
	files := expand(ctx, c.Paths)
	work := func(ctx context.Context, path string) (*verify.Result, error) {
		src, err := e.read(ctx, path)
		if err != nil {
			return nil, err
		}
		return verifier.Source(ctx, path, src, c.options())
	}

	worst, solverBlamed := statusOK, false
	var verdicts []verify.Verdict
	for path, done := range inOrder(ctx, e, "verifying", files, c.Solver.jobs(), work) {
		result := done.value
		if done.err != nil {
			_, ofSolver := errors.AsType[*smt.SolverError](done.err)
			if !ofSolver || !solverBlamed { // once is enough for a thousand files
				e.fail(done.err)
			}
			worst, solverBlamed = max(worst, statusOf(done.err)), solverBlamed || ofSolver
			result = c.unchecked(path, done.err)
		}
		worst, verdicts = max(worst, statusOfVerdict(result.Verdict)), append(verdicts, result.Verdict)
		switch {
		case c.JSON:
			_ = report.WriteJSON(e.stdout, result) // the screen remembers a failed write
		case done.err == nil:
			fmt.Fprint(e.stderr, e.errStyle.Diagnostics(result.File, result.Text, result.Diagnostics...))
			fmt.Fprint(e.stdout, e.style.Verdict(result))
		}
	}
	if ctx.Err() != nil {
		return statusInterrupted
	}
	if len(files) > 1 && !c.JSON {
		fmt.Fprint(e.stdout, e.style.VerifySummary(verdicts))
	}
	return worst
}

// unchecked returns the result that stands for a file that could not be read or worked on.
func (c *verifyCmd) unchecked(path string, err error) *verify.Result {
	d := syntax.Diagnostic{Severity: syntax.Error, Code: "internal"}
	d.Message, d.Help = wording(err)
	if _, ofSolver := errors.AsType[*smt.SolverError](err); ofSolver {
		d.Code = "solver"
	} else if statusOf(err) == statusBadInput {
		d.Code = "unreadable"
	}
	return &verify.Result{File: path, Total: c.Total, Verdict: verify.Error, Diagnostics: []syntax.Diagnostic{d}}
}

func statusOfVerdict(v verify.Verdict) status {
	switch v {
	case verify.Verified:
		return statusOK
	case verify.Error:
		return statusBadInput
	}
	return statusFailed
}
