package guess

import (
	"context"
	"slices"

	"github.com/hoare-imp/hoare/internal/infer/formula"
	"github.com/hoare-imp/hoare/syntax"
)

const (
	maxClaims    = 48
	maxClaimSize = 120
	maxDepth     = 4
)

// collectClaims returns what the procedure says that bears on the loop: what must hold after
// it and in it, carried back to its head, and then all its annotations as they stand. What
// seems to hold of a loop around it must hold after it too.
func (l *Loop) collectClaims(ctx context.Context, outer *Loop) []syntax.Expr {
	after, _ := following(l.procedure.Body, l.loop)
	ensures := syntax.Conjuncts(l.procedure.Ensures...)
	all := slices.Concat(carriedBack(after, ensures, false), carriedBack(l.loop.Body, nil, false), ensures)
	if outer != nil {
		var around []syntax.Expr
		for _, f := range outer.formulas(ctx, Plain) {
			around = append(around, f.Expr)
		}
		around = slices.Concat(syntax.Conjuncts(outer.loop.Invariant()...), around)
		after, _ = following(outer.loop.Body, l.loop)
		all = slices.Concat(around, carriedBack(after, around, false), carriedBack(after, around, true), all)
	}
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
		if len(claims) == maxClaims || ctx.Err() != nil {
			break
		}
		for _, piece := range pieces(formula.Copy(e), maxDepth) {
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
// loops and calls, nor of stores into arrays unless it is asked to.
func carriedBack(stmts []syntax.Stmt, claims []syntax.Expr, stores bool) []syntax.Expr {
	for _, s := range slices.Backward(stmts) {
		switch s := s.(type) {
		case *syntax.Assert:
			claims = append(syntax.Conjuncts(s.Cond), claims...)
		case *syntax.Step:
			claims = append(syntax.Conjuncts(s.Cond), claims...)
		case *syntax.Block:
			claims = carriedBack(s.Body, claims, stores)
		case *syntax.Assign:
			claims = beforeAssignment(s, claims, stores)
		case *syntax.If:
			claims = beforeConditional(s, claims, stores)
		}
		claims = claims[:min(len(claims), maxClaims)]
	}
	return claims
}

func beforeAssignment(s *syntax.Assign, claims []syntax.Expr, stores bool) (before []syntax.Expr) {
	values := map[*syntax.Var]syntax.Expr{}
	for i, target := range s.Targets {
		switch name, index := syntax.Target(target); {
		case !pure(target) || !pure(s.Values[i]):
		case index == nil:
			values[name.Var] = formula.Copy(s.Values[i])
		case stores && len(s.Targets) == 1:
			values[name.Var] = formula.Copy(&syntax.Update{X: name, Index: index, Value: s.Values[i]})
		}
	}
	for _, e := range claims {
		if e = formula.Substitute(e, values); formula.Size(e) <= maxClaimSize {
			before = append(before, e)
		}
	}
	return before
}

func beforeConditional(s *syntax.If, claims []syntax.Expr, stores bool) (before []syntax.Expr) {
	then, otherwise := carriedBack(s.Then, claims, stores), carriedBack(s.Else, claims, stores)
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

// pieces returns the parts of a claim that might hold on their own, down to some depth of cases
// and of predicates' bodies.
func pieces(e syntax.Expr, depth int) (all []syntax.Expr) {
	if conjuncts := syntax.Conjuncts(e); len(conjuncts) > 1 {
		for _, c := range conjuncts[:min(len(conjuncts), maxClaims)] {
			all = append(all, pieces(c, depth)...)
		}
		return all
	}
	if depth == 0 || formula.Size(e) > maxClaimSize {
		return []syntax.Expr{e}
	}
	under := func(condition, e syntax.Expr) (all []syntax.Expr) {
		for _, piece := range pieces(e, depth-1) {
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
		if e.Function != nil && len(e.Function.Group) == 0 {
			return append([]syntax.Expr{e}, pieces(inlined(e), depth/2)...)
		}
	case *syntax.Binary:
		switch {
		case e.Op == syntax.Implies:
			return under(e.X, e.Y)
		case e.Op == syntax.Or:
			return slices.Concat([]syntax.Expr{e}, under(formula.Not(e.X), e.Y), pieces(e.X, depth-1))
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
