package prove

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

const (
	// maxUnfolded bounds the applications that one query unfolds, since their number can
	// double with each level.
	maxUnfolded = 2000
	// maxComputed bounds the calls in working out one application to numbers.
	maxComputed = 5000
)

// applications calls visit for each application of an admitted function in the formulas.
func (p *Prover) applications(formulas []*smt.Term, visit func(app *smt.Term)) {
	if !contain(formulas, smt.OpApply) {
		return
	}
	smt.Walk(func(t *smt.Term) bool {
		if p.Admitted(t.Func()) {
			visit(t)
		}
		return t.Contains(smt.OpApply)
	}, formulas...)
}

// exact reports whether the solver is told all that there is to know about the formulas,
// so that no other strategy can contradict a model of them.
func (p *Prover) exact(formulas []*smt.Term) bool {
	exact := true
	p.applications(formulas, func(*smt.Term) { exact = false })
	return exact
}

// Unfold returns formulas that are satisfiable if the given ones are, and in which the
// functions are unfolded to a depth. A model of them is a good guess at one of those.
func (p *Prover) Unfold(ctx context.Context, formulas []*smt.Term, depth int) []*smt.Term {
	return p.unfold(ctx, p.expose(formulas), depth)
}

// expose rewrites formulas so that more of their applications are ground and simple.
func (p *Prover) expose(formulas []*smt.Term) []*smt.Term {
	formulas = slices.Clone(formulas)
	for i, formula := range formulas {
		formulas[i] = p.withoutCofactors(formula)
	}
	formulas = p.skolemise(formulas)
	for i, formula := range formulas {
		formulas[i] = p.split(formula, maxSplits)
	}
	return formulas
}

// unfold returns the formulas and, for each ground application f(t) in them, the equation
// f(t) = body[t] and the laws of f; and so on for those equations, to the given depth. The
// given formulas come last.
func (p *Prover) unfold(ctx context.Context, formulas []*smt.Term, depth int) []*smt.Term {
	all := formulas
	seen := map[*smt.Term]bool{}
	for level := 1; len(formulas) > 0 && ctx.Err() == nil; level++ {
		var equations []*smt.Term
		for len(formulas) > 0 { // laws cost no depth
			var laws []*smt.Term
			p.applications(formulas, func(app *smt.Term) {
				if !app.Ground() || seen[app] {
					return
				}
				seen[app] = true
				laws = append(laws, p.Laws(app)...)
				if len(seen) <= maxUnfolded {
					laws = append(laws, p.frames(app)...)
				}
				if level <= depth && len(seen) <= maxUnfolded {
					equations = append(equations, p.definition(app, depth)...)
				}
			})
			formulas, all = laws, slices.Concat(laws, all)
		}
		formulas = p.skolemise(equations)
		all = slices.Concat(formulas, all)
	}
	return all
}

// related returns the ground applications that are worth linking to each other, those of
// the last formulas first.
func (p *Prover) related(formulas []*smt.Term) (apps []*smt.Term) {
	const maxRelated = 8 // for each function, since their pairs are taken
	taken := map[*smt.Func]int{}
	p.applications(backward(formulas), func(app *smt.Term) {
		if app.Ground() && taken[app.Func()] < maxRelated {
			taken[app.Func()]++
			apps = append(apps, app)
		}
	})
	return apps
}

func backward(formulas []*smt.Term) []*smt.Term {
	formulas = slices.Clone(formulas)
	slices.Reverse(formulas)
	return formulas
}

// definition returns what the body of its function says about an application.
func (p *Prover) definition(app *smt.Term, depth int) []*smt.Term {
	const depthForCostly = 4
	if value := p.compute(app); value != nil {
		return []*smt.Term{p.Eq(app, value)}
	}
	if p.Costly(app) && depth < depthForCostly {
		return nil
	}
	return []*smt.Term{p.Eq(app, p.body(app))}
}

func (p *Prover) body(app *smt.Term) *smt.Term {
	return p.Substitute(app.Func().Body, app.Func().Params, app.Args())
}

// compute unfolds an application to numbers all the way, as fib(30) needs. It returns nil
// if an integer argument is not a number, or the work is too much.
func (p *Prover) compute(app *smt.Term) *smt.Term {
	if !p.concrete(app) {
		return nil
	}
	fuel := maxComputed
	var evaluate func(*smt.Term) *smt.Term
	evaluate = p.Rewriter(func(t *smt.Term) *smt.Term {
		if !p.concrete(t) {
			return t
		}
		if fuel--; fuel < 0 {
			return t
		}
		return evaluate(p.body(t))
	})
	if value := evaluate(p.body(app)); fuel >= 0 {
		return value
	}
	return nil
}

func (p *Prover) concrete(t *smt.Term) bool {
	return p.Admitted(t.Func()) && t.Ground() && !slices.ContainsFunc(t.Args(), func(arg *smt.Term) bool {
		return arg.Sort() == smt.Int && arg.Op() != smt.OpNumber
	})
}

// axioms returns the definitions of the functions that are applied under a quantifier,
// where unfold cannot reach them. Each is triggered by an application and recurs into a
// twin that triggers nothing, so that matching unfolds once and does not loop:
//
//	∀x {f(x)}.  f(x) = body[f′ for f] ∧ f(x) = f′(x)
func (p *Prover) axioms(formulas []*smt.Term) []*smt.Term {
	var axioms []*smt.Term
	seen := map[*smt.Func]bool{}
	for len(formulas) > 0 {
		var found []*smt.Term
		p.applications(formulas, func(app *smt.Term) {
			if f := app.Func(); !app.Ground() && !seen[f] {
				seen[f] = true
				found = append(found, p.axiom(f))
			}
		})
		formulas, axioms = found, append(axioms, found...)
	}
	return axioms
}

func (p *Prover) axiom(f *smt.Func) *smt.Term {
	toTwins := p.Rewriter(func(t *smt.Term) *smt.Term {
		if g := t.Func(); slices.Contains(p.groups[f], g) {
			twin, _ := p.Func(g.Name+"′", g.Result, g.Params...)
			return p.Apply(twin, t.Args()...)
		}
		return t
	})
	app := p.Apply(f, f.Params...)
	facts := append(p.Laws(app), p.Eq(app, toTwins(f.Body)), p.Eq(app, toTwins(app)))
	return p.Axiom(f.Params, p.And(facts...), app)
}
