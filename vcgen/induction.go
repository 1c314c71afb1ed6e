package vcgen

import (
	"slices"
	"strings"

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
		for _, measure := range w.inductionMeasures() {
			if h := w.hypothesis(measure, steps); !slices.Contains(hypotheses, h) {
				hypotheses, goals = append(hypotheses, h), append(goals, Goal{Formula: w.Implies(h, post), Measure: measure})
			}
		}
	}
	goals = slices.Insert(goals, min(len(goals), 2), w.boundInductions(post)...)
	site := syntax.Site{Claim: syntax.ClaimPostcondition, At: w.proc.Ensures[0]}
	w.oblige(site, goals...).Guessed = true
}

// inductionMeasures returns the usual guesses, and after those that are one parameter, all
// the integer parameters in lexicographic order.
func (w *walker) inductionMeasures() [][]syntax.Expr {
	measures := measuresOf(w.proc.Params, w.proc.Decreases)
	var all []syntax.Expr
	for _, p := range w.proc.Params {
		if p.Name.Var.Type == syntax.Int {
			all = append(all, p.Name)
		}
	}
	if len(w.proc.Decreases) > 0 || len(all) < 2 {
		return measures
	}
	return slices.Insert(measures, len(all), all)
}

// boundInductions tries a postcondition "forall x. P(x)" by induction on one of its own
// variables, or on the difference of two, with the parameters fixed.
//
//	∀x. (m(x) ≥ 0 ⇒ P(y), for each y that is a step or two nearer) ⇒ P(x)
//	──────────────────────────────────────────────────────────────────────
//	                            ∀x. P(x)
func (w *walker) boundInductions(post *smt.Term) (goals []Goal) {
	const maxVars = 3
	if post.Op() != smt.OpForall || len(post.Args()) > maxVars+1 {
		return nil
	}
	vars, body := post.Args()[:len(post.Args())-1], post.Args()[len(post.Args())-1]
	moved := func(v *smt.Term, by int64) *smt.Term {
		return w.Substitute(body, []*smt.Term{v}, []*smt.Term{w.Add(v, w.Int(by))})
	}
	add := func(measure syntax.Expr, m, hypothesis *smt.Term) {
		inductive := w.Implies(w.Implies(w.Le(w.Int(0), m), hypothesis), body)
		goals = append(goals, Goal{Formula: w.Forall(vars, inductive), Measure: []syntax.Expr{measure}})
	}
	name := func(v *smt.Term) syntax.Expr {
		text, _, _ := strings.Cut(v.Name(), "#")
		return &syntax.Name{Text: text}
	}
	for _, x := range vars {
		add(name(x), x, w.And(moved(x, -1), moved(x, -2)))
		for _, y := range vars {
			if x != y {
				add(minus(name(x), name(y)), w.Sub(x, y), w.And(moved(x, -1), moved(y, 1)))
			}
		}
	}
	return goals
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
// its arguments are parameters plus or minus a number, or like applications of such.
func (w *walker) follow(app, call *smt.Term) step {
	params, s := w.standstill(), w.standstill()
	seen := map[*smt.Term]bool{}
	var match func(from, to *smt.Term)
	match = func(from, to *smt.Term) {
		if seen[from] || from == to {
			return
		}
		seen[from] = true
		if from.Func() != nil && from.Func() == to.Func() {
			for i, arg := range from.Args() {
				match(arg, to.Args()[i])
			}
		}
		for i, param := range params {
			if from.Sort() == smt.Int && w.Sub(from, param).Op() == smt.OpNumber {
				s[i] = w.Sub(to, w.Sub(from, param))
			}
		}
	}
	match(app, call)
	return s
}
