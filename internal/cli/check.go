package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/hoare-imp/hoare/internal/closed"
	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/syntax"
)

type checkCmd struct {
	Paths    []string      `arg:"" name:"file|dir" predictor:"program" help:"Programs, directories to search for *.imp, or - for standard input."`
	Closed   bool          `help:"Decide TinyImp's ok judgement: every variable but the upper-case ones must be declared. Prints those that are surely written."`
	Language languageFlags `embed:""`
}

func (*checkCmd) Help() string {
	return `Nothing is run or proved, and no solver is needed. Warnings do not change the exit status.

Examples:

  hoare check sum.imp
  hoare check --closed factorial.imp
  hoare check exercises/`
}

func (c *checkCmd) run(ctx context.Context, e *env) status {
	lang := c.Language.language()
	if c.Closed && lang.Uninit != "" && lang.Uninit != syntax.UninitReject {
		return e.fail(usagef("--closed rejects every read of an unassigned var, so it cannot go with --uninit %s", lang.Uninit))
	}
	files := expand(ctx, c.Paths)
	ok, warnings := 0, 0
	statuses := e.eachFile(ctx, "checking", files, func(path string) status {
		program, err := e.load(ctx, path, lang)
		if err != nil {
			return e.fail(err)
		}
		if c.Closed {
			judgement, err := closed.Judge(program)
			if err != nil {
				return e.fail(err)
			}
			fmt.Fprint(e.stdout, e.style.Judgement(program, judgement))
		} else if len(files) == 1 {
			fmt.Fprint(e.stdout, e.style.Checked(program))
		}
		ok, warnings = ok+1, warnings+len(program.Warnings)
		return statusOK
	})
	if len(files) > 1 && ctx.Err() == nil {
		fmt.Fprint(e.stdout, e.style.CheckSummary(report.CheckTally{Files: len(files), OK: ok, Warnings: warnings}))
	}
	return slices.Max(statuses)
}
