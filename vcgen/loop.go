package vcgen

import (
	"slices"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// loop applies the loop rule. F stands for the facts from before the loop: they speak of
// constants that the loop cannot change, and are kept unless the rules are strict.
//
//	  {F ∧ I ∧ b ∧ m = M} S {I ∧ m ≺ M}
//	─────────────────────────────────────
//	{F ∧ I} while b do S od {F ∧ I ∧ ¬b}
func (w *walker) loop(s *syntax.While) {
	if w.unrolling != nil {
		w.unroll(s, syntax.ClaimInvariantEntry, w.unrolling.depth)
		return
	}
	invariant := w.invariant(s)
	w.requireAll(syntax.ClaimInvariantEntry, invariant...)
	entry := w.point(s)

	w.cut(s, w.forgetLoop(s))
	w.suppose(s, invariant)
	hole := w.openHole(s, entry)
	measures, guessed := w.loopMeasures(s)
	before := make([][]*smt.Term, len(measures))
	for i, m := range measures {
		before[i] = w.here().terms(m)
	}

	b := w.guard(s.Guard)
	cuts := w.cuts
	w.walkArm(b, func() Value {
		w.body(s)
		w.requireAll(syntax.ClaimInvariantPreserved, invariant...)
		if hole != nil {
			hole.Back = w.point(s)
		}
		goals := make([]Goal, len(measures))
		for i, m := range measures {
			goals[i] = Goal{Formula: w.descends(before[i], w.here().terms(m)), Measure: m}
		}
		if guessed || len(goals) > 0 {
			w.oblige(syntax.Site{Claim: syntax.ClaimDecreases, At: s}, goals...).Guessed = guessed
		}
		return Value{}
	})
	w.cuts = cuts
	w.assume(w.Not(b))
}

// invariant returns the conjuncts of a loop's invariant, as the options amend it.
func (w *walker) invariant(s *syntax.While) []syntax.Expr {
	extra := w.opts.Extra[s]
	written := slices.DeleteFunc(syntax.Conjuncts(s.Invariant()...), func(e syntax.Expr) bool { return slices.Contains(extra.Without, e) })
	return append(written, extra.Invariants...)
}

// body walks a loop's body, but for the step that serves as its invariant.
func (w *walker) body(s *syntax.While) {
	outer := w.decoration
	w.decoration = s.Decoration
	w.sequence(s.Body)
	w.decoration = outer
}

// forgetLoop moves to the head of an arbitrary iteration.
func (w *walker) forgetLoop(s *syntax.While) (forgotten []*syntax.Var) {
	if w.opts.Strict {
		forgotten = w.forgetAll()
	}
	for _, write := range syntax.Writes(s) {
		if !w.opts.Strict || w.store.current[write.Var] == nil {
			w.forget(write)
			forgotten = append(forgotten, write.Var)
		}
	}
	return forgotten
}

// loopMeasures returns the measures of which one must decrease, and whether they are guesses.
func (w *walker) loopMeasures(s *syntax.While) (measures [][]syntax.Expr, guessed bool) {
	switch {
	case len(s.Decreases) > 0:
		return [][]syntax.Expr{s.Decreases}, false
	case len(w.opts.Extra[s].Decreases) > 0:
		return [][]syntax.Expr{w.opts.Extra[s].Decreases}, false
	case w.opts.Total || w.proc.Lemma:
		return guessFromGuard(s.Guard), true
	}
	return nil, false
}
