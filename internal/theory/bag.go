package theory

import "github.com/hoare-imp/hoare/smt"

// Counting the elements of arrays. bag(a, n) is the array that has, at each v, how often v
// is among a[0], …, a[n-1]; perm compares bags, which takes no quantifier. count(a, length,
// n, v) is that number for one v, leaving out what lies beyond the length. A range is counted
// as the difference of two prefixes, so that ranges add up with no induction.

// Bag returns the multiset of a[0], …, a[n-1].
func (t Theory) Bag(a, n *smt.Term) *smt.Term { return t.Apply(t.bag, a, n) }

// Count returns how often v is among those of a[lo], …, a[hi-1] that are in range.
func (t Theory) Count(a, length, lo, hi, v *smt.Term) *smt.Term {
	below := func(n *smt.Term) *smt.Term { return t.Apply(t.count, a, length, n, v) }
	if lo == t.Int(0) {
		return below(hi)
	}
	return t.Ite(t.Le(lo, hi), t.Sub(below(hi), below(lo)), t.Int(0))
}

func (t Theory) indicator(p *smt.Term) *smt.Term { return t.Ite(p, t.Int(1), t.Int(0)) }

// Costly reports whether unfolding an application more often hinders a proof than helps it,
// since its laws say enough.
func (t Theory) Costly(app *smt.Term) bool {
	return app.Func() == t.bag || app.Func() == t.count && app.Args()[0].Op() == smt.OpStore
}

// tally returns bag with n more of v.
func (t Theory) tally(bag, v *smt.Term, n int64) *smt.Term {
	return t.Store(bag, v, t.Add(t.Select(bag, v), t.Int(n)))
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

// countLaws bounds a count, and follows its array back as bagLaws does. The length is left out:
//
//	0 ≤ count(a, n, v) ≤ max(n, 0)
//	0 ≤ i < min(n, length)  ⇒  count(a[i := x], n, v) = count(a, n, v) - [a[i] = v] + [x = v]
func (t Theory) countLaws(count, a, length, n, v *smt.Term) []*smt.Term {
	zero, parts := t.Int(0), a.Args()
	in := func(a *smt.Term) *smt.Term { return t.Count(a, length, zero, n, v) }
	laws := []*smt.Term{t.Le(zero, count), t.Or(t.Le(count, zero), t.Le(count, n))}
	switch a.Op() {
	case smt.OpIte:
		return append(laws, t.Eq(count, t.Ite(parts[0], in(parts[1]), in(parts[2]))))
	case smt.OpStore:
		before, i, x := parts[0], parts[1], parts[2]
		change := t.Sub(t.indicator(t.Eq(x, v)), t.indicator(t.Eq(t.Select(before, i), v)))
		return append(laws, t.Eq(count, t.Add(in(before), t.Ite(t.And(t.Within(zero, i, n), t.Lt(i, length)), change, zero))))
	}
	return laws
}

// countGrows compares two prefixes of one array.
//
//	m ≤ n  ⇒  0 ≤ count(a, n, v) - count(a, m, v) ≤ if m < length then n - m else 0
func (t Theory) countGrows(short, long *smt.Term) []*smt.Term {
	args, zero := short.Args(), t.Int(0)
	length, m, n, more := args[1], args[2], long.Args()[2], t.Sub(long, short)
	if long != t.Count(args[0], length, zero, n, args[3]) {
		return nil
	}
	return []*smt.Term{t.Implies(t.Le(m, n), t.And(t.Le(zero, more), t.Le(more, t.Ite(t.Lt(m, length), t.Sub(n, m), zero))))}
}
