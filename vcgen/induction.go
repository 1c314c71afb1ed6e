package vcgen

import (
	"slices"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// induction asks for a proof of a lemma that has no body: directly, or by well-founded
// induction on one measure m.
//
//	Pre(x)    ∀y. m(y) ≺ m(x) ∧ Pre(y) ⇒ Post(y)    ⊢    Post(x)
//	────────────────────────────────────────────────────────────
//	                   ∀x. Pre(x) ⇒ Post(x)
//
// The whole postcondition is one obligation. Its conjuncts cannot be proved apart, for two
// of them could then lean on each other by different measures.
func (w *walker) induction() {
	if len(w.proc.Ensures) == 0 {
		return
	}
	post := w.And(w.here().terms(w.proc.Ensures)...)
	goals := []Goal{{Formula: post}}
	var general []Goal
	for _, measure := range measuresOf(w.proc.Params, w.proc.Decreases) {
		nearby, all := w.hypotheses(measure)
		goals = append(goals, Goal{Formula: w.Implies(nearby, post), Measure: measure})
		general = append(general, Goal{Formula: w.Implies(w.And(nearby, all), post), Measure: measure})
	}
	site := syntax.Site{Claim: syntax.ClaimPostcondition, At: w.proc.Ensures[0]}
	w.oblige(site, append(goals, general...)...).Guessed = true
}

// hypotheses returns the induction hypothesis twice: its instances in which one integer
// parameter is one or two away, which need no quantifier; and the whole, over all values
// of the integer parameters.
func (w *walker) hypotheses(measure []syntax.Expr) (nearby, all *smt.Term) {
	params := paramVars(w.proc.Params)
	var actual, vars []*smt.Term
	general := make([]Value, len(params))
	for i, v := range params {
		general[i] = w.get(v)
		if v.Type == syntax.Int {
			actual = append(actual, general[i].Term)
			general[i] = w.variable(v.Name, v.Type)
			vars = append(vars, general[i].Term)
		}
	}
	smaller := w.here().with(params, general)
	descends := w.descends(w.here().terms(measure), smaller.terms(measure))
	pre, post := w.And(smaller.terms(w.proc.Requires)...), w.And(smaller.terms(w.proc.Ensures)...)
	hypothesis := w.Implies(w.And(descends, pre), post)

	var instances []*smt.Term
	for i := range vars {
		for _, step := range []int64{-1, 1, -2} {
			w.poll()
			args := slices.Clone(actual)
			args[i] = w.Add(args[i], w.Int(step))
			instances = append(instances, w.Substitute(hypothesis, vars, args))
		}
	}
	return w.And(instances...), w.Forall(vars, hypothesis)
}
