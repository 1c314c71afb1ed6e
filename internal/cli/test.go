package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/syntax"
)

type testCmd struct {
	Paths    []string      `arg:"" name:"file|dir" predictor:"program" help:"Programs, directories to search for *.imp, or - for standard input."`
	Seed     uint64        `placeholder:"N" help:"The source of the random inputs (default: 0)."`
	Effort   uint32        `default:"1" placeholder:"N" help:"Search N times as long (default: 1, a few tenths of a second for each file)."`
	Language languageFlags `embed:""`
}

func (*testCmd) Help() string {
	return `Runs the program, and each procedure on its own, on small, boundary and random inputs, and shrinks one that fails. It needs no solver, and proves nothing. The status is 1 if a run breaks the specification, or makes an invariant, a step or a measure false.

Examples:

  hoare test sum.imp
  hoare test --effort 20 --seed 7 sort.imp
  hoare test exercises/`
}

func (c *testCmd) run(ctx context.Context, e *env) status {
	if c.Effort == 0 {
		return e.fail(usagef("--effort must be at least 1"))
	}
	files := expand(ctx, c.Paths)
	tally := report.TestTally{Files: len(files)}
	statuses := e.eachFile(ctx, "testing", files, func(path string) status {
		p, err := e.load(ctx, path, c.Language.language())
		if err != nil {
			return e.fail(err)
		}
		return c.test(ctx, e, p, &tally)
	})
	if len(files) > 1 && ctx.Err() == nil {
		fmt.Fprint(e.stdout, e.style.TestSummary(tally))
	}
	return slices.Max(statuses)
}

// shownAids is how many false proof aids are explained. Later ones often follow from them.
const shownAids = 3

func (c *testCmd) test(ctx context.Context, e *env, p *syntax.Program, tally *report.TestTally) status {
	search := refute.New(p, c.Seed)
	if err := search.Search(ctx, int64(c.Effort)*refute.Thorough); err != nil {
		return e.fail(err)
	}
	text, s, count := "", statusOK, &tally.Passed
	if f := search.Counterexample(ctx); f != nil {
		text, s, count = e.style.Counterexample(p, report.Bad, "refuted", refute.Explain(ctx, p, f)), statusFailed, &tally.Refuted
	} else if aids := search.FalseAids(); len(aids) > 0 {
		for _, site := range aids[:min(len(aids), shownAids)] {
			text += e.style.Counterexample(p, report.Caution, "false annotation", refute.Explain(ctx, p, search.FalseAid(ctx, site))) + "\n"
		}
		text, s, count = text+e.style.NoFailure(p, search.Tallies(), len(aids)), statusFailed, &tally.FalseAids
	} else {
		text = e.style.NoFailure(p, search.Tallies(), 0)
	}
	if err := ctx.Err(); err != nil {
		return e.fail(err)
	}
	*count++
	fmt.Fprint(e.stdout, text)
	return s
}
