// Package nonlinear proves claims about products and variable divisors with a solver that
// is asked about linear arithmetic alone, where solvers are fast and agree with each other.
//
// The method is incremental linearisation. Products are multiplied out, and each monomial
// becomes an unknown of its own (abstract.go). If the solver finds that unsatisfiable, so is
// the query. Otherwise its model picks one case of the query: some equations and inequalities
// (model.go). Algebra on those finds theorems that the model breaks (choose.go,
// signs.go); they are
// added, and the solver is asked again. So the solver splits cases, and this package does
// the polynomial arithmetic of each.
//
// What must be trusted is the abstraction, the five rules of rules.go, and the arithmetic
// under them (polynomial.go, ideal.go). The rest only chooses which instances to add.
package nonlinear

import (
	"context"
	"math/big"

	"github.com/hoare-imp/hoare/smt"
)

// maxTerms is the size of the largest query that is tried.
const maxTerms = 20_000

// Check tells whether ground formulas can all hold, in an empty session. It asks the solver
// up to the given number of times, each within the budget. Quantifiers are taken as opaque.
func Check(ctx context.Context, b *smt.Builder, session *smt.Session, formulas []*smt.Term, rounds int, budget smt.Budget) (smt.Answer, error) {
	size := 0
	smt.Walk(func(*smt.Term) bool { size++; return size <= maxTerms }, formulas...)
	if size > maxTerms {
		return smt.Unknown, nil
	}
	a := newAbstraction(b)
	asserted := map[*smt.Term]bool{b.Bool(true): true}
	news, declared := append(a.groundwork(formulas), formulas...), 0
	for range rounds {
		if ctx.Err() != nil {
			return smt.Unknown, ctx.Err()
		}
		for _, formula := range news {
			asserted[formula] = true
			session.Assert(a.linear(formula))
		}
		linears := make([]*smt.Term, len(a.unknowns))
		for i, t := range a.unknowns {
			linears[i] = a.linear(t)
		}
		session.Declare(linears[declared:]...)
		declared = len(linears)
		if answer, err := session.Check(ctx, budget); answer != smt.Sat {
			return answer, err
		}
		values, err := session.Values(ctx, linears...)
		if err != nil {
			return smt.Unknown, err
		}
		m := newModel(a, values, formulas)
		if m.genuine() {
			if a.lossy {
				break
			}
			return smt.Sat, nil
		}
		if news = m.lemmas(asserted); len(news) == 0 {
			break
		}
	}
	return smt.Unknown, nil
}

// groundwork returns the theorems that need no model to choose them: the meaning of each
// division. It also makes unknowns of the monomials' factors, for the rule of signs.
func (a *abstraction) groundwork(formulas []*smt.Term) (theorems []*smt.Term) {
	smt.Walk(func(t *smt.Term) bool {
		if isDivision(t) {
			x, y := t.Args()[0], t.Args()[1]
			theorems = append(theorems, a.division(x, y))
			if k := divisorOf(t); k != nil && a.expand(x).degree() > 1 {
				theorems = append(theorems, a.fixedResidue(a.expand(x), new(big.Int).Abs(k)))
			}
		}
		return t.Op() != smt.OpForall
	}, formulas...)
	for _, formula := range append(theorems[:len(theorems):len(theorems)], formulas...) {
		a.linear(formula)
	}
	const maxUnknowns = 400
	for i := 0; i < min(len(a.unknowns), maxUnknowns); i++ {
		m := a.factors[a.unknowns[i]]
		for _, x := range m {
			a.unknown(m.without(monomial{x}))
		}
	}
	return theorems
}
