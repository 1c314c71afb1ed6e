// Package prove gets the solver to discharge obligations.
//
// A solver is quick on most obligations and erratic on the rest, so work goes in rounds of
// growing [Effort]. The first is a glance at every obligation, in order, in one incremental
// session. The later ones try a portfolio of strategies (portfolio.go), each on a freshly
// reset solver and within a budget that counts work, not time. So the outcome depends
// neither on the machine nor on how many solvers run at once.
//
// Recursive functions reach the solver as uninterpreted symbols, with their definitions
// asserted for the applications at hand (unfold.go), and only once they are known to
// terminate. To have more applications at hand, formulas are first rewritten (divides.go,
// skolem.go, split.go). A strategy may add the laws of the built-in functions (package theory),
// the frames of a user's (frame.go) and instances of quantifiers (instances.go). Products and
// variable divisors are left to package nonlinear where the solver does not see through them.
//
// This package is trusted: everything that it adds to a query must be a theorem, and every
// rewriting must keep a satisfiable query satisfiable.
package prove

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/theory"
	"github.com/hoare-imp/hoare/internal/worker"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/vcgen"
)

// Effort is how hard to try.
type Effort int

// The efforts. Each includes those before it.
const (
	Glance   Effort = iota + 1 // a fraction of a millisecond for an easy obligation
	Quick                      // tenths of a second for one that stays open
	Thorough                   // seconds
)

// A Prover remembers what has been tried on the obligations of one program. One goroutine
// may use it at a time.
type Prover struct {
	theory.Theory
	pool       *smt.Pool
	conditions *vcgen.Conditions
	groups     map[*smt.Func][]*smt.Func // the functions known to terminate, each with its recursive group
	footprints map[*smt.Func][]footprint
	tasks      map[*vcgen.Obligation]*task
}

type task struct {
	*vcgen.Obligation
	effort   Effort
	proof    *vcgen.Goal
	hopeless []bool // for each goal, whether it is known not to follow
	tried    []attempt
}

func (t *task) open() bool { return t.proof == nil && slices.Contains(t.hopeless, false) }

// New returns a prover that knows no definitions yet but the built-in ones.
func New(pool *smt.Pool, c *vcgen.Conditions) *Prover {
	p := &Prover{
		Theory: theory.Of(c.Terms), pool: pool, conditions: c,
		groups: map[*smt.Func][]*smt.Func{}, footprints: map[*smt.Func][]footprint{},
		tasks: map[*vcgen.Obligation]*task{},
	}
	for _, f := range p.Funcs() {
		p.groups[f] = []*smt.Func{f}
	}
	return p
}

// Admit tries to prove that the program's functions terminate, and makes the definitions
// of those that do available to later proofs. It returns the obligations involved.
func (p *Prover) Admit(ctx context.Context) ([]*vcgen.Obligation, error) {
	var all []*vcgen.Obligation
	for _, def := range p.conditions.Definitions {
		all = append(all, def.Termination...)
	}
	for _, def := range p.conditions.Definitions {
		if err := p.Prove(ctx, Thorough, def.Termination); err != nil {
			return all, err
		}
		if len(p.Unproved(def.Termination)) == 0 {
			p.admit(def)
		}
	}
	return all, nil
}

func (p *Prover) admit(def vcgen.Definition) {
	for _, f := range def.Funcs {
		p.groups[f], p.footprints[f] = def.Funcs, p.findFootprints(f)
	}
}

// Admitted reports whether f is known to terminate.
func (p *Prover) Admitted(f *smt.Func) bool { return p.groups[f] != nil }

// Withholds reports whether o involves a function whose definition may not be used.
func (p *Prover) Withholds(o *vcgen.Obligation) (withheld bool) {
	terms := o.Given.Since(nil)
	for _, goal := range o.Goals {
		terms = append(terms, goal.Formula)
	}
	smt.Walk(func(t *smt.Term) bool {
		withheld = withheld || t.Func() != nil && t.Func().Body != nil && !p.Admitted(t.Func())
		return t.Contains(smt.OpApply)
	}, terms...)
	return withheld
}

// Proof returns the goal by which o was proved, or nil.
func (p *Prover) Proof(o *vcgen.Obligation) *vcgen.Goal { return p.task(o).proof }

// Hopeless reports whether the solver has shown that no goal of o follows.
func (p *Prover) Hopeless(o *vcgen.Obligation) bool { return p.Proof(o) == nil && !p.task(o).open() }

// Unproved returns those of the obligations that have no proof yet.
func (p *Prover) Unproved(obligations []*vcgen.Obligation) []*vcgen.Obligation {
	return slices.DeleteFunc(slices.Clone(obligations), func(o *vcgen.Obligation) bool { return p.Proof(o) != nil })
}

func (p *Prover) task(o *vcgen.Obligation) *task {
	if p.tasks[o] == nil {
		p.tasks[o] = &task{Obligation: o, hopeless: make([]bool, len(o.Goals))}
	}
	return p.tasks[o]
}

// Prove works on the obligations until each is settled or has had the effort. The error is
// an [*smt.SolverError] or that of ctx; what was proved before it stays proved.
func (p *Prover) Prove(ctx context.Context, effort Effort, obligations []*vcgen.Obligation) error {
	for round := Glance; round <= effort; round++ {
		var tasks []*task
		for _, o := range obligations {
			if t := p.task(o); t.open() && t.effort < round {
				t.effort, tasks = round, append(tasks, t)
			}
		}
		work := p.runPortfolio
		if round == Glance {
			work = p.glance
		}
		if err := work(ctx, tasks); err != nil {
			return err
		}
	}
	return nil
}

func (p *Prover) runPortfolio(ctx context.Context, tasks []*task) error {
	group, ctx := worker.WithContext(ctx)
	group.SetLimit(p.pool.Size())
	for _, t := range tasks {
		group.Go(func() error { return p.tryStrategies(ctx, t) })
	}
	return group.Wait()
}
