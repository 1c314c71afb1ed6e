package guess

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/syntax"
)

// varyClaims tries each claim as it is, and with a bound replaced by a counter: what is to
// hold of n at the end holds of i on the way. Linear comparisons are left to the table.
func (l *Loop) varyClaims(ctx context.Context, found *list) {
	for _, claim := range l.claims {
		switch b, _ := claim.(*syntax.Binary); {
		case !isLinear(claim) && b != nil && b.Op == syntax.Eq:
			found.try(ctx, claim, costClaimed)
		case !isLinear(claim):
			found.try(ctx, claim, costWritten)
		case b == nil || !b.Op.IsComparison() || b.Op == syntax.Ne || syntax.TypeOf(b.X) != syntax.Int:
			found.try(ctx, claim, costTwo)
		}
	}
	for _, claim := range l.claims {
		if !isLinear(claim) {
			offer := func(e syntax.Expr, cost int) { found.try(ctx, e, cost) }
			l.variations(claim, offer)
			l.restrictions(claim, offer)
		}
	}
}

func isLinear(e syntax.Expr) bool { return !formula.Any(e, isDeep) && !formula.Any(e, isCall) }

func isCall(e syntax.Expr) bool {
	call, ok := e.(*syntax.Call)
	return ok && call.Builtin != syntax.Len
}

// variations offers a claim with a counter for one of its bounds: everywhere, or in one place.
func (l *Loop) variations(claim syntax.Expr, offer func(e syntax.Expr, cost int)) {
	bounds := l.boundsIn(claim)
	for i, bound := range bounds {
		same := func(e syntax.Expr) bool { return formula.Key(e) == formula.Key(bound) }
		first := slices.IndexFunc(bounds, same) == i
		alone := first && !slices.ContainsFunc(bounds[i+1:], same)
		for cost, values := range l.standIns(bound) {
			if l.varies(bound) {
				cost++
			}
			for _, value := range values {
				replace := func(chosen func(syntax.Expr) bool) syntax.Expr {
					return formula.Rewrite(claim, func(e syntax.Expr) syntax.Expr {
						if chosen(e) {
							return value
						}
						return nil
					})
				}
				if first && !alone {
					offer(replace(func(e syntax.Expr) bool { return slices.Contains(bounds, e) && same(e) }), costVaried+cost)
				}
				if !l.varies(bound) || alone {
					offer(replace(func(e syntax.Expr) bool { return e == bound }), costVaried+cost)
				}
			}
		}
	}
}

// restrictions offers a claim about all pairs for only those on one side of a counter, or for
// those that leave it out. That is what a sort has achieved half way.
func (l *Loop) restrictions(claim syntax.Expr, offer func(e syntax.Expr, cost int)) {
	q, _ := claim.(*syntax.Quantifier)
	if q == nil || q.Op != syntax.Forall || len(q.Bound) != 2 {
		return
	}
	body, _ := q.Body.(*syntax.Binary)
	if body == nil || body.Op != syntax.Implies {
		return
	}
	restrict := func(conditions ...syntax.Expr) {
		condition := formula.Join(syntax.And, append([]syntax.Expr{body.X}, conditions...)...)
		offer(&syntax.Quantifier{Op: q.Op, Bound: q.Bound, Body: formula.Binary(condition, syntax.Implies, body.Y)}, costOne)
	}
	for _, v := range l.counters() {
		for _, k := range q.Bound {
			for _, op := range []syntax.Op{syntax.Lt, syntax.Le, syntax.Ge, syntax.Gt} {
				restrict(formula.Binary(k, op, v))
			}
		}
		restrict(formula.Binary(q.Bound[0], syntax.Ne, v), formula.Binary(q.Bound[1], syntax.Ne, v))
	}
}

// standIns returns what may take the place of a bound: a counter, and then one that is off
// by one or counts down.
func (l *Loop) standIns(bound syntax.Expr) [2][]syntax.Expr {
	values := [2][]syntax.Expr{l.counters()}
	for _, v := range values[0] {
		values[1] = append(values[1], formula.Plus(v, one), formula.Plus(v, one.Neg()))
		if !isLiteral(bound) && !l.varies(bound) {
			values[1] = append(values[1], formula.Binary(bound, syntax.Sub, v))
		}
	}
	return values
}

// boundsIn returns the places in a claim that hold a variable, a length, an initial value, or a
// literal that limits a range or is an argument.
func (l *Loop) boundsIn(claim syntax.Expr) (bounds []syntax.Expr) {
	const maxBounds = 10
	quantified := func(e syntax.Expr) bool {
		return formula.Mentions(e, func(v *syntax.Var) bool { return v.Kind == syntax.Bound })
	}
	literals := func(exprs ...syntax.Expr) {
		for _, e := range exprs {
			if isLiteral(e) {
				bounds = append(bounds, e)
			}
		}
	}
	syntax.Inspect(claim, func(n syntax.Node) bool {
		e := n.(syntax.Expr)
		switch n := n.(type) {
		case *syntax.Binary:
			if n.Op.IsComparison() && quantified(n) && !formula.Any(n, isElement) || n.Op == syntax.Pow && isLiteral(n.X) {
				literals(n.X, n.Y)
			}
			return true
		case *syntax.Unary:
			literals(n.X)
			return true
		case *syntax.Call:
			if n.Builtin != syntax.Len {
				literals(n.Args...)
				return true
			}
		case *syntax.Name, *syntax.Old:
		default:
			return true
		}
		if syntax.TypeOf(e) == syntax.Int && !quantified(e) {
			bounds = append(bounds, e)
			return false
		}
		return true
	})
	return bounds[:min(len(bounds), maxBounds)]
}

// guardClaims tries the claims, and their variations, where the loop goes on or where it ends.
func (l *Loop) guardClaims(ctx context.Context, found *list) {
	if !pure(l.loop.Guard) {
		return
	}
	guard := formula.Copy(syntax.Condition(l.loop.Guard))
	for _, claim := range l.claims {
		if !l.nameable(claim) || l.survives(ctx, claim) {
			continue
		}
		for _, going := range syntax.Conjuncts(guard) {
			found.try(ctx, formula.Implies(formula.Not(going), claim), costExit)
		}
	}
}

// keepResidues tries, for each "x := x + d" with a variable step, that x keeps its residue modulo d.
func (l *Loop) keepResidues(ctx context.Context, found *list) {
	syntax.Inspect(l.loop, func(n syntax.Node) bool {
		s, ok := n.(*syntax.Assign)
		for i := 0; ok && i < len(s.Targets); i++ {
			x, _ := s.Targets[i].(*syntax.Name)
			sum, _ := s.Values[i].(*syntax.Binary)
			if x == nil || sum == nil || !isShifted(sum) || formula.Key(sum.X) != x.Text || isLiteral(sum.Y) || !l.nameable(sum) || l.varies(sum.Y) {
				continue
			}
			residue := func(e syntax.Expr) syntax.Expr { return formula.Copy(formula.Binary(e, syntax.Mod, sum.Y)) }
			found.try(ctx, formula.Binary(residue(x), syntax.Eq, formula.Int(0)), costTwo)
			for _, e := range slices.DeleteFunc(l.quantities(), l.varies) {
				found.try(ctx, formula.Binary(residue(x), syntax.Eq, residue(e)), costTwo+1)
			}
		}
		return true
	})
}
