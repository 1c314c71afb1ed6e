package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/hoare-imp/hoare/internal/equiv"
	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/internal/worker"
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
	var sources [2][]byte
	for i, path := range c.paths() {
		var err error
		if sources[i], err = e.read(ctx, path); err != nil {
			return e.fail(err)
		}
	}
	opts := equiv.Options{Deadline: time.Now().Add(c.Solver.Timeout)}
	for _, name := range c.Only {
		opts.Only = append(opts.Only, strings.TrimSpace(name))
	}

	stop := e.progress(func() string { return "comparing " + c.First + " and " + c.Second })
	defer stop()
	result, err := worker.Await(ctx, opts.Deadline, func() (*equiv.Result, error) {
		programs, err := c.check(e, sources)
		if err != nil {
			return nil, err
		}
		return equiv.Check(ctx, pool, programs[0], programs[1], opts)
	})
	stop()
	if errors.Is(err, context.DeadlineExceeded) {
		result, err = &equiv.Result{Verdict: equiv.Unknown, TimedOut: true, Programs: [2]*syntax.Program{{File: c.First}, {File: c.Second}}}, nil
	}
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

func (c *equivCmd) paths() [2]string { return [2]string{c.First, c.Second} }

// check checks both programs. If both are bad, it reports the first one's error and returns
// the second's. If just one is l1, --order and --fixed-store are for that one: they would
// change nothing in the other.
func (c *equivCmd) check(e *env, sources [2][]byte) (programs [2]*syntax.Program, err error) {
	lang := c.Language.language()
	var isL1 [2]bool
	for i, path := range c.paths() {
		tree, err := parse.Source(path, sources[i], lang)
		isL1[i] = err == nil && tree.Language.Dialect == syntax.L1
	}
	var errs [2]error
	for i, path := range c.paths() {
		own := lang
		if isL1[1-i] && !isL1[i] {
			own.Order, own.FixedStore = "", false
		}
		programs[i], errs[i] = e.check(path, sources[i], own)
	}
	if errs[1] == nil {
		return programs, errs[0]
	}
	e.fail(errs[0])
	return programs, errs[1]
}
