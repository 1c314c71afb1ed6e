package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/hoare-imp/hoare/internal/equiv"
	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

type equivCmd struct {
	First    string        `arg:"" name:"a" predictor:"program" help:"A program, or - for standard input."`
	Second   string        `arg:"" name:"b" predictor:"program" help:"Another, in any dialect."`
	Only     []string      `placeholder:"NAME" help:"Compare just these variables; result is the value of an l1 program."`
	Solver   solverFlags   `embed:""`
	Language languageFlags `embed:""`
}

func (*equivCmd) Help() string {
	return `Two programs are equivalent if from every store they end in the same store, or neither ends normally. The verdict is equivalent (the solver proved it), not equivalent (with a store from which the interpreter ran both) or not shown to be equivalent (with the reason).

Examples:

  hoare equiv loop.imp unrolled.imp
  hoare equiv --only x,y swap.imp swap-by-temporary.imp`
}

func (c *equivCmd) run(ctx context.Context, e *env) status {
	if c.First == stdinName && c.Second == stdinName {
		return e.fail(usagef("standard input can be read only once"))
	}
	pool := smt.NewPool(c.Solver.Solver, c.Solver.jobs())
	defer pool.Close()
	programs, s := c.load(ctx, e)
	if s != statusOK {
		return s
	}
	for i, name := range c.Only {
		c.Only[i] = strings.TrimSpace(name)
	}

	stop := e.progress(func() string { return "comparing " + c.First + " and " + c.Second })
	defer stop()
	result, err := equiv.Check(ctx, pool, programs[0], programs[1], equiv.Options{Only: c.Only, Timeout: c.Solver.Timeout})
	stop()
	if unknown, ok := errors.AsType[*equiv.UnknownNameError](err); ok {
		err = usagef("--only: %w", err)
		if len(unknown.Known) > 0 {
			err = usagef("%w\nthey end with %s", err, strings.Join(unknown.Known, ", "))
		}
	}
	if err != nil {
		return e.fail(err)
	}
	fmt.Fprint(e.stdout, e.style.Equivalence(result))
	if result.Verdict != equiv.Equivalent {
		return statusFailed
	}
	return statusOK
}

// load checks both programs. If just one is l1, --order and --fixed-store are for that one:
// they would change nothing in the other.
func (c *equivCmd) load(ctx context.Context, e *env) (programs [2]*syntax.Program, s status) {
	paths, lang := [2]string{c.First, c.Second}, c.Language.language()
	var sources [2][]byte
	var isL1 [2]bool
	for i, path := range paths {
		var err error
		if sources[i], err = e.read(ctx, path); err != nil {
			return programs, e.fail(err)
		}
		tree, err := parse.Source(path, sources[i], lang)
		isL1[i] = err == nil && tree.Language.Dialect == syntax.L1
	}
	for i, path := range paths {
		own := lang
		if isL1[1-i] && !isL1[i] {
			own.Order, own.FixedStore = "", false
		}
		var err error
		programs[i], err = e.check(path, sources[i], own)
		s = max(s, e.fail(err))
	}
	return programs, s
}
