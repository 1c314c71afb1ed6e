package verify

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer"
	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/internal/refute"
	"github.com/hoare-imp/hoare/internal/symbolic"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// A job is the verification of one program. Whenever it is cut short, its fields say how
// far it got.
type job struct {
	program *syntax.Program
	opts    Options
	pool    *smt.Pool
	memory  *prove.Memory

	attempt
	searcher  *refute.Searcher           // nil until something stays open
	exhausted map[*syntax.Procedure]bool // unrolling deeper would find nothing
	vacuous   []vcgen.Assumption

	written            attempt // the first, with no extra clauses
	inferrer, repairer *infer.Inferrer
	without            []syntax.Expr // the false conjuncts that repairer disregards
	suggestion         *attempt      // one that amends written invariants, and leaves nothing open
}

// An attempt is the proof of the program with some clauses added to its loops.
type attempt struct {
	extra       map[*syntax.While]vcgen.Clauses
	conditions  *vcgen.Conditions
	obligations []*vcgen.Obligation // those of conditions, and the functions' termination
	prover      *prove.Prover
	finder      *symbolic.Finder
	breakages   map[*vcgen.Obligation]*breakage
	remember    func() // records the proofs in the verifier's memory
}

// A phase does one piece of work on what is open.
type phase func(context.Context) error

func (j *job) run(ctx context.Context) error {
	if err := j.start(ctx); err != nil {
		return err
	}
	defer func() { j.remember() }()
	// Cheapest first, whichever way it leads.
	for _, next := range []phase{
		j.prove(prove.Glance),
		j.test(refute.Burst),
		j.infer(prove.Glance),
		j.prove(prove.Quick),
		j.examine,
		j.unroll(1, 2, 4),
		j.test(refute.Thorough / 10),
		j.infer(prove.Quick),
		j.repair(prove.Quick),
		j.prove(prove.Thorough),
		j.search(j.unroll(8, 16, 32, 64)),
		j.search(j.test(refute.Thorough)),
		j.search(j.replayLong),
		j.infer(prove.Thorough),
		j.repair(prove.Thorough),
		j.prove(prove.Thorough), // these two have work only if clauses were inferred late
		j.examine,
	} {
		if len(j.open()) == 0 || j.refuted() {
			break
		}
		if err := next(ctx); err != nil {
			return err
		}
	}
	if j.refuted() {
		return j.settle(ctx)
	}
	var err error
	j.vacuous, err = j.prover.Vacuous(ctx)
	return err
}

// start begins the attempt on the program as it is written.
func (j *job) start(ctx context.Context) (err error) {
	j.exhausted = map[*syntax.Procedure]bool{}
	j.written, err = j.begin(ctx, nil)
	if j.attempt = j.written; err != nil || len(j.obligations) > 0 {
		return err
	}
	// There is nothing to ask, but a solver that is missing should not go unnoticed.
	session, err := j.pool.Open(ctx, smt.SessionOptions{})
	if err == nil {
		session.Close()
	}
	return err
}

// begin generates the conditions, and proves what it can of the functions' termination.
func (j *job) begin(ctx context.Context, extra map[*syntax.While]vcgen.Clauses) (a attempt, err error) {
	a.extra, a.breakages = extra, map[*vcgen.Obligation]*breakage{}
	a.conditions, err = vcgen.Generate(ctx, j.program, vcgen.Options{Strict: j.opts.Strict, Total: j.opts.Total, Extra: extra})
	if err != nil {
		return a, err
	}
	a.prover = prove.New(j.pool, a.conditions)
	a.finder = symbolic.New(j.program, a.conditions, a.prover, j.pool)
	termination, err := a.prover.Admit(ctx)
	a.obligations = slices.Concat(termination, a.conditions.Obligations)
	if err == nil {
		a.remember = j.memory.Recall(a.prover)
	}
	return a, err
}

// settle spends a little on what is open beside a counterexample, for the sake of the report.
func (j *job) settle(ctx context.Context) error {
	if err := j.prove(prove.Quick)(ctx); err != nil {
		return err
	}
	return j.examine(ctx)
}

func (a *attempt) open() []*vcgen.Obligation { return a.prover.Unproved(a.obligations) }

func (j *job) refuted() bool { return j.searcher != nil && j.searcher.Found() }

// undecided returns the open obligations that neither a run nor a state is known to break.
func (j *job) undecided(ctx context.Context) []*vcgen.Obligation {
	var broken []syntax.Site
	if j.searcher != nil {
		broken = j.searcher.FalseAids()
		if found := j.searcher.Counterexample(ctx); found != nil {
			broken = append(broken, found.Failure.Site)
		}
	}
	return slices.DeleteFunc(j.open(), func(o *vcgen.Obligation) bool {
		return j.breakages[o] != nil && j.breakages[o].Exact || slices.Contains(broken, o.Site)
	})
}

func (j *job) prove(effort prove.Effort) phase {
	return func(ctx context.Context) error { return j.prover.Prove(ctx, effort, j.undecided(ctx)) }
}
