package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/hoare-imp/hoare/internal/derive"
	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

type proofCmd struct {
	File     string        `arg:"" predictor:"program" help:"The program, or - for standard input."`
	Tree     bool          `help:"Print the derivation tree."`
	LaTeX    bool          `name:"latex" xor:"format" help:"Write a document for pdflatex."`
	ASCII    bool          `xor:"format" help:"Spell every operator in ASCII."`
	Width    int           `placeholder:"N" help:"The columns that a stacked tree may take (default: the terminal's, or 100)."`
	Rules    ruleFlags     `embed:""`
	Solver   solverFlags   `embed:""`
	Language languageFlags `embed:""`
}

func (*proofCmd) Help() string {
	return `Builds the derivation by the Hoare rules, checks every application of a rule, and has the solver prove the implications. The decorated program is a file that passes hoare verify --strict: the facts that a loop or a step must keep are written out.

Examples:

  hoare proof factorial.imp
  hoare proof --tree swap.imp
  hoare proof --tree --latex factorial.imp > factorial.tex`
}

func (c *proofCmd) run(ctx context.Context, e *env) status {
	if c.Width < 0 {
		return e.fail(usagef("--width cannot be negative"))
	}
	pool := smt.NewPool(c.Solver.Solver, 1) // with more, which facts are kept could vary
	defer pool.Close()
	p, err := e.load(ctx, c.File, c.Language.language())
	if err != nil {
		return e.fail(err)
	}
	proof, open, err := c.prove(ctx, e, pool, p)
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		fmt.Fprint(e.stdout, e.style.NoProof(p, open, true))
		return statusFailed
	case err != nil:
		return e.fail(err)
	case proof == nil:
		fmt.Fprint(e.stdout, e.style.NoProof(p, open, false))
		return statusFailed
	}
	format := report.ProofFormat{Style: e.style, Tree: c.Tree, LaTeX: c.LaTeX, ASCII: c.ASCII, Width: cmp.Or(c.Width, e.width)}
	return e.fail(format.Write(e.stdout, p, proof))
}

func (c *proofCmd) prove(ctx context.Context, e *env, pool *smt.Pool, p *syntax.Program) (*derive.Proof, []derive.Condition, error) {
	ctx, cancel := context.WithTimeout(ctx, c.Solver.Timeout)
	defer cancel()
	defer e.progress(func() string { return "deriving " + c.File })()
	return derive.Prove(ctx, pool, p, c.Rules.options())
}
