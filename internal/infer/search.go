package infer

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/guess"
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/internal/prove"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/vcgen"
)

// establish assumes facts until they are inductive and prove a goal. If the pools cannot do
// that, it leaves what is assumed as it was.
func (s *search) establish(ctx context.Context, goal *claim) bool {
	restore := s.snapshot()
	for s.err == nil && s.work > 0 {
		claims := s.pending()
		if !goal.stands() {
			claims = []*claim{goal}
		}
		if claims == nil {
			s.met = append(s.met, goal)
			return true
		}
		ok, m := s.meet(ctx, claims)
		if !ok && (claims[0] == goal || s.err != nil || s.work <= 0) {
			break
		} else if !ok {
			s.weaken(claims, m)
		}
	}
	restore()
	return false
}

// pending returns the next claims about assumed facts to prove, all at one point: entries before
// bodies, since they fail sooner. Claims of linear arithmetic can share a query.
func (s *search) pending() (claims []*claim) {
	for side := range 2 {
		for _, l := range s.loops {
			var deep []*claim
			for _, f := range l.assumed {
				switch c := s.claimsOf(l, f)[side]; {
				case c.stands():
				case depth(c.formula) == shallow:
					claims = append(claims, c)
				case deep == nil:
					deep = []*claim{c}
				}
			}
			if claims != nil {
				return claims
			} else if deep != nil {
				return deep
			}
		}
	}
	return nil
}

// meet assumes facts until claims at one point follow. If it runs out of facts, it returns the
// last model, which may be nil.
//
// An exact model says which fact is needed. One that a product, a function or a quantifier has
// left in doubt says little. Then all the likely facts are assumed, and the prover's portfolio is
// tried before the unlikely ones bury the claim, and again when there are none left.
func (s *search) meet(ctx context.Context, claims []*claim) (ok bool, m *model) {
	first := claims[0]
	loops, deep, insisted := s.before(first.given), depth(first.formula), false
	for s.err == nil && s.work > 0 {
		facts, from := s.filled(first.given)
		var effort prove.Effort
		ok, m = s.ask(ctx, facts, s.conjunction(claims), s.observed(loops, claims))
		doubtful := !ok && deep > shallow && (m == nil || !m.exact)
		cheapest := s.cut(loops, m)
		likely, rough := cheapest.fact != nil && cheapest.fact.Likely(), m == nil || m.rough
		switch {
		case ok:
		case deep == opaque && s.assumeBlind(loops), doubtful && (rough || !likely) && s.assumeEvident(loops):
			continue
		case doubtful && rough && !likely && !insisted && s.worth(first):
			insisted, effort = true, prove.Quick
			ok = s.insist(ctx, facts, first.formula, effort)
		}
		if !ok && (cheapest.fact != nil && cheapest.assume(cheapest.fact) || s.assumeBlind(loops)) {
			continue
		}
		if !ok && doubtful && s.worth(first) {
			effort = s.effort
			ok = s.insist(ctx, facts, first.formula, effort)
		}
		for _, c := range claims {
			c.proved, c.from, c.effort = ok, from, effort
		}
		return ok, m
	}
	return false, nil
}

func (s *search) conjunction(claims []*claim) *smt.Term {
	formulas := make([]*smt.Term, len(claims))
	for i, c := range claims {
		formulas[i] = c.formula
	}
	return s.And(formulas...)
}

// worth reports whether a claim is likely enough to be true to be put to the portfolio.
func (s *search) worth(c *claim) bool { return s.effort > 0 && (c.fact == nil || c.fact.Likely()) }

// blind reports whether no model can tell if a formula would help.
func (s *search) blind(l *loop, f *guess.Fact) bool {
	return s.read(l.Head, f.Expr).term.Contains(smt.OpForall)
}

func (l *loop) usable(f *guess.Fact) bool { return !l.rejected[f] && !slices.Contains(l.assumed, f) }

// assume assumes those of the facts that are usable, and reports whether there were any.
func (l *loop) assume(facts ...*guess.Fact) (some bool) {
	for _, f := range facts {
		if l.usable(f) {
			l.assumed, some = append(l.assumed, f), true
		}
	}
	return some
}

func (s *search) assumeBlind(loops []*loop) (some bool) {
	for _, l := range loops {
		for _, f := range l.pool.Formulas {
			some = s.blind(l, f) && l.assume(f) || some
		}
	}
	return some
}

func (s *search) assumeEvident(loops []*loop) (some bool) {
	for _, l := range loops {
		some = l.assume(l.pool.Evident()...) || some
	}
	return some
}

// observed returns what to read from a model that breaks the claims.
func (s *search) observed(loops []*loop, claims []*claim) (terms []*smt.Term) {
	for _, l := range loops {
		terms = append(terms, s.columns(l, l.Head)...)
		for _, f := range l.pool.Formulas {
			if l.usable(f) && !s.blind(l, f) {
				terms = append(terms, s.read(l.Head, f.Expr).term)
			}
		}
	}
	if c := claims[0]; c.loop != nil {
		terms = append(terms, s.columns(c.loop, c.point)...)
	}
	for _, c := range claims {
		terms = append(terms, c.formula)
	}
	return terms
}

func (s *search) columns(l *loop, at *vcgen.Point) (terms []*smt.Term) {
	for _, e := range l.pool.Columns() {
		terms = append(terms, s.read(at, e).term)
	}
	return terms
}

func (s *search) row(l *loop, at *vcgen.Point, m *model) guess.Row {
	row := guess.Row{Rough: m.rough}
	for _, t := range s.columns(l, at) {
		var value integer.Int
		if n := m.values[t]; n != nil {
			value = integer.FromBig(n)
		}
		row.Values = append(row.Values, value)
	}
	return row
}

// cut returns the cheapest fact that a model breaks at the head of a loop, if there is one.
func (s *search) cut(loops []*loop, m *model) (best assumption) {
	if m == nil {
		return best
	}
	offer := func(l *loop, f *guess.Fact) {
		if f != nil && (best.fact == nil || f.Cost < best.fact.Cost) {
			best = assumption{l, f}
		}
	}
	for _, l := range slices.Backward(loops) {
		for _, f := range l.pool.Formulas {
			if l.usable(f) && m.falsifies(s.read(l.Head, f.Expr).term) {
				offer(l, f)
			}
		}
		offer(l, l.pool.Cut(s.row(l, l.Head, m), l.usable))
	}
	return best
}

// weaken gives up facts after their claims have failed. The model, if there is one, goes from
// states that every fact of the pools allows, so no inductive part of them excludes where it ends.
func (s *search) weaken(claims []*claim, m *model) {
	l, at := claims[0].loop, claims[0].point
	failed := slices.DeleteFunc(slices.Clone(claims), func(c *claim) bool { return m == nil || !m.falsifies(c.formula) })
	if len(failed) == 0 {
		failed = claims[len(claims)-1:]
	}
	for _, c := range failed {
		l.rejected[c.fact] = true
	}
	if m != nil && (!m.rough || depth(claims[0].formula) == shallow) {
		row := s.row(l, at, m)
		l.pool.Admit(row, at == l.Entry)
		for _, f := range l.assumed {
			l.rejected[f] = l.rejected[f] || l.pool.Refutes(row, f)
		}
	}
	l.assumed = slices.DeleteFunc(l.assumed, func(f *guess.Fact) bool { return l.rejected[f] })
}
