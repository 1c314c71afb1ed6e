package syntax_test

import (
	"math/big"
	"testing"

	"github.com/hoare-imp/hoare/syntax"
)

func name(text string) syntax.Expr { return &syntax.Name{Text: text} }

func number(n int64) syntax.Expr { return &syntax.Number{Value: big.NewInt(n)} }

func unary(op syntax.Op, x syntax.Expr) syntax.Expr { return &syntax.Unary{Op: op, X: x} }

func binary(x syntax.Expr, op syntax.Op, y syntax.Expr) syntax.Expr {
	return &syntax.Binary{Op: op, X: x, Y: y}
}

func TestExprOfBuiltTrees(t *testing.T) {
	a, b, c := name("a"), name("b"), name("c")
	all := &syntax.Quantifier{Op: syntax.Forall, Bound: []*syntax.Name{{Text: "i"}}, Body: a}
	chain := func(middle syntax.Expr) syntax.Expr {
		return &syntax.Binary{Op: syntax.And, X: binary(a, syntax.Lt, b), Y: binary(middle, syntax.Le, c), Chained: true}
	}
	for want, e := range map[string]syntax.Expr{
		"a - b - c":                binary(binary(a, syntax.Sub, b), syntax.Sub, c),
		"a - (b - c)":              binary(a, syntax.Sub, binary(b, syntax.Sub, c)),
		"(a ==> b) ==> c":          binary(binary(a, syntax.Implies, b), syntax.Implies, c),
		"(-2) ^ -2":                binary(number(-2), syntax.Pow, number(-2)),
		"-(2)":                     unary(syntax.Neg, number(2)),
		"-(-a)":                    unary(syntax.Neg, unary(syntax.Neg, a)),
		"(-1)!":                    unary(syntax.Factorial, number(-1)),
		"not (a = b)":              unary(syntax.Not, binary(a, syntax.Eq, b)),
		"(a < b) = c":              binary(binary(a, syntax.Lt, b), syntax.Eq, c),
		"b and forall i. a":        binary(b, syntax.And, all),
		"b and (forall i. a) or c": binary(binary(b, syntax.And, all), syntax.Or, c),
		"a < b <= c":               chain(name("b")),
		"a < b and 1 <= c":         chain(number(1)),
	} {
		if got := (syntax.Notation{}).Expr(e); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestStmtsInEachDialect(t *testing.T) {
	step := &syntax.Assign{Targets: []syntax.Expr{name("x")}, Values: []syntax.Expr{binary(name("x"), syntax.Add, name("N"))}}
	guard := unary(syntax.Not, binary(name("x"), syntax.Eq, number(0)))
	inner := &syntax.If{Guard: &syntax.Star{}, Then: []syntax.Stmt{step}}
	loop := &syntax.While{Guard: guard, Invariants: []syntax.Expr{name("p")}, Body: []syntax.Stmt{inner}}
	s := &syntax.If{Guard: &syntax.Truth{}, Then: []syntax.Stmt{loop}, Else: []syntax.Stmt{step, &syntax.Skip{}}}
	for dialect, want := range map[syntax.Dialect]string{
		syntax.Imp:     "if false then while not (x = 0) invariant p do if * then x := x + N fi od else x := x + N; skip fi",
		syntax.Winskel: "if false then (while not (x = 0) invariant p do if * then x := x + N) else (x := x + N; skip)",
		syntax.L1:      "if false then (while not (!x = 0) invariant p do if * then x := !x + N) else (x := !x + N; skip)",
		syntax.K:       "if (false) { /*@ invariant p */ while (!(x == 0)) { if (*) { x = x + N; } } } else { x = x + N; {} }",
	} {
		if got := (syntax.Notation{Dialect: dialect}).Stmts(s); got != want {
			t.Errorf("%s: got %s", dialect, got)
		}
	}
}
