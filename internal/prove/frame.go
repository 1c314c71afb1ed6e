package prove

import (
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

// A footprint says which elements of an array parameter a recursive function can read.
//
// It is made of bounds such as "k < n", each of which holds of every index that the body
// reads and is inherited by every recursive call. By induction on the recursion, which is
// known to end, the function's value depends on no other element.
type footprint struct {
	param  int
	inside *smt.Term // a formula over the parameters and index
}

// index is the variable k of every footprint.
func (p *Prover) index() *smt.Term { return p.Var("index", smt.Int) }

// findFootprints tries k ≤ x + c and k ≥ x + c, for x a parameter or 0 and c near 0.
func (p *Prover) findFootprints(f *smt.Func) (found []footprint) {
	const maxSize = 2000 // as a tree, which is how the body is walked
	for i, a := range f.Params {
		if a.Sort() != smt.Array || f.Body.Size() > maxSize {
			continue
		}
		var bounds []*smt.Term
		for _, x := range append(slices.Clip(f.Params), p.Int(0)) {
			if x.Sort() != smt.Int {
				continue
			}
			for _, distance := range []*smt.Term{p.Sub(p.index(), x), p.Sub(x, p.index())} {
				for c := int64(-2); c <= 1; c++ {
					if bound := p.Le(distance, p.Int(c)); (reader{p, f, footprint{i, bound}}).keepsInside(f.Body, nil) {
						bounds = append(bounds, bound)
						break
					}
				}
			}
		}
		if len(bounds) > 0 {
			found = append(found, footprint{i, p.And(bounds...)})
		}
	}
	return found
}

// A reader checks one bound against the body of a function.
type reader struct {
	*Prover
	f *smt.Func
	footprint
}

// keepsInside reports whether t uses the array only within the bound, wherever the
// inequalities that are known hold.
func (r reader) keepsInside(t *smt.Term, known []*smt.Term) bool {
	array, args := r.f.Params[r.param], t.Args()
	switch op := t.Op(); {
	case t == array:
		return false
	case op == smt.OpSelect && args[0] == array:
		return r.follows(r.at(r.f.Params, args[1]), known) && r.keepsInside(args[1], known)
	case t.Func() == r.f && args[r.param] == array:
		inherited := r.Le(r.inside.Args()[0], r.at(args, r.index()).Args()[0])
		args = slices.Delete(slices.Clone(args), r.param, r.param+1)
		if !r.follows(inherited, known) {
			return false
		}
	case op == smt.OpIte:
		return r.keepsInside(args[0], known) &&
			r.keepsInside(args[1], r.learn(known, args[0], true)) && r.keepsInside(args[2], r.learn(known, args[0], false))
	case op == smt.OpForall:
		// What is known of another variable of the same name says nothing of this one.
		vars, _ := binding(t)
		known = slices.DeleteFunc(slices.Clone(known), func(fact *smt.Term) bool { return r.Forall(vars, fact) != fact })
	case op == smt.OpAnd || op == smt.OpOr:
		// An operand matters only if the others do not decide.
		known = r.learn(known, t, op == smt.OpAnd)
	}
	return !slices.ContainsFunc(args, func(arg *smt.Term) bool { return !r.keepsInside(arg, known) })
}

func (r reader) at(args []*smt.Term, index *smt.Term) *smt.Term {
	return r.instance(r.f, r.footprint, args, index)
}

// learn adds the inequalities that hold if t has the given truth. It leaves out those that
// depend on an array, which could differ between the two that are compared.
func (r reader) learn(known []*smt.Term, t *smt.Term, truth bool) []*smt.Term {
	switch op := t.Op(); {
	case op == smt.OpNot:
		return r.learn(known, t.Args()[0], !truth)
	case op == smt.OpAnd && truth || op == smt.OpOr && !truth:
		for _, arg := range t.Args() {
			known = r.learn(known, arg, truth)
		}
	case op == smt.OpLe && !t.Contains(smt.OpSelect) && !t.Contains(smt.OpApply) && !t.Contains(smt.OpIte):
		if !truth {
			t = r.Not(t)
		}
		return append(slices.Clip(known), t)
	}
	return known
}

// follows reports whether an inequality is true, or is a known one made weaker.
func (r reader) follows(goal *smt.Term, known []*smt.Term) bool {
	return goal.Op() == smt.OpTrue || goal.Op() == smt.OpLe && slices.ContainsFunc(known, func(fact *smt.Term) bool {
		return r.Le(goal.Args()[0], fact.Args()[0]).Op() == smt.OpTrue
	})
}

// instance says that f may read the element at index when it is applied to args.
func (p *Prover) instance(f *smt.Func, fp footprint, args []*smt.Term, index *smt.Term) *smt.Term {
	return p.Substitute(fp.inside, append(slices.Clip(f.Params), p.index()), append(slices.Clip(args), index))
}

// withArray returns the application with another array in the place of a footprint.
func (p *Prover) withArray(app *smt.Term, fp footprint, a *smt.Term) *smt.Term {
	args := slices.Clone(app.Args())
	args[fp.param] = a
	return p.Apply(app.Func(), args...)
}

// frames follows the arrays of an application back through the stores and choices that made them.
//
//	i is outside the footprint  ⇒  f(a[i := v], x) = f(a, x)
func (p *Prover) frames(app *smt.Term) (laws []*smt.Term) {
	for _, fp := range p.footprints[app.Func()] {
		a := app.Args()[fp.param]
		switch parts := a.Args(); a.Op() {
		case smt.OpIte:
			laws = append(laws, p.Eq(app, p.Ite(parts[0], p.withArray(app, fp, parts[1]), p.withArray(app, fp, parts[2]))))
		case smt.OpStore:
			laws = append(laws, p.Or(p.instance(app.Func(), fp, app.Args(), parts[1]), p.Eq(app, p.withArray(app, fp, parts[0]))))
		}
	}
	return laws
}

// agreements compares the arrays to which one function is applied.
//
//	a and b agree inside the footprint  ⇒  f(a, x) = f(b, x)
func (p *Prover) agreements(apps []*smt.Term) (laws []*smt.Term) {
	k := p.Var("k", smt.Int)
	for i, app := range apps {
		for _, fp := range p.footprints[app.Func()] {
			for _, other := range apps[i+1:] {
				if other.Func() != app.Func() || other.Args()[fp.param] == app.Args()[fp.param] {
					continue
				}
				a, b := app.Args()[fp.param], other.Args()[fp.param]
				agree := p.Implies(p.instance(app.Func(), fp, app.Args(), k), p.Eq(p.Select(a, k), p.Select(b, k)))
				laws = append(laws, p.Implies(p.Forall([]*smt.Term{k}, agree), p.Eq(app, p.withArray(p.withIdle(app, other), fp, b))))
			}
		}
	}
	return laws
}

// withIdle gives an application the arguments of another for each parameter that the
// function only hands on to itself, as most do with the length of an array.
func (p *Prover) withIdle(app, other *smt.Term) *smt.Term {
	f, args := app.Func(), slices.Clone(app.Args())
	for i, param := range f.Params {
		used := false
		smt.Walk(func(t *smt.Term) bool {
			for j, arg := range t.Args() {
				used = used || arg == param && (t.Func() != f || j != i)
			}
			return !t.Ground()
		}, f.Body)
		if !used && f.Body != param {
			args[i] = other.Args()[i]
		}
	}
	return p.Apply(f, args...)
}
