package prove

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/prove/nonlinear"
	"github.com/hoare-imp/hoare/smt"
)

// A strategy is one way to put an obligation to the solver.
type strategy struct {
	effort    Effort
	depth     int  // of unfolding
	relations bool // theorems that link applications to each other
	axioms    bool // definitions also for applications under quantifiers
	instances int  // rounds of instantiating quantifiers
	method
}

// A method is how a query is answered.
type method struct {
	smt.Tuning
	rounds  int  // of incremental linearisation; with none, the solver gets the query as it is
	oneShot bool // no scope is opened, which lets Z3 preprocess the query as a whole
	budget  smt.Budget
}

var (
	modelBased = smt.Tuning{ModelBased: true}
	classic    = smt.Tuning{Arithmetic: smt.Classic, ModelBased: true}
)

// portfolio lists the strategies, cheapest and likeliest first.
var portfolio = []strategy{
	{effort: Quick, depth: 1, method: method{rounds: 24, budget: 100_000}},
	{effort: Quick, depth: 1, relations: true, instances: 1, method: method{rounds: 48, budget: 100_000}},
	{effort: Quick, depth: 1, relations: true, axioms: true, method: method{budget: 400_000}},
	{effort: Quick, depth: 2, axioms: true, method: method{Tuning: modelBased, budget: 200_000}},
	{effort: Thorough, depth: 2, relations: true, instances: 2, method: method{rounds: 200, budget: 300_000}},
	{effort: Thorough, depth: 2, relations: true, axioms: true, method: method{Tuning: classic, budget: 1_000_000}},
	{effort: Thorough, depth: 4, axioms: true, method: method{budget: 1_000_000}},
	{effort: Thorough, depth: 10, method: method{budget: 1_000_000}},
	{effort: Thorough, depth: 1, axioms: true, method: method{Tuning: smt.Tuning{Arithmetic: smt.Algebraic, ModelBased: true}, oneShot: true, budget: 1_000_000}},
	{effort: Thorough, depth: 1, relations: true, axioms: true, method: method{Tuning: smt.Tuning{ModelBased: true, Seed: 1}, budget: 3_000_000}},
}

// An attempt is a query as it was sent.
type attempt struct {
	formulas []*smt.Term
	method
	answer smt.Answer
}

// covers reports whether b can tell nothing that a has not.
func (a attempt) covers(b attempt) bool {
	return slices.Equal(a.formulas, b.formulas) && (a.answer == smt.Sat ||
		a.Tuning == b.Tuning && a.oneShot == b.oneShot && a.rounds == b.rounds && a.budget >= b.budget)
}

// tryStrategies runs the strategies of the task's effort, each on every goal.
func (p *Prover) tryStrategies(ctx context.Context, t *task) error {
	for _, s := range portfolio {
		for i, goal := range t.Goals {
			if s.effort != t.effort || t.hopeless[i] || !t.open() {
				continue
			}
			negation := append(t.Given.Since(nil), p.Not(goal.Formula))
			a := p.prepare(ctx, negation, s)
			if !s.suits(a.formulas) || slices.ContainsFunc(t.tried, func(earlier attempt) bool { return earlier.covers(a) }) {
				continue
			}
			var err error
			if a.answer, err = p.send(ctx, a); err != nil {
				return err
			}
			t.tried = append(t.tried, a)
			if a.answer == smt.Unsat {
				t.proof = &t.Goals[i]
			}
			t.hopeless[i] = a.answer == smt.Sat && p.exact(negation)
		}
	}
	return nil
}

// suits reports whether a strategy has anything to offer on its query that others have not.
func (s strategy) suits(formulas []*smt.Term) bool {
	return s.rounds == 0 || nonlinear.Occurs(formulas...) || s.instances > 0 && contain(formulas, smt.OpForall)
}

// prepare makes the query by which a strategy tries to show that formulas contradict each
// other. What it adds comes first, so that the goal stays last.
func (p *Prover) prepare(ctx context.Context, formulas []*smt.Term, s strategy) attempt {
	formulas = p.expose(formulas)
	if s.relations {
		formulas = slices.Concat(p.skolemise(p.relations(formulas)), formulas)
	}
	formulas = p.instantiate(ctx, p.unfold(ctx, formulas, s.depth), s.instances)
	if s.axioms {
		formulas = slices.Concat(p.axioms(formulas), formulas)
	}
	a := attempt{formulas: formulas, method: s.method}
	a.ModelBased = s.ModelBased && contain(formulas, smt.OpForall)
	return a
}

func (p *Prover) send(ctx context.Context, a attempt) (smt.Answer, error) {
	session, err := p.pool.Open(ctx, smt.SessionOptions{Tuning: a.Tuning, Fresh: true})
	if err != nil {
		return smt.Unknown, err
	}
	defer session.Close()
	if !a.oneShot {
		session.Push()
	}
	if a.rounds > 0 {
		return nonlinear.Check(ctx, p.Builder, session, a.formulas, a.rounds, a.budget)
	}
	session.Assert(a.formulas...)
	return session.Check(ctx, a.budget)
}

func contain(formulas []*smt.Term, op smt.Op) bool {
	return slices.ContainsFunc(formulas, func(t *smt.Term) bool { return t.Contains(op) })
}
