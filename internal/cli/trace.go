package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/internal/smallstep"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

type traceCmd struct {
	File     string        `arg:"" predictor:"program" help:"The program, or - for standard input."`
	Run      runFlags      `embed:""`
	Big      bool          `help:"Print the big-step derivation tree."`
	LaTeX    bool          `name:"latex" xor:"format" help:"Write a document for pdflatex."`
	ASCII    bool          `xor:"format" help:"Use only ASCII characters."`
	Width    int           `placeholder:"N" help:"The columns that a stacked tree may take (default: the terminal's, or 100)."`
	MaxSteps *int64        `placeholder:"N" help:"Stop after so many steps; 0 lifts the limit (default: 10000)."`
	Language languageFlags `embed:""`
}

func (*traceCmd) Help() string {
	return `Prints each transition with the rules that justify it, from the axiom down, and then the number of steps. Invariants, proof steps and contracts take no steps and are not tested; the input must meet the precondition.

Examples:

  hoare trace sum.imp n=3
  hoare trace --order right effects.imp l=0
  hoare trace --big --latex sum.imp n=3 > sum.tex`
}

func (c *traceCmd) run(ctx context.Context, e *env) status {
	if orZero(c.MaxSteps) < 0 || c.Width < 0 {
		return e.fail(usagef("--max-steps and --width cannot be negative"))
	}
	p, o, err := c.Run.load(ctx, e, c.File, c.Language, c.MaxSteps)
	if err != nil {
		return e.fail(err)
	}
	end, err := c.show(ctx, e, p, o)
	if err != nil {
		return e.fail(inputAdvice(err, "trace", p, o))
	}
	if len(p.Main.Body) == 0 && len(p.Procedures) > 0 && o.Procedure == nil {
		fmt.Fprint(e.stderr, e.errStyle.Help("the main program is empty; --procedure NAME traces a procedure"))
	}
	if end.Status == smallstep.Finished || end.Status == smallstep.Excluded {
		return statusOK
	}
	return statusFailed
}

func (c *traceCmd) show(ctx context.Context, e *env, p *syntax.Program, o interp.Options) (smallstep.Ending, error) {
	format := report.TraceFormat{Style: e.style, Width: cmp.Or(c.Width, e.width), ASCII: c.ASCII, LaTeX: c.LaTeX}
	if !c.Big {
		m, err := smallstep.New(ctx, p, o)
		if err != nil {
			return smallstep.Ending{}, err
		}
		return format.Transitions(ctx, e.stdout, p, m)
	}
	tree, err := smallstep.Derive(ctx, p, o)
	if err != nil {
		return smallstep.Ending{}, err
	}
	return tree.Ending, format.Derivation(e.stdout, p, tree)
}
