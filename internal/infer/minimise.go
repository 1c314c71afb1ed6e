package infer

import (
	"cmp"
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/internal/infer/guess"
)

// Bounds on the work of making an invariant shorter, in small queries.
const (
	minimiseWork = 3000
	polishWork   = 120 // for each fact that is replaced
	maxPolished  = 3
)

// polish tries to do without each of the dearest facts, by assuming others. The first facts that
// happen to work need not be the best.
func (s *search) polish(ctx context.Context) {
	all := s.assumptions()
	s.effort = 0
	for _, a := range all[:min(len(all), maxPolished)] {
		if a.fact.Likely() || !slices.Contains(a.assumed, a.fact) || s.err != nil {
			continue
		}
		restore, met, weight := s.snapshot(), s.met, s.weight()
		a.assumed = slices.DeleteFunc(a.assumed, func(f *guess.Fact) bool { return f == a.fact })
		a.rejected[a.fact], s.work = true, polishWork
		ok := !slices.ContainsFunc(met, func(c *claim) bool { return !s.establish(ctx, c) })
		if s.met = met; ok {
			s.minimise(ctx)
		}
		if !ok || s.weight() >= weight {
			restore()
		}
	}
}

// assumptions returns all that is assumed, the dearest first.
func (s *search) assumptions() (all []assumption) {
	for _, l := range s.loops {
		for _, f := range slices.Backward(l.assumed) {
			all = append(all, assumption{l, f})
		}
	}
	slices.SortStableFunc(all, func(a, b assumption) int { return cmp.Compare(b.fact.Cost, a.fact.Cost) })
	return all
}

// weight tells how much there is to read in the invariants.
func (s *search) weight() (weight int) {
	for _, a := range s.assumptions() {
		weight += 1 + formula.Size(a.fact.Expr)
	}
	return weight
}

// minimise deletes the facts that the goals can do without, the dearest first, and many at once
// where it can.
func (s *search) minimise(ctx context.Context) {
	all := s.assumptions()
	s.work = minimiseWork
	needed := map[assumption]bool{}
	for batch := max(len(all)/4, 1); len(all) > 0 && s.err == nil && s.work > 0; {
		batch = min(batch, len(all))
		switch {
		case s.manageWithout(ctx, all[:batch], needed):
			all = slices.DeleteFunc(all, func(a assumption) bool { return !slices.Contains(a.assumed, a.fact) })
		case batch > 1:
			batch /= 2
		default:
			needed[all[0]], all = true, all[1:]
		}
	}
}

// manageWithout deletes some facts, and then those that are no longer inductive, unless that
// costs a goal or a fact that is known to be needed.
func (s *search) manageWithout(ctx context.Context, deleted []assumption, needed map[assumption]bool) bool {
	restore := s.snapshot()
	for len(deleted) > 0 && s.err == nil {
		for _, a := range deleted {
			a.assumed = slices.DeleteFunc(a.assumed, func(f *guess.Fact) bool { return f == a.fact })
		}
		if slices.ContainsFunc(s.met, func(c *claim) bool { return !s.follows(ctx, c) }) {
			break
		}
		if deleted = s.unsupported(ctx, needed); len(deleted) == 0 && s.err == nil {
			return true
		}
		if slices.ContainsFunc(deleted, func(a assumption) bool { return needed[a] }) {
			break
		}
	}
	restore()
	return false
}

// unsupported returns assumed facts whose claims no longer follow. It stops at a needed one.
func (s *search) unsupported(ctx context.Context, needed map[assumption]bool) (lost []assumption) {
	for _, vital := range []bool{true, false} {
		for _, l := range s.loops {
			for _, f := range l.assumed {
				a, claims := assumption{l, f}, s.claimsOf(l, f)
				if needed[a] == vital && (!s.follows(ctx, claims[0]) || !s.follows(ctx, claims[1])) {
					if lost = append(lost, a); vital {
						return lost
					}
				}
			}
		}
	}
	return lost
}

// follows reports whether a claim follows from what is assumed, with no more effort than it
// took before. If it does not, the earlier proof is kept.
func (s *search) follows(ctx context.Context, c *claim) bool {
	if c.stands() {
		return true
	}
	facts, from := s.filled(c.given)
	proved, m := s.ask(ctx, facts, c.formula, nil)
	if !proved && c.effort > 0 && (m == nil || !m.exact) {
		proved = s.insist(ctx, facts, c.formula, c.effort)
	}
	if proved {
		c.proved, c.from = true, from
	}
	return proved
}
