package integer

import (
	"math"
	"math/big"

	"github.com/hoare-imp/hoare/syntax"
)

// MaxBits is the size of the largest result of an operator: over a million digits.
const MaxBits = 1 << 22

// Apply returns "x op y" for an arithmetic operator; [syntax.Neg] and
// [syntax.Factorial] ignore y. Every operator is total, as in an annotation. If the
// result would have more than [MaxBits] bits, ok is false.
func Apply(op syntax.Op, x, y Int) (z Int, ok bool) {
	switch op {
	case syntax.Add:
		z = x.Add(y)
	case syntax.Sub:
		z = x.Sub(y)
	case syntax.Neg:
		z = x.Neg()
	case syntax.Quo:
		z, _ = x.QuoRem(y)
	case syntax.Rem:
		_, z = x.QuoRem(y)
	case syntax.Div:
		z, _ = x.DivMod(y)
	case syntax.Mod:
		_, z = x.DivMod(y)
	case syntax.Mul, syntax.Pow, syntax.Factorial:
		if size(op, x, y) > MaxBits+64 {
			return Int{}, false
		}
		z = grow(op, x, y)
	default:
		panic("integer: " + string(op) + " is not an arithmetic operator")
	}
	return z, z.large == nil || z.large.BitLen() <= MaxBits
}

func grow(op syntax.Op, x, y Int) Int {
	switch op {
	case syntax.Pow:
		return power(x, y)
	case syntax.Factorial:
		return factorial(x.small)
	}
	return x.Mul(y)
}

// size estimates, to within a few, the bits in a product, a power or a factorial.
func size(op syntax.Op, x, y Int) float64 {
	switch {
	case op == syntax.Mul:
		return float64(x.BitLen() + y.BitLen())
	case op == syntax.Pow && (y.Sign() <= 0 || x.BitLen() <= 1), op == syntax.Factorial && x.Sign() <= 0:
		return 1
	case op == syntax.Pow && y.large == nil:
		return float64(y.small) * log2(x)
	case op == syntax.Factorial && x.large == nil:
		ln, _ := math.Lgamma(float64(x.small) + 1)
		return ln / math.Ln2
	}
	return math.Inf(1)
}

func log2(x Int) float64 {
	if x.large == nil {
		return math.Log2(math.Abs(float64(x.small)))
	}
	shift := x.BitLen() - 60
	return float64(shift) + log2(adopt(new(big.Int).Rsh(x.large, uint(shift))))
}

func power(base, exponent Int) Int {
	if exponent.Sign() <= 0 {
		return Of(1)
	}
	n := exponent.small
	if exponent.large != nil { // so the base is -1, 0 or 1, and only the parity matters
		n = 2 + int64(exponent.large.Bit(0))
	}
	result := Of(1)
	for ; n > 1; n /= 2 {
		if n%2 == 1 {
			result = result.Mul(base)
		}
		base = base.Mul(base)
	}
	return result.Mul(base)
}

func factorial(n int64) Int {
	if n > 20 {
		return adopt(new(big.Int).MulRange(1, n))
	}
	product := int64(1)
	for ; n > 1; n-- {
		product *= n
	}
	return Of(product)
}

// Cost estimates the work of [Apply], in units of a few nanoseconds. It is 0 for
// arithmetic on machine words, and for a result that Apply would refuse.
func Cost(op syntax.Op, x, y Int) int64 {
	if op == syntax.Pow || op == syntax.Factorial {
		bits := size(op, x, y)
		if bits < 64 || bits > MaxBits+64 {
			return 0
		}
		words := int64(bits) / 64
		return 128 + 64*words + productCost(words, words)
	}
	if x.large == nil && y.large == nil {
		return 0
	}
	a, b := int64(x.BitLen()/64+1), int64(y.BitLen()/64+1)
	if op == syntax.Mul || op.IsDivision() {
		return 16 + a + b + productCost(min(a, b), max(a, b))
	}
	return 16 + max(a, b)
}

// productCost follows Karatsuba's method roughly.
func productCost(short, long int64) int64 {
	return long * int64(math.Sqrt(float64(short)))
}

// Holds reports whether "x op y" is true, for a comparison op.
func Holds(op syntax.Op, x, y Int) bool { return OrderOf(op).Admits(x.Cmp(y)) }

// An Order is the set of outcomes of [Int.Cmp] that make a comparison true.
type Order uint8

// OrderOf returns the Order of a comparison.
func OrderOf(op syntax.Op) Order {
	const less, equal, greater = 1, 2, 4
	switch op {
	case syntax.Lt:
		return less
	case syntax.Le:
		return less | equal
	case syntax.Eq:
		return equal
	case syntax.Ne:
		return less | greater
	case syntax.Ge:
		return greater | equal
	case syntax.Gt:
		return greater
	}
	panic("integer: " + string(op) + " is not a comparison")
}

// Admits reports whether o holds the outcome -1, 0 or 1.
func (o Order) Admits(outcome int) bool { return o>>(uint(outcome+1)&3)&1 != 0 }

// Not returns the Order of the negated comparison.
func (o Order) Not() Order { return o ^ 7 }
