package guess

import (
	"context"
	"maps"
	"math/bits"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

const (
	maxProperties  = 48
	maxRangeStates = 120
	maxEnds        = 24
	// A range is tested at the indices -1 … window-2, each a bit of a mask.
	window = maxLength + 4
)

// A property is a formula about the element at the index k.
type property struct {
	expr syntax.Expr
	cost int
}

// A span is the range lo <= k < hi, and the indices in it in each state.
type span struct {
	lo, hi syntax.Expr
	masks  []uint32
	size   int
}

// coverRanges finds, for each property of an element that the program tests, stores or claims,
// the widest ranges in which it always holds:
//
//	forall k. lo <= k < hi ==> P(k)
func (l *Loop) coverRanges(ctx context.Context, found *list) {
	k := &syntax.Var{Name: "k", Type: syntax.Int, Kind: syntax.Bound}
	properties, states := l.properties(k), sample(l.states, maxRangeStates)
	if len(properties) == 0 || len(states) == 0 {
		return
	}
	spans, cases := l.spans(ctx, states), l.cases(ctx, states)
	var truths [][]uint32
	for _, p := range properties {
		truth := l.truthMasks(ctx, p.expr, k, states)
		var covered []span
		for i, c := range cases {
			for _, s := range spans {
				// A property adds nothing where an earlier, stronger one holds as well.
				implied := func(earlier []uint32) bool { return within(earlier, truth, nil) && within(s.masks, earlier, c.holds) }
				inside := func(wider span) bool { return within(s.masks, wider.masks, c.holds) }
				if !within(s.masks, truth, c.holds) || within(s.masks, make([]uint32, len(states)), c.holds) || slices.ContainsFunc(covered, inside) {
					continue
				}
				if covered = append(covered, s); slices.ContainsFunc(truths, implied) {
					continue
				}
				e := formula.Forall(formula.Implies(formula.Within(s.lo, formula.Name(k), s.hi), p.expr), k)
				if i > 0 {
					e = formula.Implies(c.expr, e)
				}
				found.try(ctx, e, p.cost)
			}
		}
		truths = append(truths, truth)
	}
}

// within reports whether each mask of a is part of that of b, in the states that count.
func within(a, b []uint32, counts []bool) bool {
	for i := range a {
		if a[i]&^b[i] != 0 && (counts == nil || counts[i]) {
			return false
		}
	}
	return true
}

func (l *Loop) truthMasks(ctx context.Context, p syntax.Expr, k *syntax.Var, states []*state) []uint32 {
	eval, masks := l.compile(ctx, p), make([]uint32, len(states))
	for i, s := range states {
		at := &state{now: maps.Clone(s.now), old: maps.Clone(s.old)}
		for bit := range window {
			at.now[k], at.old[k] = interp.Int(int64(bit-1)), interp.Int(int64(bit-1))
			if eval(at).IsTrue() {
				masks[i] |= 1 << bit
			}
		}
	}
	return masks
}

// A condition is a formula, and whether it holds in each state.
type condition struct {
	expr  syntax.Expr
	holds []bool
}

// cases returns "always", and then the flags and the conjuncts of a guard that has several.
func (l *Loop) cases(ctx context.Context, states []*state) []condition {
	var exprs []syntax.Expr
	if parts := syntax.Conjuncts(l.loop.Guard); len(parts) > 1 && pure(l.loop.Guard) {
		for _, e := range parts {
			exprs = appendNew(exprs, formula.Copy(e))
		}
	}
	for _, v := range l.vars {
		if v.Type == syntax.Bool && l.changed[v] {
			exprs = appendNew(exprs, formula.Name(v), formula.Not(formula.Name(v)))
		}
	}
	cases := []condition{{}}
	for _, e := range exprs {
		if formula.Any(e, isElement) || !l.nameable(e) {
			continue
		}
		eval, c := l.compile(ctx, e), condition{expr: e}
		for _, s := range states {
			c.holds = append(c.holds, eval(s).IsTrue())
		}
		cases = append(cases, c)
	}
	return cases
}

// spans returns the ranges between two likely ends, the widest first.
func (l *Loop) spans(ctx context.Context, states []*state) (spans []span) {
	var ends []syntax.Expr
	var below [][]uint32 // for each end and state, the indices less than it
	for _, e := range l.ends() {
		values := l.values(ctx, e, states)
		if values == nil {
			continue
		}
		masks := make([]uint32, len(states))
		for i, x := range values {
			n, _ := x.Add(one).Max(zero).Min(integer.Of(window)).Int64()
			masks[i] = 1<<n - 1
		}
		ends, below = append(ends, e), append(below, masks)
	}
	for i, lo := range ends {
		for j, hi := range ends {
			s := span{lo: lo, hi: hi, masks: make([]uint32, len(states))}
			for n := range states {
				s.masks[n] = below[j][n] &^ below[i][n]
				s.size += bits.OnesCount32(s.masks[n])
			}
			loRest, _ := formula.Offset(lo)
			hiRest, top := formula.Offset(hi)
			switch {
			case s.size == 0 || hiRest == nil && (loRest == nil || top.Cmp(one) <= 0):
			case loRest == nil || hiRest == nil || formula.Key(loRest) != formula.Key(hiRest):
				spans = append(spans, s)
			}
		}
	}
	slices.SortStableFunc(spans, func(s, t span) int { return t.size - s.size })
	return spans
}

// ends returns where a range may start or stop: at 0, at an index, at a length or another
// limit, just after an index, or as far from a limit as an index is from 0.
func (l *Loop) ends() []syntax.Expr {
	indexing := map[*syntax.Var]bool{}
	note := func(e syntax.Expr) { formula.Free(e, func(v *syntax.Var, _ bool) { indexing[v] = true }) }
	var limits, indices []syntax.Expr
	visit := func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Index:
			note(n.Index)
		case *syntax.While:
			note(n.Guard)
		case *syntax.Binary:
			if !n.Op.IsComparison() || formula.Any(n, isElement) {
				break
			}
			for _, sides := range [][2]syntax.Expr{{n.X, n.Y}, {n.Y, n.X}} {
				if name, ok := sides[0].(*syntax.Name); ok && name.Var.Kind == syntax.Bound && l.nameable(sides[1]) {
					limits = appendNew(limits, formula.Copy(sides[1]))
				}
			}
		}
		return true
	}
	syntax.Inspect(l.procedure, visit)
	for _, claim := range l.claims {
		syntax.Inspect(claim, visit)
	}
	for _, v := range l.vars {
		if v.Type == syntax.Array {
			limits = appendNew(limits, formula.Call(syntax.Len, formula.Name(v)))
		} else if v.Type == syntax.Int && indexing[v] {
			indices = append(indices, formula.Name(v))
		}
	}
	ends := appendNew([]syntax.Expr{formula.Int(0)}, slices.Concat(indices, limits)...)
	for _, e := range slices.Concat(indices, limits) {
		ends = appendNew(ends, formula.Plus(e, one))
	}
	for _, limit := range limits {
		for _, e := range indices {
			if l.varies(e) && !l.varies(limit) && !isLiteral(limit) {
				ends = append(ends, formula.Binary(limit, syntax.Sub, e))
			}
		}
	}
	return ends[:min(len(ends), maxEnds)]
}

// properties returns what might hold of many elements: what the claims say of each, that an
// element is as it was, what is stored in it, and how it compares with what it is tested against.
func (l *Loop) properties(k *syntax.Var) (all []property) {
	seen := map[string]bool{}
	add := func(e syntax.Expr, cost int) {
		if key := formula.Key(e); !seen[key] && len(all) < maxProperties && l.nameable(formula.Forall(e, k)) {
			seen[key], all = true, append(all, property{e, cost})
		}
	}
	for _, claim := range l.claims {
		if q, ok := claim.(*syntax.Quantifier); ok && q.Op == syntax.Forall && len(q.Bound) == 1 {
			if b, ok := q.Body.(*syntax.Binary); ok && b.Op == syntax.Implies {
				add(formula.Substitute(b.Y, map[*syntax.Var]syntax.Expr{q.Bound[0].Var: formula.Name(k)}), costVaried)
			}
		}
	}
	for _, v := range l.vars {
		if l.hasOld(v) && (v.Type == syntax.Array || v.Type == syntax.Map) {
			add(formula.Binary(&syntax.Index{X: formula.Name(v), Index: formula.Name(k)}, syntax.Eq, &syntax.Index{X: formula.Old(v), Index: formula.Name(k)}), costVaried)
		}
	}
	relate := func(x, y syntax.Expr, ops ...syntax.Op) {
		for _, op := range ops {
			for _, e := range generalised(formula.Binary(x, op, y), k) {
				add(e, costTwo)
			}
		}
	}
	syntax.Inspect(l.loop, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Assign:
			for i, target := range n.Targets {
				if isElement(target) {
					relate(target, n.Values[i], syntax.Eq)
				}
			}
		case *syntax.Binary:
			if n.Op.IsComparison() && syntax.TypeOf(n.X) == syntax.Int {
				relate(n.X, n.Y, syntax.Eq, syntax.Lt, syntax.Gt, syntax.Le, syntax.Ge, syntax.Ne)
			}
		}
		return true
	})
	return all
}

// generalised returns a comparison with k for one of the variables that it indexes by. If it is of
// two neighbours, any element is also compared with the first of them.
func generalised(e syntax.Expr, k *syntax.Var) (all []syntax.Expr) {
	if !pure(e) {
		return nil
	}
	syntax.Inspect(e, func(n syntax.Node) bool {
		if element, ok := n.(*syntax.Index); ok {
			rest, offset := formula.Offset(element.Index)
			if name, ok := rest.(*syntax.Name); ok {
				if b := e.(*syntax.Binary); element == b.X && isElement(b.Y) && names(b.Y, name.Var) { // neighbours
					all = append(all, formula.Copy(formula.Binary(&syntax.Index{X: element.X, Index: formula.Name(k)}, b.Op, element)))
				}
				all = append(all, formula.Substitute(e, map[*syntax.Var]syntax.Expr{name.Var: formula.Plus(formula.Name(k), offset.Neg())}))
			} else if rest != nil {
				all = append(all, formula.Replace(formula.Copy(e), formula.Copy(element.Index), formula.Name(k)))
			}
		}
		return true
	})
	return all
}
