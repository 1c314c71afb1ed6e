package verify

import (
	"context"
	"slices"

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

	conditions  *vcgen.Conditions
	obligations []*vcgen.Obligation // those of conditions, and the functions' termination
	prover      *prove.Prover
	finder      *symbolic.Finder
	searcher    *refute.Searcher // nil until something stays open
	breakages   map[*vcgen.Obligation]*breakage
	exhausted   map[*syntax.Procedure]bool // unrolling deeper would find nothing
	vacuous     []vcgen.Assumption
}

// A phase does one piece of work on what is open.
type phase func(context.Context) error

func (j *job) run(ctx context.Context) error {
	if err := j.start(ctx); err != nil {
		return err
	}
	defer j.memory.Recall(j.prover)()
	// Cheapest first, whichever way it leads.
	for _, next := range []phase{
		j.prove(prove.Glance),
		j.test(refute.Burst),
		j.prove(prove.Quick),
		j.examine,
		j.unroll(1, 2, 4),
		j.test(refute.Thorough / 10),
		j.prove(prove.Thorough),
		j.unroll(8, 16, 32, 64),
		j.test(refute.Thorough),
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

// start generates the conditions, and proves what it can of the functions' termination.
func (j *job) start(ctx context.Context) (err error) {
	j.conditions, err = vcgen.Generate(ctx, j.program, vcgen.Options{Strict: j.opts.Strict, Total: j.opts.Total})
	if err != nil {
		return err
	}
	j.prover = prove.New(j.pool, j.conditions)
	j.finder = symbolic.New(j.program, j.conditions, j.prover, j.pool)
	j.breakages, j.exhausted = map[*vcgen.Obligation]*breakage{}, map[*syntax.Procedure]bool{}
	termination, err := j.prover.Admit(ctx)
	j.obligations = slices.Concat(termination, j.conditions.Obligations)
	if err != nil || len(j.obligations) > 0 {
		return err
	}
	// There is nothing to ask, but a solver that is missing should not go unnoticed.
	session, err := j.pool.Open(ctx, smt.SessionOptions{})
	if err == nil {
		session.Close()
	}
	return err
}

// settle spends a little on what is open beside a counterexample, for the sake of the report.
func (j *job) settle(ctx context.Context) error {
	if err := j.prove(prove.Quick)(ctx); err != nil {
		return err
	}
	return j.examine(ctx)
}

func (j *job) open() []*vcgen.Obligation { return j.prover.Unproved(j.obligations) }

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
