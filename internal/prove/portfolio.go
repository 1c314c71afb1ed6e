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
	focused   bool // and that at the witnesses of others, where there are any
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
	algebraic  = smt.Tuning{Arithmetic: smt.Algebraic, ModelBased: true}
	reseeded   = smt.Tuning{ModelBased: true, Seed: 1}
	linearised = method{rounds: 32, budget: 100_000}
)

// portfolio lists the strategies, cheapest and likeliest first.
var portfolio = []strategy{
	{effort: Quick, depth: 1, relations: true, instances: 1, focused: true, method: linearised},
	{effort: Quick, depth: 1, relations: true, axioms: true, method: method{budget: 400_000}},
	{effort: Quick, depth: 2, instances: 2, focused: true, method: linearised},
	{effort: Quick, depth: 2, axioms: true, method: method{Tuning: modelBased, budget: 200_000}},
	{effort: Quick, depth: 5, method: method{rounds: 12, budget: 50_000}},
	{effort: Thorough, depth: 1, relations: true, instances: 2, method: method{Tuning: classic, rounds: 100, budget: 200_000}},
	{effort: Thorough, depth: 2, relations: true, axioms: true, method: method{Tuning: classic, budget: 1_000_000}},
	{effort: Thorough, depth: 10, axioms: true, method: method{budget: 1_000_000}},
	{effort: Thorough, depth: 1, axioms: true, method: method{Tuning: algebraic, oneShot: true, budget: 1_000_000}},
	{effort: Thorough, depth: 1, relations: true, axioms: true, method: method{Tuning: reseeded, budget: 5_000_000}},
}

// nonlinearCost is about how much longer Z3 takes over a unit of its budget if there are products.
const nonlinearCost = 5

// An attempt is a query as it was sent.
type attempt struct {
	formulas []*smt.Term
	method
	answer smt.Answer
}

// covers reports whether b can tell nothing that a has not.
func (a attempt) covers(b attempt) bool {
	return slices.Equal(a.formulas, b.formulas) && (a.answer == smt.Sat ||
		a.Tuning == b.Tuning && a.oneShot == b.oneShot && (a.rounds == 0) == (b.rounds == 0) && a.rounds >= b.rounds && a.budget >= b.budget)
}

// A try is a strategy on one of the goals of a task.
type try struct{ strategy, goal, rank int }

// schedule returns the tries of a task's effort. Where there are many goals, the likeliest
// gets the most: a try ranks as the product of the places of its strategy and its goal.
func (t *task) schedule() (tries []try) {
	const maxQuickRank, maxRank = 10, 20
	place := 0
	for goal := range t.Goals {
		if t.hopeless[goal] {
			continue
		}
		place++
		for i, s := range portfolio {
			rank := place * (i + 1)
			quick := s.effort == Quick && rank <= maxQuickRank
			if quick || t.effort == Thorough && (rank <= maxRank || i < 2) {
				tries = append(tries, try{i, goal, rank})
			}
		}
	}
	slices.SortStableFunc(tries, func(a, b try) int { return a.rank - b.rank })
	return tries
}

// tryStrategies works through the schedule until the task is settled.
func (p *Prover) tryStrategies(ctx context.Context, t *task) error {
	for _, next := range t.schedule() {
		s, i := portfolio[next.strategy], next.goal
		if t.hopeless[i] || !t.open() {
			continue
		}
		negation := append(t.Given.Since(nil), p.Not(p.unmet(t.Given, t.Goals[i].Formula)))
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
	return nil
}

// suits reports whether a strategy has anything to offer on its query that others have not.
// Z3's algebraic engine can ignore its budget, and does so most where there are divisions
// or functions.
func (s strategy) suits(formulas []*smt.Term) bool {
	if s.Arithmetic == smt.Algebraic {
		return !contain(formulas, smt.OpDiv) && !contain(formulas, smt.OpMod) && !contain(formulas, smt.OpApply)
	}
	return s.rounds == 0 || nonlinear.Occurs(formulas...) ||
		s.instances > 0 && contain(formulas, smt.OpForall) || s.instances == 0 && contain(formulas, smt.OpApply)
}

// prepare makes the query by which a strategy tries to show that formulas contradict each
// other. What it adds comes first, so that the goal stays last.
func (p *Prover) prepare(ctx context.Context, formulas []*smt.Term, s strategy) attempt {
	if s.rounds > 0 {
		formulas = p.Settle(formulas)
	}
	given := formulas
	formulas = p.expose(given)
	var witnesses []*smt.Term
	if s.focused && contain(given, smt.OpForall) {
		older := unknowns(given...)
		witnesses = slices.DeleteFunc(unknowns(formulas...), func(x *smt.Term) bool { return slices.Contains(older, x) })
	}
	if s.relations {
		laws := slices.Concat(p.Relations(p.related(formulas)), p.Permutations(backward(formulas)))
		formulas = slices.Concat(p.skolemise(laws), formulas)
	}
	formulas = p.unfold(ctx, formulas, s.depth)
	if s.relations {
		formulas = slices.Concat(p.Unfold(ctx, p.agreements(p.related(formulas)), 0), formulas)
	}
	formulas = p.instantiate(ctx, formulas, witnesses, s)
	if s.axioms {
		formulas = slices.Concat(p.axioms(formulas), formulas)
	}
	a := attempt{formulas: formulas, method: s.method}
	a.ModelBased = s.ModelBased && s.rounds == 0 && contain(formulas, smt.OpForall)
	if s.rounds == 0 && nonlinear.Occurs(formulas...) {
		a.budget /= nonlinearCost
	}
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
