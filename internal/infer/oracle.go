package infer

import (
	"context"
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/internal/prove/nonlinear"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

const (
	linearBudget     smt.Budget = 300_000
	quantifiedBudget smt.Budget = 40_000
	productBudget    smt.Budget = 5_000 // the solver sees through products at once, or wanders
	maxRounds                   = 12    // of incremental linearisation

	// A query counts for one unit of work, and another for so many formulas in it. The dearer
	// ones count for more.
	formulasPerUnit = 8
	unknownWork     = 5
	portfolioWork   = 150
)

// An oracle puts the questions of a search to the solver.
type oracle struct {
	Task
	*smt.Builder
	session  *smt.Session
	readings map[place]reading
	settled  map[question]bool // by the portfolio

	work   int          // what is left for this stage
	effort prove.Effort // the most that a claim gets in this stage
	err    error        // the first failure; nothing is proved after it
}

type place struct {
	at   *vcgen.Point
	expr syntax.Expr
}

// A reading is an expression as it reads at a point.
type reading struct {
	term   *smt.Term
	lemmas []*smt.Term
}

type question struct {
	negation *smt.Term
	effort   prove.Effort
}

// A model is the values of some terms where facts hold and a claim does not.
type model struct {
	values map[*smt.Term]*big.Int
	exact  bool // it shows that the claim does not follow
	rough  bool // it need not meet the facts that have products or quantifiers
}

func (m *model) falsifies(p *smt.Term) bool { return m.values[p] != nil && m.values[p].Sign() == 0 }

func newOracle(task Task) *oracle {
	return &oracle{Task: task, Builder: task.Conditions.Terms, readings: map[place]reading{}, settled: map[question]bool{}}
}

// How far a formula is from linear arithmetic.
const (
	shallow = iota
	curved  // it has products
	opaque  // it has arrays, functions or quantifiers
)

func depth(t *smt.Term) int {
	if t.Contains(smt.OpForall) || t.Contains(smt.OpApply) || t.Contains(smt.OpSelect) || t.Contains(smt.OpStore) {
		return opaque
	}
	if nonlinear.Occurs(t) {
		return curved
	}
	return shallow
}

func (o *oracle) read(at *vcgen.Point, e syntax.Expr) reading {
	r, known := o.readings[place{at, e}]
	if !known {
		r.term, r.lemmas = at.Term(e)
		o.readings[place{at, e}] = r
	}
	return r
}

func (o *oracle) fail(err error) {
	if o.err == nil {
		o.err = err
	}
}

// close gives the solver back, as must be done before anything else asks the pool for one.
func (o *oracle) close() {
	if o.session != nil {
		o.session.Close()
		o.session = nil
	}
}

// ask tells whether a claim follows from facts by small queries. If it may not, it returns a
// model with the values of the observed terms, if need be a rough one.
func (o *oracle) ask(ctx context.Context, facts *vcgen.Facts, claim *smt.Term, observed []*smt.Term) (proved bool, m *model) {
	if claim.Op() == smt.OpTrue {
		return true, nil
	}
	formulas := o.Prover.Unfold(ctx, append(facts.Since(nil), o.Not(claim)), 1)
	all, budget := o.And(formulas...), linearBudget
	quantified, products := all.Contains(smt.OpForall), nonlinear.Occurs(all)
	if quantified {
		budget = quantifiedBudget
	} else if products {
		budget = productBudget
	}
	m = &model{values: map[*smt.Term]*big.Int{}}
	answer, values := o.check(ctx, formulas, observed, budget)
	if answer == smt.Unknown && (products || quantified && observed != nil) {
		answer, values = o.query(ctx, len(formulas), observed, func() (smt.Answer, error) {
			rounds := maxRounds
			if all.Contains(smt.OpApply) { // without the portfolio's laws, more would seldom help
				rounds = 3
			}
			answer, err := nonlinear.Check(ctx, o.Builder, o.session, formulas, rounds, linearBudget)
			if m.rough = answer == smt.Unknown && err == nil; m.rough {
				o.work -= unknownWork
				return o.session.Check(ctx, linearBudget)
			}
			return answer, err
		})
	}
	if answer != smt.Sat {
		return answer == smt.Unsat, nil
	}
	m.exact = !m.rough && !all.Contains(smt.OpApply)
	for i, t := range observed {
		m.values[t] = values[i]
	}
	return false, m
}

// check asks whether formulas can all hold, and if so for the values of the observed terms.
func (o *oracle) check(ctx context.Context, formulas, observed []*smt.Term, budget smt.Budget) (smt.Answer, []*big.Int) {
	return o.query(ctx, len(formulas), observed, func() (smt.Answer, error) {
		o.session.Assert(formulas...)
		return o.session.Check(ctx, budget)
	})
}

// query calls solve in an empty scope of the session, and reads the model if there is one.
func (o *oracle) query(ctx context.Context, size int, observed []*smt.Term, solve func() (smt.Answer, error)) (smt.Answer, []*big.Int) {
	if o.session != nil && o.session.Spent() {
		o.close()
	}
	if o.session == nil && o.err == nil {
		o.session, o.err = o.Pool.Open(ctx, smt.SessionOptions{Fresh: true})
	}
	if o.err != nil {
		return smt.Unknown, nil
	}
	observed = slices.Clone(observed)
	for i, t := range observed {
		if t.Contains(smt.OpForall) { // Z3 refuses to evaluate a quantifier
			observed[i] = o.Bool(true)
		}
	}
	o.session.Push()
	defer o.session.Pop()
	o.session.Declare(observed...)
	answer, err := solve()
	var values []*big.Int
	if answer == smt.Sat && err == nil {
		values, err = o.session.Values(ctx, observed...)
	}
	if o.work -= 1 + size/formulasPerUnit; answer == smt.Unknown {
		o.work -= unknownWork
	}
	if o.fail(err); err != nil {
		return smt.Unknown, nil
	}
	return answer, values
}

// insist puts a claim to the prover's portfolio.
func (o *oracle) insist(ctx context.Context, facts *vcgen.Facts, claim *smt.Term, effort prove.Effort) bool {
	q := question{o.And(append(facts.Since(nil), o.Not(claim))...), effort}
	if proved, known := o.settled[q]; known || o.err != nil {
		return proved
	}
	o.close()
	obligation := &vcgen.Obligation{Given: facts, Goals: []vcgen.Goal{{Formula: claim}}}
	if o.fail(o.Prover.Prove(ctx, effort, []*vcgen.Obligation{obligation})); o.err != nil {
		return false
	}
	if o.settled[q] = o.Prover.Proof(obligation) != nil; !o.settled[q] {
		o.work -= portfolioWork
	}
	return o.settled[q]
}
