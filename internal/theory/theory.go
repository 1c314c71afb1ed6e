// Package theory defines the built-in operations of IMP as terms: the two divisions,
// factorial, power, and the counting of array elements behind perm and count.
//
// The recursive ones are functions with bodies, which the prover unfolds like a user's.
// What does not follow from a few unfoldings is in laws.go, bag.go and perm.go.
package theory

import (
	"math/big"

	"github.com/hoare-imp/hoare/smt"
)

// Limits on what is worked out while a term is built.
const (
	maxFoldedFactorial = 1000
	maxFoldedPowerBits = 1 << 16
	maxMultipliedOut   = 16 // the greatest exponent that becomes a product
)

// A Theory builds terms with the built-in operations.
type Theory struct {
	*smt.Builder
	factorial, power, bag, count *smt.Func
}

// Of returns the theory of a builder. The first call must precede any sharing of b.
func Of(b *smt.Builder) Theory {
	t := Theory{Builder: b}
	a := b.Var("a", smt.Array)
	x, n, length := b.Var("x", smt.Int), b.Var("n", smt.Int), b.Var("length", smt.Int)
	var isNew bool
	t.factorial, isNew = b.Func("factorial", smt.Int, n)
	t.power, _ = b.Func("power", smt.Int, x, n)
	t.bag, _ = b.Func("bag", smt.Array, a, n)
	t.count, _ = b.Func("count", smt.Int, a, length, n, x)
	if !isNew {
		return t
	}
	zero, one := b.Int(0), b.Int(1)
	done, less := b.Le(n, zero), b.Sub(n, one)
	t.factorial.Body = b.Ite(done, one, b.Mul(n, b.Apply(t.factorial, less)))
	t.power.Body = b.Ite(done, one, b.Mul(x, b.Apply(t.power, x, less)))
	t.bag.Body = b.Ite(done, b.Fill(0), t.tally(b.Apply(t.bag, a, less), b.Select(a, less), 1))
	hit := t.indicator(b.And(b.Le(n, length), b.Eq(b.Select(a, less), x)))
	t.count.Body = b.Ite(done, zero, b.Add(b.Apply(t.count, a, length, less, x), hit))
	return t
}

// Funcs returns the theory's recursive functions, which all terminate.
func (t Theory) Funcs() []*smt.Func { return []*smt.Func{t.factorial, t.power, t.bag, t.count} }

// Within returns lo ≤ i < hi.
func (t Theory) Within(lo, i, hi *smt.Term) *smt.Term { return t.And(t.Le(lo, i), t.Lt(i, hi)) }

// Abs returns |x|.
func (t Theory) Abs(x *smt.Term) *smt.Term { return t.Ite(t.Le(t.Int(0), x), x, t.Neg(x)) }

// Min returns the smaller of x and y.
func (t Theory) Min(x, y *smt.Term) *smt.Term { return t.Ite(t.Le(x, y), x, y) }

// Max returns the greater of x and y.
func (t Theory) Max(x, y *smt.Term) *smt.Term { return t.Ite(t.Le(x, y), y, x) }

// Quotient returns x div y, which is 0 if y is.
func (t Theory) Quotient(x, y *smt.Term) *smt.Term {
	return t.Ite(t.Eq(y, t.Int(0)), t.Int(0), t.Div(x, y))
}

// Remainder returns x mod y, which is x if y is 0.
func (t Theory) Remainder(x, y *smt.Term) *smt.Term {
	return t.Ite(t.Eq(y, t.Int(0)), x, t.Mod(x, y))
}

// Truncated turns [Theory.Quotient] into "/" and [Theory.Remainder] into "%". The two
// divisions agree on a dividend that is not negative, and truncation is odd in it.
func (t Theory) Truncated(euclidean func(x, y *smt.Term) *smt.Term, x, y *smt.Term) *smt.Term {
	return t.Ite(t.Le(t.Int(0), x), euclidean(x, y), t.Neg(euclidean(t.Neg(x), y)))
}

// Factorial returns n!.
func (t Theory) Factorial(n *smt.Term) *smt.Term {
	if k, ok := atMost(n, maxFoldedFactorial); ok {
		return t.Number(new(big.Int).MulRange(1, k))
	}
	return t.Apply(t.factorial, n)
}

// Power returns x^n.
func (t Theory) Power(x, n *smt.Term) *smt.Term {
	if x.Op() == smt.OpNumber {
		if k, ok := atMost(n, maxFoldedPowerBits/int64(x.Number().BitLen()+1)); ok {
			return t.Number(new(big.Int).Exp(x.Number(), big.NewInt(k), nil))
		}
	}
	k, ok := atMost(n, maxMultipliedOut)
	if !ok {
		return t.Apply(t.power, x, n)
	}
	product := t.Int(1)
	for range k {
		product = t.Mul(product, x)
	}
	return product
}

// atMost returns max(n, 0), if n is a number up to limit.
func atMost(n *smt.Term, limit int64) (int64, bool) {
	switch {
	case n.Op() != smt.OpNumber || n.Number().Cmp(big.NewInt(limit)) > 0:
		return 0, false
	case n.Number().Sign() < 0:
		return 0, true
	}
	return n.Number().Int64(), true
}
