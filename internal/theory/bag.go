package theory

import (
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

// Counting the elements of arrays. bag(a, n) is the array that has, at each v, how often v
// is among a[0], …, a[n-1]; perm compares bags, which takes no quantifier. count(a, length,
// n, v) is that number for one v, leaving out what lies beyond the length. A range is counted
// as the difference of two prefixes, so that ranges add up with no induction.

// maxTraced bounds the steps by which the elements in one query are traced.
const maxTraced = 32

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

// A permutation is a claim in a query that a and b have the same first n elements.
type permutation struct{ a, b, n *smt.Term }

// Permutations returns theorems about the uses of perm in the formulas: where the elements
// that they read come from, and how the ranges that they count add up. If there are too
// many, the earlier formulas are served.
func (t Theory) Permutations(formulas []*smt.Term) (theorems []*smt.Term) {
	var perms []permutation
	var reads, cuts []*smt.Term
	smt.Walk(func(x *smt.Term) bool {
		switch args := x.Args(); {
		case x.Func() == t.count && args[2].Ground() && !slices.Contains(cuts, args[2]):
			cuts = append(cuts, args[2])
		case !x.Ground():
		case x.Op() == smt.OpEq && args[0].Func() == t.bag && args[1].Func() == t.bag:
			a, b, n := args[0].Args()[0], args[1].Args()[0], args[0].Args()[1]
			perms = append(perms, permutation{a, b, n}, permutation{b, a, n})
		case x.Op() == smt.OpSelect:
			reads = append(reads, x)
		}
		return true
	}, formulas...)
	if len(perms) == 0 {
		return nil
	}
	for i := 0; i < min(len(perms), maxTraced) && len(cuts) > 0; i += 2 {
		theorems = append(theorems, t.counted(perms[i], cuts[:min(len(cuts), maxTraced)])...)
	}
	tr := tracer{Theory: t, perms: perms, seen: map[[2]*smt.Term]bool{}}
	for _, read := range reads {
		tr.trace(read.Args()[0], read.Args()[1], nil)
	}
	return append(theorems, tr.theorems...)
}

// counted says what a permutation is in terms of count, and which ranges need no counting.
//
//	bag(a, n) = bag(b, n)  ⇔  ∀v. count(a, n, v) = count(b, n, v)
//	a and b agree on l … m-1  ⇒  ∀v. count(a, m, v) - count(a, l, v) = count(b, m, v) - count(b, l, v)
//
// The ranges are those before and after each cut.
func (t Theory) counted(p permutation, cuts []*smt.Term) []*smt.Term {
	v, k, zero := t.Var("v", smt.Int), t.Var("k", smt.Int), t.Int(0)
	alike := func(l, m *smt.Term) *smt.Term {
		return t.Forall([]*smt.Term{v}, t.Eq(t.Count(p.a, p.n, l, m, v), t.Count(p.b, p.n, l, m, v)))
	}
	agree := func(l, m *smt.Term) *smt.Term {
		return t.Forall([]*smt.Term{k}, t.Implies(t.And(t.Le(zero, k), t.Within(l, k, m)), t.Eq(t.Select(p.a, k), t.Select(p.b, k))))
	}
	laws := []*smt.Term{t.Eq(t.Eq(t.Bag(p.a, p.n), t.Bag(p.b, p.n)), alike(zero, p.n))}
	for _, m := range cuts {
		laws = append(laws, t.Implies(agree(zero, m), alike(zero, m)), t.Implies(agree(m, p.n), alike(m, p.n)))
	}
	return laws
}

// A tracer follows elements back through stores, choices and permutations.
type tracer struct {
	Theory
	perms    []permutation
	seen     map[[2]*smt.Term]bool
	theorems []*smt.Term
}

// trace follows a[i], but not into the arrays that it came by.
func (t *tracer) trace(a, i *smt.Term, path []*smt.Term) {
	if t.seen[[2]*smt.Term{a, i}] || len(t.theorems) >= maxTraced {
		return
	}
	t.seen[[2]*smt.Term{a, i}] = true
	path = append(slices.Clip(path), a)
	for _, p := range t.perms {
		if p.a == a && !slices.Contains(path, p.b) {
			j, law := t.origin(p, i)
			t.theorems = append(t.theorems, law)
			t.trace(p.b, j, path)
		}
	}
	for _, part := range a.Args() {
		if part.Sort() == smt.Array && a.Op() != smt.OpApply {
			t.trace(part, i, path)
		}
	}
}

// origin returns the place j in b from which a[i] comes. Between permutations there is a
// one-to-one map that moves only what must move: it pairs the k-th place where a has v and b
// has not with the k-th place where b has v and a has not.
//
//	bag(a, n) = bag(b, n) ∧ 0 ≤ i < n  ⇒  0 ≤ j < n  ∧  a[i] = b[j]  ∧  origin(b, a, n, j) = i
//	                                       ∧  if a[i] = b[i] then j = i else a[j] ≠ b[j]
//
// So what holds of all the elements of a range survives a permutation of that range.
func (t Theory) origin(p permutation, i *smt.Term) (j, law *smt.Term) {
	f, _ := t.Func("origin", smt.Int, t.Var("a", smt.Array), t.Var("b", smt.Array), t.Var("n", smt.Int), t.Var("i", smt.Int))
	j = t.Apply(f, p.a, p.b, p.n, i)
	stays := func(k *smt.Term) *smt.Term { return t.Eq(t.Select(p.a, k), t.Select(p.b, k)) }
	return j, t.Implies(
		t.And(t.Eq(t.Bag(p.a, p.n), t.Bag(p.b, p.n)), t.Within(t.Int(0), i, p.n)),
		t.And(t.Within(t.Int(0), j, p.n), t.Eq(t.Select(p.a, i), t.Select(p.b, j)), t.Eq(t.Apply(f, p.b, p.a, p.n, j), i),
			t.Ite(stays(i), t.Eq(j, i), t.Not(stays(j)))))
}
