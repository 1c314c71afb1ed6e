package theory

import (
	"slices"

	"github.com/hoare-imp/hoare/smt"
)

const (
	maxTraced = 32 // bounds each kind of theorem about the permutations in one query
	maxMoved  = 4  // bounds the places at which two arrays are taken to differ
)

// A permutation is a claim that a and b have the same first n elements.
type permutation struct{ a, b, n *smt.Term }

func (p permutation) reversed() permutation { return permutation{p.b, p.a, p.n} }

func (t Theory) holds(p permutation) *smt.Term { return t.Eq(t.Bag(p.a, p.n), t.Bag(p.b, p.n)) }

// permutations returns the ground uses of perm in the formulas.
func (t Theory) permutations(formulas ...*smt.Term) (perms []permutation) {
	smt.Walk(func(x *smt.Term) bool {
		if args := x.Args(); x.Op() == smt.OpEq && x.Ground() && args[0].Func() == t.bag && args[1].Func() == t.bag {
			perms = append(perms, permutation{args[0].Args()[0], args[1].Args()[0], args[0].Args()[1]})
		}
		return x.Contains(smt.OpApply)
	}, formulas...)
	return perms[:min(len(perms), maxTraced)]
}

// Permutations returns theorems about the uses of perm in some formulas, of which the first
// is the goal: where the elements that they read come from, how the ranges that they count
// add up, and what else could make the goal's arrays permutations.
func (t Theory) Permutations(formulas []*smt.Term) (theorems []*smt.Term) {
	perms := t.permutations(formulas...)
	if len(perms) == 0 {
		return nil
	}
	tr := tracer{Theory: t, seen: map[[2]*smt.Term]bool{}}
	for _, p := range perms {
		tr.perms = append(tr.perms, p, p.reversed())
	}
	var cuts, reads []*smt.Term
	smt.Walk(func(x *smt.Term) bool {
		switch args := x.Args(); {
		case x.Func() == t.count && args[2].Ground() && !slices.Contains(cuts, args[2]) && len(cuts) < maxTraced:
			cuts = append(cuts, args[2])
		case x.Op() == smt.OpSelect && x.Ground():
			reads = append(reads, x)
			tr.trace(args[0], args[1], nil)
		}
		return true
	}, formulas...)
	for _, p := range perms {
		theorems = append(theorems, t.counted(p, cuts)...)
	}
	for _, goal := range t.permutations(formulas[0]) {
		theorems = append(theorems, slices.Concat(t.rearrangements(goal), t.patches(goal, tr.perms, reads))...)
	}
	return append(theorems, tr.theorems...)
}

// counted says what a permutation is in terms of count, and which ranges need no counting.
// The ranges are those before and after each cut.
//
//	bag(a, n) = bag(b, n)  ⇔  ∀v. count(a, 0, n, v) = count(b, 0, n, v)
//	a and b agree on l … m-1  ⇒  ∀v. count(a, l, m, v) = count(b, l, m, v)
func (t Theory) counted(p permutation, cuts []*smt.Term) []*smt.Term {
	if len(cuts) == 0 {
		return nil
	}
	v, zero := t.Var("v", smt.Int), t.Int(0)
	alike := func(l, m *smt.Term) *smt.Term {
		return t.Forall([]*smt.Term{v}, t.Eq(t.Count(p.a, p.n, l, m, v), t.Count(p.b, p.n, l, m, v)))
	}
	laws := []*smt.Term{t.Eq(t.holds(p), alike(zero, p.n))}
	for _, m := range cuts {
		laws = append(laws,
			t.Implies(t.agree(p, zero, m, inPlace), alike(zero, m)),
			t.Implies(t.agree(p, m, p.n, inPlace), alike(m, p.n)))
	}
	return laws
}

// agree returns ∀k. 0 ≤ k ∧ l ≤ k < m ⇒ a[k] = b[source(k)].
func (t Theory) agree(p permutation, l, m *smt.Term, source func(k *smt.Term) *smt.Term) *smt.Term {
	k := t.Var("k", smt.Int)
	within := t.And(t.Le(t.Int(0), k), t.Within(l, k, m))
	return t.Forall([]*smt.Term{k}, t.Implies(within, t.Eq(t.Select(p.a, k), t.Select(p.b, source(k)))))
}

func inPlace(k *smt.Term) *smt.Term { return k }

// reindexed is the way to a permutation whose arrays are known element by element.
//
//	σ permutes 0 … n-1  ∧  (∀k. 0 ≤ k < n ⇒ a[k] = b[σ(k)])  ⇒  bag(a, n) = bag(b, n)
func (t Theory) reindexed(p permutation, sigma func(k *smt.Term) *smt.Term) *smt.Term {
	return t.Implies(t.agree(p, t.Int(0), p.n, sigma), t.holds(p))
}

// rearrangements takes for σ the reversal, and the shift that closes the gap of an element
// which was read at i and stored at j.
func (t Theory) rearrangements(goal permutation) []*smt.Term {
	zero, one, n := t.Int(0), t.Int(1), goal.n
	laws := []*smt.Term{t.reindexed(goal, func(k *smt.Term) *smt.Term { return t.Sub(t.Sub(n, one), k) })}
	_, stores := history(goal.a, goal.b)
	for _, s := range stores[:min(len(stores), maxMoved)] {
		if j, x := s.Args()[1], s.Args()[2]; x.Op() == smt.OpSelect {
			i := x.Args()[1]
			shifted := t.reindexed(permutation{s, x.Args()[0], n}, func(k *smt.Term) *smt.Term {
				down, up := t.And(t.Lt(j, k), t.Le(k, i)), t.Within(i, k, j)
				return t.Ite(t.Eq(k, j), i, t.Ite(down, t.Sub(k, one), t.Ite(up, t.Add(k, one), k)))
			})
			laws = append(laws, t.Implies(t.And(t.Within(zero, i, n), t.Within(zero, j, n)), shifted))
		}
	}
	return laws
}

// patches takes for σ the identity, between each array that a perm names and one behind the
// goal, patched at the few places where it is stored to or read. The laws of stores do the rest.
func (t Theory) patches(goal permutation, perms []permutation, reads []*smt.Term) (laws []*smt.Term) {
	const maxArrays = 6
	roots, stores := history(goal.a, goal.b)
	for _, root := range roots[:min(len(roots), maxArrays)] {
		var places []*smt.Term
		for _, x := range slices.Concat(stores, reads) {
			if i := x.Args()[1]; (x.Op() == smt.OpStore || x.Args()[0] == root) && !slices.Contains(places, i) && len(places) < maxMoved {
				places = append(places, i)
			}
		}
		for _, p := range perms[:min(len(perms), maxArrays)] {
			if p.a == root || p.a.Op() != smt.OpConst {
				continue
			}
			patched := root
			for _, i := range places {
				patched = t.Store(patched, i, t.Select(p.a, i))
			}
			laws = append(laws, t.reindexed(permutation{patched, p.a, goal.n}, inPlace))
		}
	}
	return laws
}

// history returns the arrays from which some were made, and the stores on the way.
func history(arrays ...*smt.Term) (roots, stores []*smt.Term) {
	smt.Walk(func(x *smt.Term) bool {
		switch {
		case x.Sort() != smt.Array:
			return false
		case x.Op() == smt.OpStore:
			stores = append(stores, x)
		case x.Op() != smt.OpIte:
			roots = append(roots, x)
			return false
		}
		return true
	}, arrays...)
	return roots, stores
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
		t.And(t.holds(p), t.Within(t.Int(0), i, p.n)),
		t.And(t.Within(t.Int(0), j, p.n), t.Eq(t.Select(p.a, i), t.Select(p.b, j)), t.Eq(t.Apply(f, p.b, p.a, p.n, j), i),
			t.Ite(stays(i), t.Eq(j, i), t.Not(stays(j)))))
}
