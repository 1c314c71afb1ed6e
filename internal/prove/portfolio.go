package prove

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

// A strategy is one way to put an obligation to the solver.
type strategy struct {
	effort Effort
	smt.Tuning
	depth   int  // of unfolding
	axioms  bool // definitions also for applications under quantifiers
	oneShot bool // no scope is opened, which lets Z3 preprocess the query as a whole
	budget  smt.Budget
}

// portfolio lists the strategies, cheapest and likeliest first.
var portfolio = []strategy{
	{effort: Quick, depth: 1, axioms: true, budget: 500_000},
	{effort: Quick, depth: 1, Tuning: smt.Tuning{Arithmetic: smt.Classic}, budget: 300_000},
	{effort: Quick, depth: 2, axioms: true, Tuning: smt.Tuning{ModelBased: true}, budget: 300_000},
	{effort: Thorough, depth: 2, axioms: true, Tuning: smt.Tuning{Arithmetic: smt.Classic, ModelBased: true}, budget: 1_000_000},
	{effort: Thorough, depth: 4, axioms: true, budget: 1_000_000},
	{effort: Thorough, depth: 1, axioms: true, oneShot: true, Tuning: smt.Tuning{Arithmetic: smt.Algebraic, ModelBased: true}, budget: 1_000_000},
	{effort: Thorough, depth: 10, budget: 1_000_000},
	{effort: Thorough, depth: 2, axioms: true, Tuning: smt.Tuning{ModelBased: true, Seed: 1}, budget: 10_000_000},
}

// An attempt is a query as it was sent.
type attempt struct {
	formulas []*smt.Term
	tuning   smt.Tuning
	oneShot  bool
	budget   smt.Budget
	answer   smt.Answer
}

// covers reports whether b can tell nothing that a has not.
func (a attempt) covers(b attempt) bool {
	return slices.Equal(a.formulas, b.formulas) &&
		(a.answer == smt.Sat || a.tuning == b.tuning && a.oneShot == b.oneShot && a.budget >= b.budget)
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
			if slices.ContainsFunc(t.tried, func(earlier attempt) bool { return earlier.covers(a) }) {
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

// prepare makes the query by which a strategy tries to show that formulas contradict each other.
func (p *Prover) prepare(ctx context.Context, formulas []*smt.Term, s strategy) attempt {
	formulas = p.Unfold(ctx, formulas, s.depth)
	if s.axioms {
		formulas = append(formulas, p.axioms(formulas)...)
	}
	a := attempt{formulas: formulas, tuning: s.Tuning, oneShot: s.oneShot, budget: s.budget}
	a.tuning.ModelBased = s.ModelBased && contain(formulas, smt.OpForall)
	return a
}

func (p *Prover) send(ctx context.Context, a attempt) (smt.Answer, error) {
	session, err := p.pool.Open(ctx, smt.SessionOptions{Tuning: a.tuning, Fresh: true})
	if err != nil {
		return smt.Unknown, err
	}
	defer session.Close()
	if !a.oneShot {
		session.Push()
	}
	session.Assert(a.formulas...)
	return session.Check(ctx, a.budget)
}

func contain(formulas []*smt.Term, op smt.Op) bool {
	return slices.ContainsFunc(formulas, func(t *smt.Term) bool { return t.Contains(op) })
}
