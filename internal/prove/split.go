package prove

import (
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

const (
	// maxSplits is how often one formula is split, each time doubling it.
	maxSplits = 2
	// maxSplitSize is the size of the largest formula that is split.
	maxSplitSize = 5000
)

// split takes conditionals out of the arguments of functions.
//
//	P(if c then x else y)  ⇔  if c then P(x) else P(y)
//
// After "if c then i := i + 1 fi", f(i) is then f(i₀ + 1) or f(i₀), and the one unfolds to the
// other as written. The solver is slow to see that two arguments are equal by arithmetic.
func (p *Prover) split(formula *smt.Term, times int) *smt.Term {
	if times == 0 || !formula.Contains(smt.OpIte) || formula.Size() > maxSplitSize {
		return formula
	}
	c := p.conditionIn(formula)
	if c == nil {
		return formula
	}
	given := func(truth bool) *smt.Term {
		return p.split(p.Rewriter(func(t *smt.Term) *smt.Term {
			if t == c {
				return p.Bool(truth)
			}
			return t
		})(formula), times-1)
	}
	return p.Ite(c, given(true), given(false))
}

// conditionIn returns the condition of the outermost conditional in an argument, or nil.
// Among products it also takes a free choice, such as the strict rules make between two branches:
// the formula is then, on each side, what that branch ended with.
func (p *Prover) conditionIn(formula *smt.Term) *smt.Term {
	var choices []*smt.Term
	p.applications([]*smt.Term{formula}, func(app *smt.Term) {
		if p.Costly(app) {
			return
		}
		smt.Walk(func(t *smt.Term) bool {
			if t.Op() == smt.OpIte && t.Args()[0].Ground() && !t.Args()[0].Contains(smt.OpForall) {
				choices = append(choices, t)
			}
			return t.Op() == smt.OpSum
		}, app.Args()...)
	})
	if len(choices) == 0 && formula.Contains(smt.OpMul) {
		smt.Walk(func(t *smt.Term) bool {
			if t.Op() == smt.OpIte && t.Args()[0].Op() == smt.OpConst {
				choices = append(choices, t)
			}
			return t.Contains(smt.OpIte)
		}, formula)
	}
	if len(choices) == 0 {
		return nil
	}
	return slices.MaxFunc(choices, smt.Compare).Args()[0]
}
