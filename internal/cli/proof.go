package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hoare-imp/hoare/internal/derive"
	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/internal/worker"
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
	src, err := e.read(ctx, c.File)
	if err != nil {
		return e.fail(err)
	}
	stop := e.progress(func() string { return "deriving " + c.File })
	defer stop()
	deadline := time.Now().Add(c.Solver.Timeout)
	limited, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	d, err := worker.Await(ctx, deadline, func() (derivation, error) { return c.derive(limited, e, pool, src) })
	stop()
	timedOut := errors.Is(err, context.DeadlineExceeded)
	switch {
	case err != nil && !timedOut:
		return e.fail(err)
	case timedOut || d.proof == nil:
		fmt.Fprint(e.stdout, e.style.NoProof(cmp.Or(d.program, &syntax.Program{File: c.File}), d.open, timedOut))
		return statusFailed
	}
	format := report.ProofFormat{Style: e.style, Tree: c.Tree, LaTeX: c.LaTeX, ASCII: c.ASCII, Width: cmp.Or(c.Width, e.width)}
	return e.fail(format.Write(e.stdout, d.program, d.proof))
}

// A derivation is a program with its proof, or with the conditions that stand in the way.
type derivation struct {
	program *syntax.Program
	proof   *derive.Proof
	open    []derive.Condition
}

// derive checks the program in src, infers the clauses that it lacks, and derives a proof.
func (c *proofCmd) derive(ctx context.Context, e *env, pool *smt.Pool, src []byte) (d derivation, err error) {
	if d.program, err = e.check(c.File, src, c.Language.language()); err != nil {
		return d, err
	}
	opts := c.Proof.rules()
	if !c.Proof.NoInfer && !opts.Strict && lacksClauses(d.program, opts.Total) {
		verifier := verify.New(c.Solver.config())
		r, err := verifier.Source(ctx, c.File, src, verify.Options{Language: d.program.Language, Total: opts.Total, Timeout: c.Solver.Timeout / 2})
		if verifier.Close(); err != nil {
			return d, err
		}
		if r.Verdict == verify.Verified {
			d.program, opts.Extra = r.Program, map[*syntax.While]vcgen.Clauses{} // the clauses speak of that copy
			for _, clauses := range r.Inferred {
				opts.Extra[clauses.Loop] = clauses.Trees
			}
		}
	}
	d.proof, d.open, err = derive.Prove(ctx, pool, d.program, opts)
	return d, err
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
