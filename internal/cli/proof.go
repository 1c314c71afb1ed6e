package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hoare-imp/hoare/internal/derive"
	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
	"github.com/hoare-imp/hoare/verify"
)

type proofCmd struct {
	File     string        `arg:"" predictor:"program" help:"The program, or - for standard input."`
	Tree     bool          `help:"Print the derivation tree."`
	LaTeX    bool          `name:"latex" xor:"format" help:"Write a document for pdflatex."`
	ASCII    bool          `xor:"format" help:"Spell every operator in ASCII."`
	Width    int           `placeholder:"N" help:"The columns that a stacked tree may take (default: the terminal's, or 100)."`
	Proof    proofFlags    `embed:""`
	Solver   solverFlags   `embed:""`
	Language languageFlags `embed:""`
}

func (*proofCmd) Help() string {
	return `Builds the derivation by the Hoare rules, checks every application of a rule, and has the solver prove the implications. The decorated program is a file that passes hoare verify --strict: the facts that a loop or a step must keep are written out, and so are the invariants that were inferred.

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
	p, proof, open, err := c.prove(ctx, e, pool, p)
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

// prove derives a proof of p, or of a copy of it that the inferred clauses speak of.
func (c *proofCmd) prove(ctx context.Context, e *env, pool *smt.Pool, p *syntax.Program) (*syntax.Program, *derive.Proof, []derive.Condition, error) {
	ctx, cancel := context.WithTimeout(ctx, c.Solver.Timeout)
	defer cancel()
	defer e.progress(func() string { return "deriving " + c.File })()
	opts := c.Proof.rules()
	if !c.Proof.NoInfer && !opts.Strict && lacksClauses(p, opts.Total) {
		verifier := verify.New(c.Solver.config())
		r, err := verifier.Source(ctx, p.File, []byte(p.Text), verify.Options{Language: p.Language, Total: opts.Total, Timeout: c.Solver.Timeout / 2})
		if verifier.Close(); err != nil {
			return p, nil, nil, err
		}
		if r.Verdict == verify.Verified {
			p, opts.Extra = r.Program, map[*syntax.While]vcgen.Clauses{}
			for _, clauses := range r.Inferred {
				opts.Extra[clauses.Loop] = clauses.Trees
			}
		}
	}
	proof, open, err := derive.Prove(ctx, pool, p, opts)
	return p, proof, open, err
}

// lacksClauses reports whether some loop has no invariant or, if one is asked for, no measure.
func lacksClauses(p *syntax.Program, total bool) (lacks bool) {
	for _, proc := range append(slices.Clone(p.Procedures), p.Main) {
		syntax.Inspect(proc, func(n syntax.Node) bool {
			loop, ok := n.(*syntax.While)
			lacks = lacks || ok && (len(loop.Invariant()) == 0 || total && len(loop.Decreases) == 0)
			return !lacks
		})
	}
	return lacks
}
