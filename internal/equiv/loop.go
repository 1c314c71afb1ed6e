package equiv

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// loops tries the rules for a task in which a program has come to a loop.
func (s *simulation) loops(ctx context.Context, known []syntax.Stmt, t task) ([]syntax.Stmt, bool) {
	a, b := head[*syntax.While](t.lead), head[*syntax.While](t.follow)
	if a != nil {
		known = append(slices.Clip(known), evaluate(a.Guard))
	}
	if a != nil && b != nil {
		if p, ok := s.inStep(ctx, known, a, b, t); ok {
			return p, true
		}
	}
	// A loop whose guard is false does nothing.
	if a != nil && s.evident(ctx, known, expect(a.Guard, false)) {
		return s.relate(ctx, known, t.rest(1, 0))
	}
	if b != nil && s.evident(ctx, known, expect(b.Guard, false)) {
		return s.relate(ctx, known, t.rest(0, 1))
	}
	for _, r := range []role{leader, follower} {
		if p, ok := s.peel(ctx, known, t, r); ok {
			return p, true
		}
	}
	switch {
	case t.peeled > 0: // these were tried before the peeling
	case a != nil:
		if p, ok := s.iterate(ctx, known, a, nil, [2]int{1, 0}); ok {
			return s.then(ctx, known, p, t.rest(1, 0))
		}
	case b != nil:
		if p, ok := s.iterate(ctx, known, nil, b, [2]int{0, 1}); ok {
			return s.then(ctx, known, p, t.rest(0, 1))
		}
	}
	return nil, false
}

// inStep matches one iteration of either loop with a few of the other.
func (s *simulation) inStep(ctx context.Context, known []syntax.Stmt, a, b *syntax.While, t task) ([]syntax.Stmt, bool) {
	if !s.guardsAgree(ctx, known, a, b) {
		return nil, false
	}
	ratios := [][2]int{{1, 1}}
	for n := 2; n <= s.ratio; n++ {
		ratios = append(ratios, [2]int{n, 1}, [2]int{1, n})
	}
	if likely := [2]int{s.copies(b), s.copies(a)}; likely[0] != likely[1] {
		ratios = slices.Insert(slices.DeleteFunc(ratios, func(r [2]int) bool { return r == likely }), 0, likely)
	}
	t.peeled = 0
	for _, ratio := range ratios {
		if p, ok := s.iterate(ctx, known, a, b, ratio); ok {
			if p, ok = s.then(ctx, known, p, t.rest(1, 1)); ok {
				return p, true
			}
		}
	}
	return nil, false
}

// copies guesses how many iterations of another loop a body holds, from how often it tests
// its own guard again.
func (p *pair) copies(loop *syntax.While) int {
	guard, n := p.shapes.Expr(loop.Guard), 1
	for _, s := range find[*syntax.If](loop.Body...) {
		if p.shapes.Expr(s.Guard) == guard {
			n++
		}
	}
	return n
}

func (s *simulation) guardsAgree(ctx context.Context, known []syntax.Stmt, a, b *syntax.While) bool {
	q := s.ask(ctx, s.effort, append(slices.Clip(known), evaluate(a.Guard)), code(agree(a.Guard, b.Guard)), nil)
	return q.proved() || q != nil && s.blame(q, "these loops are not shown to run in step", s.lead.at(a), s.follow.at(b))
}

// peel is the law
//
//	while b do S  ∼  if b then (S; while b do S) else skip
func (s *simulation) peel(ctx context.Context, known []syntax.Stmt, t task, r role) ([]syntax.Stmt, bool) {
	loop := head[*syntax.While](*r(&t))
	if loop == nil {
		return nil, false
	}
	t.peeled++
	again := t.with(r, append(slices.Clip(loop.Body), loop)...)
	// A loop that has no counterpart may just count to a constant.
	alone := isStraight(t.lead) || isStraight(t.follow)
	if alone && t.peeled <= s.peels*unrollsPerPeel && s.evident(ctx, known, expect(loop.Guard, true)) {
		return s.relate(ctx, known, again)
	}
	if t.peeled > s.peels || !s.safe(ctx, known, evaluate(loop.Guard)) {
		return nil, false
	}
	return s.branches(ctx, known, loop.Guard, again, t.with(r))
}

// turns returns the body of a loop that makes up to n iterations at a time, by the law
//
//	while b do S  ∼  while b do (S; if b then S else skip)
func turns(loop *syntax.While, n int) []syntax.Stmt {
	switch n {
	case 0:
		return nil
	case 1:
		return loop.Body
	}
	return append(slices.Clip(loop.Body), &syntax.If{Guard: loop.Guard, Then: turns(loop, n-1)})
}

// iterate relates two loops by an invariant I, the greatest set of candidates that works.
// H forgets the variables that the loops write, and assumes I.
//
//	I after K    a = b after K; H    K; H; a ⊢ A ≼ B ⇝ P    I after K; H; a; P
//	──────────────────────────────────────────────────────────────────────────
//	                K ⊢ while a do A ≼ while b do B ⇝ H; ¬a
//
// Either loop may be nil, with no iterations. The leader's is then known to end, and the
// follower's must be shown to.
func (s *simulation) iterate(ctx context.Context, known []syntax.Stmt, a, b *syntax.While, ratio [2]int) ([]syntax.Stmt, bool) {
	loops := slices.DeleteFunc([]*syntax.While{a, b}, func(w *syntax.While) bool { return w == nil })
	guard, forget := loops[0].Guard, &syntax.While{Guard: &syntax.Star{}}
	for _, loop := range loops {
		forget.Body = append(forget.Body, loop)
	}
	snapshots, invariant := s.candidates(a, b)
	known = slices.Concat(known, snapshots)
	invariant, _ = s.holding(ctx, known, invariant)
	for {
		h := append(code(forget), assume(invariant)...)
		inside := slices.Concat(known, h)
		if a != nil && b != nil && !s.guardsAgree(ctx, inside, a, b) || a == nil && !s.safe(ctx, inside, evaluate(guard)) {
			return nil, false
		}
		inside = append(inside, expecting(loops, true)...)
		p, ok := s.relate(ctx, inside, task{lead: turns(a, ratio[0]), follow: turns(b, ratio[1])})
		if !ok {
			return nil, false
		}
		kept, q := s.holding(ctx, slices.Concat(inside, p), invariant)
		if s.remember(q); len(kept) == len(invariant) {
			return slices.Concat(snapshots, h, expecting(loops, false)), a != nil || s.ends(ctx, known, b, invariant, p)
		}
		invariant = kept
	}
}

func expecting(loops []*syntax.While, wanted bool) (out []syntax.Stmt) {
	for _, loop := range loops {
		out = append(out, expect(loop.Guard, wanted))
	}
	return out
}

// assume returns code that assumes an invariant. Of two variables that are equal, one is
// then assigned to the other. That changes no state, but the same computation on both
// becomes the same term, which spares the solver all nonlinear reasoning about it.
func assume(invariant []syntax.Expr) (out []syntax.Stmt) {
	var merges []syntax.Stmt
	for _, e := range invariant {
		out = append(out, &syntax.Assume{Cond: e})
		if eq, ok := e.(*syntax.Binary); ok && eq.Op == syntax.Eq {
			x, _ := eq.X.(*syntax.Name)
			if y, _ := eq.Y.(*syntax.Name); x != nil && y != nil {
				merges = append(merges, set(y.Var, x))
			}
		}
	}
	return append(out, merges...)
}

// holding returns the candidates that are shown to hold after some code.
func (s *simulation) holding(ctx context.Context, known []syntax.Stmt, candidates []syntax.Expr) ([]syntax.Expr, *query) {
	var claims []syntax.Stmt
	for _, e := range candidates { // each in a branch of its own, so that none is assumed for the next
		claims = append(claims, &syntax.If{Guard: &syntax.Star{}, Then: code(&syntax.Assert{Cond: e})})
	}
	q := s.ask(ctx, prove.Glance, known, claims, nil)
	if q == nil {
		return nil, nil
	}
	open := map[syntax.Node]bool{}
	for _, o := range q.open {
		open[o.At] = true
	}
	return slices.DeleteFunc(slices.Clone(candidates), func(e syntax.Expr) bool {
		return slices.ContainsFunc(syntax.Conjuncts(e), func(part syntax.Expr) bool { return open[part] })
	}), q
}

// ends reports whether a loop of the follower has a measure: the one that is written, or else
// one that vcgen guesses. The invariant and the body are those of a finished derivation.
func (s *simulation) ends(ctx context.Context, known []syntax.Stmt, b *syntax.While, invariant []syntax.Expr, body []syntax.Stmt) bool {
	loop := &syntax.While{Guard: b.Guard, Invariants: invariant, Decreases: s.follow.hints[b].Decreases, Body: body}
	q := s.ask(ctx, s.effort, known, code(loop), func(o *vcgen.Obligation) bool { return o.At == loop })
	return q.proved() || q != nil && s.blame(nil, "this loop is not shown to end whenever "+s.lead.File+" does", s.follow.at(b))
}
