package cli

import (
	"context"
	"fmt"

	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

type runCmd struct {
	File     string        `arg:"" predictor:"program" help:"The program, or - for standard input."`
	Run      runFlags      `embed:""`
	MaxSteps *int64        `placeholder:"N" help:"Stop after about so many statements and tests; 0 lifts the limit (default: 500000000)."`
	Language languageFlags `embed:""`
}

func (*runCmd) Help() string {
	return `Prints the final store as "name = value" lines. Annotations are tested on the way. A false invariant, step or measure is reported once, and the run goes on; a false assume ends it.

Examples:

  hoare run factorial.imp n=5
  hoare run search.imp 'a=[1,3,5]' key=3
  hoare run gcd.imp --procedure gcd a=12 b=18
  hoare run coins.imp --choices 1,0,1`
}

func (c *runCmd) run(ctx context.Context, e *env) status {
	if orZero(c.MaxSteps) < 0 {
		return e.fail(usagef("--max-steps cannot be negative; 0 lifts the limit"))
	}
	p, o, err := c.Run.load(ctx, e, c.File, c.Language, c.MaxSteps)
	if err != nil {
		return e.fail(err)
	}
	stop := e.progress(func() string { return "running " + c.File })
	defer stop()
	result, err := interp.New(p).Run(ctx, o)
	stop()
	if err != nil {
		return e.fail(inputAdvice(err, "run", p, o))
	}

	if f := result.Failure; result.Ending == interp.Finished || f != nil && f.Claim == syntax.ClaimPostcondition && len(f.Stack) == 0 {
		if report.FinalStore(ctx, e.stdout, result) != nil {
			return statusFailed // execute says why
		}
	}
	fmt.Fprint(e.stderr, e.errStyle.RunRemarks(ctx, p, result))
	if result.Ending == interp.Finished && len(p.Main.Body) == 0 && len(p.Procedures) > 0 && o.Procedure == nil {
		fmt.Fprint(e.stderr, e.errStyle.Help("the main program is empty; --procedure NAME runs a procedure"))
	}
	switch {
	case result.Ending == interp.Excluded:
		return statusBadInput
	case len(result.FalseAids) == 0 && (result.Ending == interp.Finished || result.Ending == interp.Abandoned):
		return statusOK
	}
	return statusFailed
}
