package verify

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/internal/symbolic"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// The three searches for a failing input. Each ends in a run of the interpreter.

const (
	// searchSeed is fixed so that a file gets the same report every time.
	searchSeed = 1
	// maxExamined bounds the open obligations for which a state is sought. Nobody reads more.
	maxExamined = 12
	// replaySteps bounds the replay of a state that need not be reachable at all.
	replaySteps = refute.TrySteps / 5
)

// test runs the program on small, boundary and random inputs.
func (j *job) test(work int64) phase {
	return func(ctx context.Context) error {
		if j.searcher == nil {
			j.searcher = refute.New(j.program, searchSeed)
		}
		return j.searcher.Search(ctx, work)
	}
}

// examine asks the solver for a state that breaks each undecided obligation, and runs the
// program on that state's input. This finds failures that take thousands of iterations.
func (j *job) examine(ctx context.Context) error {
	undecided := j.undecided(ctx)
	for _, o := range undecided[:min(len(undecided), maxExamined)] {
		if _, done := j.breakages[o]; done || o.Guessed && o.Claim == syntax.ClaimDecreases {
			continue
		}
		b, err := j.findBreakage(ctx, o)
		if err != nil {
			return err
		}
		if j.breakages[o] = b; b != nil && runnable(o) && !j.refuted() {
			j.try(ctx, symbolic.Run{Procedure: o.Procedure, Input: b.Old}, replaySteps)
		}
	}
	return ctx.Err()
}

// unroll asks the solver for a failing run of up to so many iterations, for each depth in
// turn. It looks for one that breaks the specification and, failing that, for one that
// breaks an invariant, step or measure that is still in doubt.
func (j *job) unroll(depths ...int) phase {
	return func(ctx context.Context) error {
		for _, depth := range depths {
			for _, proc := range j.suspects() {
				if j.refuted() {
					return nil
				}
				if err := j.unrollOnce(ctx, proc, depth); err != nil {
					return err
				}
			}
		}
		return nil
	}
}

func (j *job) unrollOnce(ctx context.Context, proc *syntax.Procedure, depth int) error {
	deeper, err := j.finder.Unroll(ctx, proc, depth,
		func(site syntax.Site) bool { return !site.Claim.IsProofAid() },
		func(run symbolic.Run) bool { return j.try(ctx, run, refute.TrySteps) && j.refuted() })
	j.exhausted[proc] = !deeper
	known := j.searcher.FalseAids()
	doubtful := map[syntax.Site]bool{}
	for _, o := range j.open() {
		if o.Procedure == proc && o.Claim.IsProofAid() && !o.Guessed && !slices.Contains(known, o.Site) {
			doubtful[o.Site] = true
		}
	}
	if err != nil || j.refuted() || len(doubtful) == 0 {
		return err
	}
	_, err = j.finder.Unroll(ctx, proc, depth,
		func(site syntax.Site) bool { return doubtful[site] },
		func(run symbolic.Run) bool { return j.try(ctx, run, refute.TrySteps) })
	return err
}

// suspects returns the procedures that are worth unrolling. One whose own obligations are
// all proved can fail only inside a callee, which is then a suspect itself.
func (j *job) suspects() []*syntax.Procedure {
	var procs []*syntax.Procedure
	for _, o := range j.open() {
		proc, termination := o.Procedure, o.Guessed && o.Claim == syntax.ClaimDecreases
		if proc != nil && !termination && !proc.Lemma && !j.exhausted[proc] && !slices.Contains(procs, proc) {
			procs = append(procs, proc)
		}
	}
	return procs
}

// runnable reports whether a run gets to where o stands: not in a function or a lemma.
func runnable(o *vcgen.Obligation) bool { return o.Procedure != nil && !o.Procedure.Lemma }

// try runs a candidate, and reports whether it made any claim false.
func (j *job) try(ctx context.Context, run symbolic.Run, maxSteps int64) bool {
	c := refute.Case{Input: interp.Store{}, Choices: run.Choices}
	if run.Procedure != j.program.Main {
		c.Procedure = run.Procedure
	}
	for _, v := range run.Procedure.Inputs {
		if value, ok := run.Input[v]; ok {
			c.Input[v.Name] = value
		}
	}
	// An error means that the solver's values are not fit to run, or that ctx has ended,
	// which the next phase notices.
	result, err := j.searcher.Try(ctx, c, maxSteps)
	return err == nil && (result.Refutes() || len(result.FalseAids) > 0)
}
