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
	hypotheses := []*smt.Term{w.Bool(true)}
	followed, nearby := w.followedSteps(w.And(post, w.And(w.here().terms(w.proc.Requires)...))), w.nearbySteps()
	for _, steps := range [][]step{followed, nearby, {nil}} {
		for _, measure := range measuresOf(w.proc.Params, w.proc.Decreases) {
			if h := w.hypothesis(measure, steps); !slices.Contains(hypotheses, h) {
				hypotheses, goals = append(hypotheses, h), append(goals, Goal{Formula: w.Implies(h, post), Measure: measure})
			}
		}
	}
	site := syntax.Site{Claim: syntax.ClaimPostcondition, At: w.proc.Ensures[0]}
	w.oblige(site, goals...).Guessed = true
}

// A step gives other values to the integer parameters of a lemma. The nil step stands for
// all values at once.
type step []*smt.Term

// hypothesis returns the induction hypothesis at each of the steps. Any steps will do, since
// each instance keeps its guards.
func (w *walker) hypothesis(measure []syntax.Expr, steps []step) *smt.Term {
	params := paramVars(w.proc.Params)
	var instances []*smt.Term
	for _, s := range steps {
		w.poll()
		var bound []*smt.Term
		values := make([]Value, len(params))
		for i, v := range params {
			switch {
			case v.Type != syntax.Int:
				values[i] = w.get(v)
			case len(s) == 0:
				values[i] = w.variable(v.Name, v.Type)
				bound = append(bound, values[i].Term)
			default:
				values[i].Term, s = s[0], s[1:]
			}
		}
		smaller := w.here().with(params, values)
		descends := w.descends(w.here().terms(measure), smaller.terms(measure))
		pre, post := w.And(smaller.terms(w.proc.Requires)...), w.And(smaller.terms(w.proc.Ensures)...)
		instances = append(instances, w.Forall(bound, w.Implies(w.And(descends, pre), post)))
	}
	return w.And(instances...)
}

// standstill returns the step that changes nothing.
func (w *walker) standstill() (s step) {
	for _, v := range paramVars(w.proc.Params) {
		if v.Type == syntax.Int {
			s = append(s, w.get(v).Term)
		}
	}
	return s
}

// nearbySteps returns those in which one parameter moves by one or two.
func (w *walker) nearbySteps() (steps []step) {
	for i := range w.standstill() {
		for _, by := range []int64{-1, 1, -2} {
			s := w.standstill()
			s[i] = w.Add(s[i], w.Int(by))
			steps = append(steps, s)
		}
	}
	return steps
}

// followedSteps returns those that the recursive functions in a claim take.
func (w *walker) followedSteps(claim *smt.Term) (steps []step) {
	const maxSteps = 8
	smt.Walk(func(app *smt.Term) bool {
		f := app.Func()
		if f == nil || f.Body == nil || !app.Ground() {
			return true
		}
		smt.Walk(func(call *smt.Term) bool {
			if call.Func() == f && call.Ground() && len(steps) < maxSteps {
				if s := w.follow(app, call); !slices.ContainsFunc(steps, func(t step) bool { return slices.Equal(s, t) }) {
					steps = append(steps, s)
				}
			}
			return true
		}, w.Substitute(f.Body, f.Params, app.Args()))
		return true
	}, claim)
	return steps
}

// follow returns the step that turns an application into a call that it makes, as far as
// its arguments are parameters plus or minus a number.
func (w *walker) follow(app, call *smt.Term) step {
	s := w.standstill()
	for i, param := range w.standstill() {
		for j, arg := range app.Args() {
			if arg.Sort() == smt.Int && w.Sub(arg, param).Op() == smt.OpNumber {
				s[i] = w.Sub(call.Args()[j], w.Sub(arg, param))
			}
		}
	}
	return s
}
