// Package formula builds, rewrites and tidies the annotations that inference proposes.
//
// Its expressions are checked trees with no positions. They are never changed once built,
// so they share parts freely.
package formula

import (
	"math/big"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// Int returns a small literal.
func Int(n int64) syntax.Expr { return &syntax.Number{Value: big.NewInt(n)} }

// Number returns a literal.
func Number(n integer.Int) syntax.Expr { return &syntax.Number{Value: n.Big()} }

// Name returns a mention of v.
func Name(v *syntax.Var) *syntax.Name { return &syntax.Name{Text: v.Name, Var: v} }

// Old returns old(v).
func Old(v *syntax.Var) syntax.Expr { return &syntax.Old{X: Name(v)} }

// Call applies a built-in function.
func Call(f syntax.Builtin, args ...syntax.Expr) syntax.Expr {
	return &syntax.Call{Name: string(f), Builtin: f, Args: args}
}

// Indicator returns "if c then 1 else 0".
func Indicator(c syntax.Expr) syntax.Expr {
	return &syntax.Conditional{Cond: c, Then: Int(1), Else: Int(0)}
}

// Binary returns "x op y".
func Binary(x syntax.Expr, op syntax.Op, y syntax.Expr) syntax.Expr {
	return &syntax.Binary{Op: op, X: x, Y: y}
}

// Join returns the operands with op between them. There must be at least one.
func Join(op syntax.Op, operands ...syntax.Expr) syntax.Expr {
	all := operands[0]
	for _, e := range operands[1:] {
		all = Binary(all, op, e)
	}
	return all
}

// Implies returns "p ==> q", and "p and r ==> s" in the place of "p ==> r ==> s".
func Implies(p, q syntax.Expr) syntax.Expr {
	if inner, ok := q.(*syntax.Binary); ok && inner.Op == syntax.Implies {
		return Binary(Join(syntax.And, p, inner.X), syntax.Implies, inner.Y)
	}
	return Binary(p, syntax.Implies, q)
}

// Forall returns "forall vars. body".
func Forall(body syntax.Expr, vars ...*syntax.Var) syntax.Expr {
	q := &syntax.Quantifier{Op: syntax.Forall, Body: body}
	for _, v := range vars {
		q.Bound = append(q.Bound, Name(v))
	}
	return q
}

// Within returns "lo <= k < hi", with "v < k" for "v + 1 <= k" and "k <= v" for "k < v + 1".
func Within(lo, k, hi syntax.Expr) syntax.Expr {
	lower, upper := Binary(lo, syntax.Le, k), Binary(k, syntax.Lt, hi)
	if rest, n := Offset(lo); rest != nil && n.Equal(integer.Of(1)) {
		lower = Binary(rest, syntax.Lt, k)
	}
	if rest, n := Offset(hi); rest != nil && n.Equal(integer.Of(1)) {
		upper = Binary(k, syntax.Le, rest)
	}
	return &syntax.Binary{Op: syntax.And, Chained: true, X: lower, Y: upper}
}

// Offset takes e apart as rest + n. Rest is nil if e is a literal.
func Offset(e syntax.Expr) (rest syntax.Expr, n integer.Int) {
	switch e := e.(type) {
	case *syntax.Number:
		return nil, integer.FromBig(e.Value)
	case *syntax.Binary:
		if k, ok := e.Y.(*syntax.Number); ok && (e.Op == syntax.Add || e.Op == syntax.Sub) {
			rest, n = Offset(e.X)
			n, _ = integer.Apply(e.Op, n, integer.FromBig(k.Value))
			return rest, n
		}
	}
	return e, n
}

// Plus returns e + n, with the literals added up.
func Plus(e syntax.Expr, n integer.Int) syntax.Expr {
	rest, k := Offset(e)
	switch k = k.Add(n); {
	case rest == nil:
		return Number(k)
	case k.Sign() > 0:
		return Binary(rest, syntax.Add, Number(k))
	case k.Sign() < 0:
		return Binary(rest, syntax.Sub, Number(k.Neg()))
	}
	return rest
}

var (
	negated  = map[syntax.Op]syntax.Op{syntax.Eq: syntax.Ne, syntax.Ne: syntax.Eq, syntax.Lt: syntax.Ge, syntax.Ge: syntax.Lt, syntax.Le: syntax.Gt, syntax.Gt: syntax.Le}
	mirrored = map[syntax.Op]syntax.Op{syntax.Eq: syntax.Eq, syntax.Ne: syntax.Ne, syntax.Lt: syntax.Gt, syntax.Gt: syntax.Lt, syntax.Le: syntax.Ge, syntax.Ge: syntax.Le}
)

// Not returns the negation of e, pushed inward.
func Not(e syntax.Expr) syntax.Expr {
	switch e := e.(type) {
	case *syntax.Truth:
		return &syntax.Truth{Value: !e.Value}
	case *syntax.Unary:
		return e.X
	case *syntax.Binary:
		switch e.Op {
		case syntax.And:
			return Binary(Not(e.X), syntax.Or, Not(e.Y))
		case syntax.Or:
			return Binary(Not(e.X), syntax.And, Not(e.Y))
		case syntax.Implies:
			return Binary(e.X, syntax.And, Not(e.Y))
		}
		if op, ok := negated[e.Op]; ok {
			return Binary(e.X, op, e.Y)
		}
	case *syntax.Quantifier:
		if e.Op == syntax.Forall {
			return &syntax.Quantifier{Op: syntax.Exists, Bound: e.Bound, Body: Not(e.Body)}
		}
		body := Not(e.Body)
		if both, ok := e.Body.(*syntax.Binary); ok && both.Op == syntax.And && !both.Chained {
			body = Implies(both.X, Not(both.Y))
		}
		return &syntax.Quantifier{Op: syntax.Forall, Bound: e.Bound, Body: body}
	}
	return &syntax.Unary{Op: syntax.Not, X: e}
}
