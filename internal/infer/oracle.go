package infer

import (
	"context"
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

const (
	linearBudget smt.Budget = 300_000
	deepBudget   smt.Budget = 40_000
	// What the dearer queries count for, in small ones.
	unknownWork   = 10
	portfolioWork = 150
)

// An oracle puts the questions of a search to the solver.
type oracle struct {
	Task
	*smt.Builder
	session  *smt.Session
	relax    func(*smt.Term) *smt.Term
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
	rough  bool // it is a model only of what linear arithmetic can say of the query
}

func (m *model) falsifies(p *smt.Term) bool { return m.values[p] != nil && m.values[p].Sign() == 0 }

func newOracle(task Task) *oracle {
	o := &oracle{Task: task, Builder: task.Conditions.Terms, readings: map[place]reading{}, settled: map[question]bool{}}
	o.relax = o.Rewriter(func(t *smt.Term) *smt.Term {
		if t.Op() == smt.OpForall || isNonlinear(t) {
			return o.Const("relaxed", t.Sort(), t)
		}
		return t
	})
	return o
}

// How far a formula is from linear arithmetic.
const (
	shallow   = iota
	nonlinear // it has products
	opaque    // it has arrays, functions or quantifiers
)

func depth(t *smt.Term) int {
	if t.Contains(smt.OpForall) || t.Contains(smt.OpApply) || t.Contains(smt.OpSelect) || t.Contains(smt.OpStore) {
		return opaque
	}
	if multiplies(t) {
		return nonlinear
	}
	return shallow
}

func multiplies(t *smt.Term) (found bool) {
	smt.Walk(func(t *smt.Term) bool {
		found = found || isNonlinear(t)
		return !found && (t.Contains(smt.OpMul) || t.Contains(smt.OpDiv) || t.Contains(smt.OpMod))
	}, t)
	return found
}

func isNonlinear(t *smt.Term) bool {
	return t.Op() == smt.OpMul || (t.Op() == smt.OpDiv || t.Op() == smt.OpMod) && t.Args()[1].Op() != smt.OpNumber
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

// ask tells whether a claim follows from facts by a small query. If it may not, and terms are
// to be observed, it returns a model: if need be, one of the query with its products and
// quantifiers taken for unknowns.
func (o *oracle) ask(ctx context.Context, facts *vcgen.Facts, claim *smt.Term, observed []*smt.Term) (proved bool, m *model) {
	if claim.Op() == smt.OpTrue {
		return true, nil
	}
	formulas := o.Prover.Unfold(ctx, append(facts.Since(nil), o.Not(claim)), 1)
	all, budget := o.And(formulas...), linearBudget
	if all.Contains(smt.OpForall) || multiplies(all) {
		budget = deepBudget
	}
	answer, values := o.check(ctx, formulas, observed, budget)
	m = &model{values: map[*smt.Term]*big.Int{}, exact: answer == smt.Sat && !all.Contains(smt.OpApply)}
	if answer == smt.Unknown && budget == deepBudget && observed != nil {
		m.rough = true
		answer, values = o.check(ctx, o.relaxed(formulas), o.relaxed(observed), linearBudget)
	}
	if answer != smt.Sat {
		return answer == smt.Unsat, nil
	}
	for i, t := range observed {
		m.values[t] = values[i]
	}
	return false, m
}

func (o *oracle) relaxed(terms []*smt.Term) []*smt.Term {
	relaxed := make([]*smt.Term, len(terms))
	for i, t := range terms {
		relaxed[i] = o.relax(t)
	}
	return relaxed
}

// check asks whether formulas can all hold, and if so for the values of the observed terms.
func (o *oracle) check(ctx context.Context, formulas, observed []*smt.Term, budget smt.Budget) (smt.Answer, []*big.Int) {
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
	o.session.Assert(formulas...)
	o.session.Declare(observed...)
	answer, err := o.session.Check(ctx, budget)
	var values []*big.Int
	if answer == smt.Sat && err == nil {
		values, err = o.session.Values(ctx, observed...)
	}
	if o.work--; answer == smt.Unknown {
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
