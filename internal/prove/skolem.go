package prove

import (
	"slices"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/vcgen"
)

// skolemise replaces each quantifier that claims a witness by its body at new constants.
// The solver would do so itself, but then the applications in that body could not be
// unfolded beforehand.
//
//	¬∀x. P(x)  is satisfiable just if  ¬P(c)  is
func (p *Prover) skolemise(formulas []*smt.Term) []*smt.Term {
	type occurrence struct {
		term     *smt.Term
		positive bool
	}
	done := map[occurrence]*smt.Term{}
	var rewrite func(t *smt.Term, positive bool) *smt.Term
	rewrite = func(t *smt.Term, positive bool) *smt.Term {
		at := occurrence{t, positive}
		switch op := t.Op(); {
		case !t.Contains(smt.OpForall):
			return t
		case done[at] != nil:
		case op == smt.OpNot:
			done[at] = p.Not(rewrite(t.Args()[0], !positive))
		case op == smt.OpAnd || op == smt.OpOr:
			args := slices.Clone(t.Args())
			for i, arg := range args {
				args[i] = rewrite(arg, positive)
			}
			done[at] = p.Rebuild(t, args)
		case op == smt.OpEq && t.Args()[0].Sort() == smt.Bool:
			// As two implications, whose quantifiers then each have a polarity.
			x, y := t.Args()[0], t.Args()[1]
			done[at] = rewrite(p.And(p.Implies(x, y), p.Implies(y, x)), positive)
		case op == smt.OpForall && !positive:
			done[at] = rewrite(p.witnessed(t), positive)
		default:
			return t
		}
		return done[at]
	}
	result := make([]*smt.Term, len(formulas))
	for i, formula := range formulas {
		result[i] = rewrite(formula, true)
	}
	return result
}

// witnessed returns the body of a ground quantifier at constants that belong to it. They
// stand for a counterexample, if it has one, wherever the quantifier occurs.
func (p *Prover) witnessed(forall *smt.Term) *smt.Term {
	vars, body := binding(forall)
	witnesses := make([]*smt.Term, len(vars))
	for i, v := range vars {
		witnesses[i] = p.Const(v.Name(), v.Sort(), forall)
	}
	return p.Substitute(body, vars, witnesses)
}

// unmet returns a goal with "true" for itself, or its quantified parts, if they are recent facts.
// Once they are skolemised, the solver would have to search for what is plain here.
func (p *Prover) unmet(given *vcgen.Facts, goal *smt.Term) *smt.Term {
	const recent = 100
	known := map[*smt.Term]bool{}
	for f := given; f != nil && given.Len()-f.Len() < recent; f = f.Earlier {
		if f.Latest == goal { // with products inside, the solver can miss even this
			return p.Bool(true)
		}
		if f.Latest.Contains(smt.OpForall) {
			known[f.Latest] = true
		}
	}
	if !goal.Contains(smt.OpForall) {
		return goal
	}
	return p.Rewriter(func(t *smt.Term) *smt.Term {
		if known[t] {
			return p.Bool(true)
		}
		return t
	})(goal)
}
