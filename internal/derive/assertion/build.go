// Package assertion builds, compares and substitutes in the assertions of Hoare logic.
//
// An assertion is a checked [syntax.Expr] with no effects. Trees are never changed, and
// share what they have in common. A variable is its address, so no operation can confuse
// two of one name; bound variables are renamed only so that the printed text means the same.
package assertion

import (
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// Truth returns true or false.
func Truth(value bool) syntax.Expr { return &syntax.Truth{Value: value} }

// Int returns a literal.
func Int(n int64) syntax.Expr { return &syntax.Number{Value: big.NewInt(n)} }

// Name returns a mention of v.
func Name(v *syntax.Var) *syntax.Name { return &syntax.Name{Text: v.Name, Var: v} }

// Binary returns "x op y".
func Binary(x syntax.Expr, op syntax.Op, y syntax.Expr) syntax.Expr {
	return &syntax.Binary{Op: op, X: x, Y: y}
}

// Len returns "len(a)". Storing an element keeps the length.
func Len(a syntax.Expr) syntax.Expr {
	if update, ok := a.(*syntax.Update); ok {
		return Len(update.X)
	}
	return &syntax.Call{Name: string(syntax.Len), Builtin: syntax.Len, Args: []syntax.Expr{a}}
}

// LenOf returns a if e is "len(a)", and otherwise nil.
func LenOf(e syntax.Expr) syntax.Expr {
	if call, ok := e.(*syntax.Call); ok && call.Builtin == syntax.Len {
		return call.Args[0]
	}
	return nil
}

// IsTrue reports whether e is the literal true.
func IsTrue(e syntax.Expr) bool {
	t, ok := e.(*syntax.Truth)
	return ok && t.Value
}

// Not returns the negation of p.
func Not(p syntax.Expr) syntax.Expr {
	if u, ok := p.(*syntax.Unary); ok && u.Op == syntax.Not {
		return bare(u.X)
	}
	return &syntax.Unary{Op: syntax.Not, X: p}
}

// Implies returns "p ==> q", or just q if either is true.
func Implies(p, q syntax.Expr) syntax.Expr {
	if IsTrue(p) || IsTrue(q) {
		return q
	}
	return Binary(p, syntax.Implies, q)
}

// Conjuncts splits assertions at their outermost conjunctions, and leaves out true.
func Conjuncts(ps ...syntax.Expr) []syntax.Expr {
	return slices.DeleteFunc(syntax.Conjuncts(ps...), IsTrue)
}

// And returns a flat conjunction, in which the parts of a chain are a chain again.
func And(ps ...syntax.Expr) syntax.Expr {
	var groups []syntax.Expr
	parts := Conjuncts(ps...)
	for i, p := range parts {
		if last := len(groups) - 1; i > 0 && chains(parts[i-1], p) {
			groups[last] = &syntax.Binary{Op: syntax.And, X: groups[last], Y: p, Chained: true}
		} else {
			groups = append(groups, p)
		}
	}
	if len(groups) == 0 {
		return Truth(true)
	}
	all := groups[0]
	for _, p := range groups[1:] {
		all = Binary(all, syntax.And, p)
	}
	return all
}

// chains reports whether p and q are "a < b" and "b <= c" with one and the same b.
func chains(p, q syntax.Expr) bool {
	left, _ := p.(*syntax.Binary)
	right, _ := q.(*syntax.Binary)
	if left == nil || right == nil || left.Y != right.X || left.Parenthesised || right.Parenthesised {
		return false
	}
	both := func(ops ...syntax.Op) bool { return slices.Contains(ops, left.Op) && slices.Contains(ops, right.Op) }
	writtenApart := left.End.Offset < right.Start.Offset
	return !writtenApart && (both(syntax.Lt, syntax.Le) || both(syntax.Gt, syntax.Ge))
}

// Within returns "low <= x op high".
func Within(low, x syntax.Expr, op syntax.Op, high syntax.Expr) syntax.Expr {
	return And(Binary(low, syntax.Le, x), Binary(x, op, high))
}

// bare returns e without the parentheses that the source put around it.
func bare(e syntax.Expr) syntax.Expr {
	if b, ok := e.(*syntax.Binary); ok && b.Parenthesised {
		plain := *b
		plain.Parenthesised = false
		return &plain
	}
	return e
}
