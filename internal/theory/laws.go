package theory

import "github.com/hoare-imp/hoare/smt"

// Laws returns theorems about one application of a built-in function that would take an
// induction to prove. They hold for all arguments.
func (t Theory) Laws(app *smt.Term) []*smt.Term {
	args := app.Args()
	zero, one := t.Int(0), t.Int(1)
	switch app.Func() {
	case t.factorial:
		return []*smt.Term{t.Le(one, app), t.Le(args[0], app)}
	case t.power:
		return []*smt.Term{t.Implies(t.Le(one, args[0]), t.Le(one, app)), t.Implies(t.Le(zero, args[0]), t.Le(zero, app))}
	case t.bag:
		return t.bagLaws(app, args[0], args[1])
	}
	return nil
}

// bagLaws follows an array back through the stores and choices that made it:
//
//	0 ≤ i < n  ⇒  bag(a[i := v], n) = bag(a, n) - {a[i]} + {v}
//
// So a run of stores keeps a permutation if it puts back what it took, and the solver sees
// that with no quantifier.
func (t Theory) bagLaws(bag, a, n *smt.Term) []*smt.Term {
	parts := a.Args()
	switch a.Op() {
	case smt.OpIte:
		return []*smt.Term{t.Eq(bag, t.Ite(parts[0], t.Bag(parts[1], n), t.Bag(parts[2], n)))}
	case smt.OpStore:
		before, i, v := t.Bag(parts[0], n), parts[1], parts[2]
		after := t.tally(t.tally(before, t.Select(parts[0], i), -1), v, 1)
		return []*smt.Term{t.Eq(bag, t.Ite(t.Within(t.Int(0), i, n), after, before))}
	}
	return nil
}

// Costly reports whether unfolding f more often hinders a proof than helps it.
func (t Theory) Costly(f *smt.Func) bool { return f == t.bag }
