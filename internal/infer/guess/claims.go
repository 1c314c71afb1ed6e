package guess

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/syntax"
)

const (
	maxClaims    = 40
	maxClaimSize = 120
)

// collectClaims returns what the procedure says that bears on the loop: what must hold after
// it and in it, carried back to its head, and then all its annotations as they stand.
func (l *Loop) collectClaims() []syntax.Expr {
	after, _ := following(l.procedure.Body, l.loop)
	all := slices.Concat(carriedBack(after, syntax.Conjuncts(l.procedure.Ensures...)), carriedBack(l.loop.Body, nil), l.procedure.Ensures)
	syntax.Inspect(l.procedure, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Assert:
			all = append(all, n.Cond)
		case *syntax.Assume:
			all = append(all, n.Cond)
		case *syntax.While:
			all = append(all, n.Invariant()...)
		}
		return true
	})
	var claims []syntax.Expr
	seen := map[string]bool{}
	for _, e := range slices.Concat(all, l.procedure.Requires) {
		for _, piece := range pieces(formula.Copy(e), true) {
			if key := formula.Key(piece); !seen[key] && len(claims) < maxClaims && formula.Size(piece) <= maxClaimSize {
				seen[key], claims = true, append(claims, piece)
			}
		}
	}
	return claims
}

// following returns the statements that stand after a loop, in its sequence and those around it.
func following(stmts []syntax.Stmt, loop *syntax.While) (after []syntax.Stmt, found bool) {
	for i, s := range stmts {
		var inner [][]syntax.Stmt
		switch s := s.(type) {
		case *syntax.While:
			inner, found = [][]syntax.Stmt{s.Body}, s == loop
		case *syntax.If:
			inner = [][]syntax.Stmt{s.Then, s.Else}
		case *syntax.Block:
			inner = [][]syntax.Stmt{s.Body}
		}
		for _, body := range inner {
			if !found {
				after, found = following(body, loop)
			}
		}
		if found {
			return slices.Concat(after, stmts[i+1:]), true
		}
	}
	return nil, false
}

// carriedBack is a rough weakest precondition, conjunct by conjunct: it takes no notice of
// loops, calls and stores.
func carriedBack(stmts []syntax.Stmt, claims []syntax.Expr) []syntax.Expr {
	for _, s := range slices.Backward(stmts) {
		switch s := s.(type) {
		case *syntax.Assert:
			claims = append(syntax.Conjuncts(s.Cond), claims...)
		case *syntax.Step:
			claims = append(syntax.Conjuncts(s.Cond), claims...)
		case *syntax.Block:
			claims = carriedBack(s.Body, claims)
		case *syntax.Assign:
			claims = beforeAssignment(s, claims)
		case *syntax.If:
			claims = beforeConditional(s, claims)
		}
		claims = claims[:min(len(claims), maxClaims)]
	}
	return claims
}

func beforeAssignment(s *syntax.Assign, claims []syntax.Expr) (before []syntax.Expr) {
	values := map[*syntax.Var]syntax.Expr{}
	for i, target := range s.Targets {
		if name, index := syntax.Target(target); index == nil && pure(s.Values[i]) {
			values[name.Var] = formula.Copy(s.Values[i])
		}
	}
	for _, e := range claims {
		if e = formula.Substitute(e, values); formula.Size(e) <= maxClaimSize {
			before = append(before, e)
		}
	}
	return before
}

func beforeConditional(s *syntax.If, claims []syntax.Expr) (before []syntax.Expr) {
	then, otherwise := carriedBack(s.Then, claims), carriedBack(s.Else, claims)
	if !pure(s.Guard) {
		return slices.Concat(then, otherwise)
	}
	among := func(claims []syntax.Expr, e syntax.Expr) bool {
		key := formula.Key(e)
		return slices.ContainsFunc(claims, func(c syntax.Expr) bool { return formula.Key(c) == key })
	}
	guard := formula.Copy(syntax.Condition(s.Guard))
	for _, e := range then {
		if !among(otherwise, e) {
			e = formula.Implies(guard, e)
		}
		before = append(before, e)
	}
	for _, e := range otherwise {
		if !among(then, e) {
			before = append(before, formula.Implies(formula.Not(guard), e))
		}
	}
	return before
}

// pieces returns the parts of a claim that might hold on their own. If open is set, these
// include the parts of the body of a predicate.
func pieces(e syntax.Expr, open bool) []syntax.Expr {
	under := func(condition, e syntax.Expr) (all []syntax.Expr) {
		for _, piece := range pieces(e, open) {
			all = append(all, piece, formula.Implies(condition, piece))
		}
		return all[:min(len(all), maxClaims)]
	}
	switch e := e.(type) {
	case *syntax.Conditional:
		return slices.Concat(under(e.Cond, e.Then), under(formula.Not(e.Cond), e.Else))
	case *syntax.Quantifier:
		if e.Op == syntax.Exists {
			return []syntax.Expr{e, formula.Not(e)}
		}
	case *syntax.Call:
		if open && e.Function != nil && len(e.Function.Group) == 0 {
			return append([]syntax.Expr{e}, pieces(inlined(e), false)...)
		}
	case *syntax.Binary:
		switch {
		case e.Op == syntax.And:
			return slices.Concat(pieces(e.X, open), pieces(e.Y, open))
		case e.Op == syntax.Implies:
			return under(e.X, e.Y)
		case e.Op == syntax.Or:
			return slices.Concat([]syntax.Expr{e}, under(formula.Not(e.X), e.Y), pieces(e.X, open))
		case e.Op == syntax.Iff || e.Op == syntax.Eq && syntax.TypeOf(e.X) == syntax.Bool:
			return slices.Concat([]syntax.Expr{e}, under(e.X, e.Y), under(formula.Not(e.X), formula.Not(e.Y)))
		}
	}
	return []syntax.Expr{e}
}

func inlined(call *syntax.Call) syntax.Expr {
	args := map[*syntax.Var]syntax.Expr{}
	for i, p := range call.Function.Params {
		args[p.Name.Var] = call.Args[i]
	}
	return formula.Substitute(call.Function.Body, args)
}

// varyClaims tries each claim as it is, and with a bound replaced by a counter: what is to
// hold of n at the end holds of i on the way. Linear comparisons are left to the table.
func (l *Loop) varyClaims(ctx context.Context, found *list) {
	for _, claim := range l.claims {
		switch b, _ := claim.(*syntax.Binary); {
		case !isLinear(claim):
			found.try(ctx, claim, costWritten)
		case b == nil || !b.Op.IsComparison() || b.Op == syntax.Ne || syntax.TypeOf(b.X) != syntax.Int:
			found.try(ctx, claim, costTwo)
		}
	}
	for _, claim := range l.claims {
		if !isLinear(claim) {
			l.variations(claim, func(e syntax.Expr, cost int) { found.try(ctx, e, cost) })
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
				offer(replace(func(e syntax.Expr) bool { return e == bound }), costVaried+cost+1)
			}
		}
	}
}

// standIns returns what may take the place of a bound: a counter, and then one that is off
// by one or counts down.
func (l *Loop) standIns(bound syntax.Expr) [2][]syntax.Expr {
	values := [2][]syntax.Expr{l.counters()}
	for _, v := range values[0] {
		values[1] = append(values[1], formula.Plus(v, one), formula.Plus(v, one.Neg()))
		if !isLiteral(bound) {
			values[1] = append(values[1], formula.Binary(bound, syntax.Sub, v))
		}
	}
	return values
}

// boundsIn returns the places in a claim that hold an integer which the loop does not change:
// a variable, a length, an initial value, or a literal that limits a range or is an argument.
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
		if syntax.TypeOf(e) == syntax.Int && !quantified(e) && !l.varies(e) {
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
