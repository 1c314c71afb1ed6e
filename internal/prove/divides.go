package prove

import (
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

// withoutCofactors says "divides" with a remainder where a formula says it with a quantifier,
// whose witness would be hard to guess. As r mod 0 is r, the rule holds for c = 0 too.
//
//	∃k. c·k + r = 0  ⇔  ±r mod ±c = 0
func (p *Prover) withoutCofactors(formula *smt.Term) *smt.Term {
	if !formula.Contains(smt.OpForall) {
		return formula
	}
	return p.Rewriter(func(t *smt.Term) *smt.Term {
		if t.Op() != smt.OpForall {
			return t
		}
		vars, body := binding(t)
		equation := p.Not(body)
		if len(vars) != 1 || equation.Op() != smt.OpEq || equation.Args()[0].Sort() != smt.Int {
			return t
		}
		c, r, ok := p.linearIn(vars[0], equation.Args()[0])
		if !ok {
			return t
		}
		return p.Not(p.Eq(p.Remainder(p.unsigned(r), p.unsigned(c)), p.Int(0)))
	})(formula)
}

// linearIn writes x as c·k + r, where c and r are free of k, if its form allows that.
func (p *Prover) linearIn(k, x *smt.Term) (c, r *smt.Term, ok bool) {
	at := func(t *smt.Term, n int64) *smt.Term { return p.Substitute(t, []*smt.Term{k}, []*smt.Term{p.Int(n)}) }
	var linear func(t *smt.Term) bool
	linear = func(t *smt.Term) bool {
		bound := slices.DeleteFunc(slices.Clone(t.Args()), func(arg *smt.Term) bool { return at(arg, 0) == arg })
		return len(bound) == 0 || (t.Op() == smt.OpSum || t.Op() == smt.OpMul && len(bound) == 1) &&
			!slices.ContainsFunc(bound, func(arg *smt.Term) bool { return !linear(arg) })
	}
	const maxSize = 200 // as a tree, which is how it is walked
	if k.Sort() != smt.Int || x.Sort() != smt.Int || x.Size() > maxSize || !linear(x) {
		return nil, nil, false
	}
	return p.Sub(at(x, 1), at(x, 0)), at(x, 0), true
}

// unsigned returns x, or -x if x is written as a negation.
func (p *Prover) unsigned(x *smt.Term) *smt.Term {
	if negated(x) {
		return p.Neg(x)
	}
	return x
}

func negated(x *smt.Term) bool {
	if x.Op() != smt.OpSum {
		return x.Op() == smt.OpNumber && x.Number().Sign() < 0
	}
	for i := range x.Args() {
		if x.Coefficient(i).Sign() > 0 {
			return false
		}
	}
	return true
}
