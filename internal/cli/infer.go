package cli

import (
	"context"
	"fmt"

	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/internal/source"
	"github.com/hoare-imp/hoare/verify"
)

type inferCmd struct {
	File     string        `arg:"" predictor:"program" help:"The program, or - for standard input."`
	Write    bool          `short:"w" help:"Rewrite the file in place, keeping its encoding and line ends."`
	Total    bool          `help:"Also give each loop a decreases."`
	Solver   solverFlags   `embed:""`
	Language languageFlags `embed:""`
}

func (*inferCmd) Help() string {
	return `Loops with no invariant get one, written invariants get what they lack, and a conjunct that a run shows to be false is replaced. Comments and layout are kept. What is printed has passed hoare verify --no-infer; if nothing does, the reason goes to standard error and the exit status is 1.

Examples:

  hoare infer factorial.imp
  hoare infer --total -w factorial.imp`
}

func (c *inferCmd) run(ctx context.Context, e *env) status {
	if c.Write && c.File == stdinName {
		return e.fail(usagef("standard input cannot be rewritten\nleave out -w to print the result"))
	}
	verifier := verify.New(c.Solver.config())
	defer verifier.Close()
	src, err := e.read(ctx, c.File)
	if err != nil {
		return e.fail(err)
	}
	stop := e.progress(func() string { return "inferring " + c.File })
	text, r, err := verifier.Infer(ctx, c.File, src, verify.Options{Language: c.Language.language(), Total: c.Total, Timeout: c.Solver.Timeout})
	stop()
	if err != nil {
		return e.fail(err)
	}
	fmt.Fprint(e.stderr, e.errStyle.Diagnostics(r.File, r.Text, r.Diagnostics...))
	if text == "" && (r.Verdict != verify.Verified || r.Text != "") {
		fmt.Fprint(e.stderr, e.errStyle.NotAnnotated(r))
		return max(statusOfVerdict(r.Verdict), statusFailed)
	}
	fmt.Fprint(e.stderr, e.errStyle.Dropped(r))
	switch {
	case c.Write && text != r.Text:
		if err := source.Rewrite(c.File, src, text); err != nil {
			return e.fail(usagef("cannot rewrite %s: %w", report.Printable(c.File), err))
		}
	case c.Write:
	case e.width > 0: // a comment may hold control characters
		fmt.Fprint(e.stdout, source.Printable(text))
	default:
		fmt.Fprint(e.stdout, text)
	}
	return statusOK
}
