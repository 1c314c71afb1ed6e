package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/hoare-imp/hoare/internal/format"
	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/internal/source"
)

type fmtCmd struct {
	Paths    []string      `arg:"" name:"file|dir" predictor:"program" help:"Programs, directories to search for *.imp, or - for standard input."`
	Write    bool          `short:"w" xor:"mode" help:"Rewrite the files in place, keeping their encoding and line ends."`
	Check    bool          `xor:"mode" help:"Only list the files whose layout would change; the exit status is 1 if there are any."`
	Language languageFlags `embed:""`
}

func (*fmtCmd) Help() string {
	return `The dialect, the spelling of operators, comments and single blank lines are kept. A file needs only to parse, so of the language flags only --dialect matters.

Examples:

  hoare fmt sum.imp
  hoare fmt -w exercises/
  hoare fmt --check exercises/`
}

func (c *fmtCmd) run(ctx context.Context, e *env) status {
	if c.Write && slices.Contains(c.Paths, stdinName) {
		return e.fail(usagef("standard input cannot be rewritten\nleave out -w to print the result"))
	}
	return slices.Max(e.eachFile(ctx, "formatting", expand(ctx, c.Paths), func(path string) status {
		return c.format(ctx, e, path)
	}))
}

func (c *fmtCmd) format(ctx context.Context, e *env, path string) status {
	src, err := e.read(ctx, path)
	if err != nil {
		return e.fail(err)
	}
	text, program, err := format.Source(path, src, c.Language.language().Dialect)
	if err != nil {
		return e.fail(err)
	}
	fmt.Fprint(e.stderr, e.errStyle.Diagnostics(path, program.Text, program.Warnings...))
	switch changed := text != program.Text; {
	case c.Check && changed:
		fmt.Fprintln(e.stdout, report.Printable(path))
		return statusFailed
	case c.Write && changed:
		if err := source.Rewrite(path, src, text); err != nil {
			return e.fail(usagef("cannot rewrite %s: %w", path, err))
		}
	case c.Check || c.Write:
	case e.width > 0: // a comment may hold control characters
		fmt.Fprint(e.stdout, source.Printable(text))
	default:
		fmt.Fprint(e.stdout, text)
	}
	return statusOK
}
