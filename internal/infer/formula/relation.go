package formula

import (
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// An Addend is Coefficient · Term.
type Addend struct {
	Coefficient integer.Int
	Term        syntax.Expr
}

var one = integer.Of(1)

// Sum returns the addends added up, those that are subtracted last.
func Sum(addends ...Addend) syntax.Expr {
	var sum syntax.Expr
	for _, sign := range []int{1, -1} {
		for _, a := range addends {
			switch term := scaled(a.Coefficient.Abs(), a.Term); {
			case a.Coefficient.Sign() != sign:
			case sum == nil && sign > 0:
				sum = term
			case sum == nil:
				sum = &syntax.Unary{Op: syntax.Neg, X: term}
			case sign > 0:
				sum = Binary(sum, syntax.Add, term)
			default:
				sum = Binary(sum, syntax.Sub, term)
			}
		}
	}
	if sum == nil {
		return Int(0)
	}
	return sum
}

// scaled returns k * e, with no parentheses around a product.
func scaled(k integer.Int, e syntax.Expr) syntax.Expr {
	if k.Equal(one) {
		return e
	}
	if product, ok := e.(*syntax.Binary); ok && product.Op == syntax.Mul {
		return Binary(scaled(k, product.X), syntax.Mul, product.Y)
	}
	return Binary(Number(k), syntax.Mul, e)
}

// Relation returns "Σ addends op k" as one would write it: the first addend on the left,
// nothing subtracted, and "i < n" rather than "i <= n - 1". There must be an addend.
func Relation(addends []Addend, op syntax.Op, k integer.Int) syntax.Expr {
	sign := addends[0].Coefficient.Sign()
	if sign < 0 {
		op, k = mirrored[op], k.Neg()
	}
	var left, right []Addend
	for _, a := range addends {
		if term := (Addend{a.Coefficient.Abs(), a.Term}); a.Coefficient.Sign() == sign {
			left = append(left, term)
		} else {
			right = append(right, term)
		}
	}
	switch {
	case op == syntax.Le && k.Equal(one.Neg()):
		op, k = syntax.Lt, integer.Int{}
	case op == syntax.Ge && k.Equal(one) && len(right) > 0:
		op, k = syntax.Gt, integer.Int{}
	}
	return Binary(Sum(left...), op, Plus(Sum(right...), k))
}

// Solved returns "Σ addends = k" with the first addend alone on the left.
func Solved(addends []Addend, k integer.Int) syntax.Expr {
	sign := integer.Of(int64(addends[0].Coefficient.Sign()))
	var rest []Addend
	for _, a := range addends[1:] {
		rest = append(rest, Addend{a.Coefficient.Mul(sign).Neg(), a.Term})
		if rest[0].Coefficient.Sign() < 0 { // "x + y = n" is better than "x = -y + n"
			return Relation(addends, syntax.Eq, k)
		}
	}
	return Binary(scaled(addends[0].Coefficient.Abs(), addends[0].Term), syntax.Eq, Plus(Sum(rest...), k.Mul(sign)))
}

// Linear takes an integer expression apart as Σ addends + k, where no term is a sum or a
// multiple. A term may occur twice.
func Linear(e syntax.Expr) (addends []Addend, k integer.Int) {
	var add func(factor integer.Int, e syntax.Expr)
	add = func(factor integer.Int, e syntax.Expr) {
		switch e := e.(type) {
		case *syntax.Number:
			k = k.Add(factor.Mul(integer.FromBig(e.Value)))
			return
		case *syntax.Unary:
			if e.Op == syntax.Neg {
				add(factor.Neg(), e.X)
				return
			}
		case *syntax.Binary:
			x, xIsNumber := e.X.(*syntax.Number)
			y, yIsNumber := e.Y.(*syntax.Number)
			switch {
			case e.Op == syntax.Add:
				add(factor, e.X)
				add(factor, e.Y)
				return
			case e.Op == syntax.Sub:
				add(factor, e.X)
				add(factor.Neg(), e.Y)
				return
			case e.Op == syntax.Mul && xIsNumber:
				add(factor.Mul(integer.FromBig(x.Value)), e.Y)
				return
			case e.Op == syntax.Mul && yIsNumber:
				add(factor.Mul(integer.FromBig(y.Value)), e.X)
				return
			}
		}
		addends = append(addends, Addend{factor, e})
	}
	add(one, e)
	return addends, k
}
