// Package integer is IMP's arithmetic: exact on any size, and free of allocation while
// the numbers fit in 64 bits.
//
// An [Int] is a machine word or, only when it does not fit in one, a [big.Int]. Each
// operation tries the word first, and falls back when it sees an overflow.
package integer

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// An Int is an immutable integer. The zero Int is 0.
type Int struct {
	small int64
	large *big.Int // nil exactly when the number fits in small
}

// Of returns n.
func Of(n int64) Int { return Int{small: n} }

// FromBig returns n, and keeps no reference to it.
func FromBig(n *big.Int) Int {
	if n.IsInt64() {
		return Int{small: n.Int64()}
	}
	return Int{large: new(big.Int).Set(n)}
}

// adopt returns n, which the caller must not use again.
func adopt(n *big.Int) Int {
	if n.IsInt64() {
		return Int{small: n.Int64()}
	}
	return Int{large: n}
}

// view returns x as a big.Int that must not be changed.
func (x Int) view() *big.Int {
	if x.large != nil {
		return x.large
	}
	return big.NewInt(x.small)
}

// Big returns a fresh copy of x.
func (x Int) Big() *big.Int { return new(big.Int).Set(x.view()) }

// Int64 returns x, if it fits in 64 bits.
func (x Int) Int64() (n int64, ok bool) { return x.small, x.large == nil }

// SetWord sets a variable that holds a number of 64 bits to another, which is cheaper than
// an assignment. It returns false, and does nothing, if the variable holds a larger one.
func (x *Int) SetWord(n int64) bool {
	if x.large != nil {
		return false
	}
	x.small = n
	return true
}

// IsSmall reports whether x fits in 64 bits.
func (x Int) IsSmall() bool { return x.large == nil }

// IsZero reports whether x = 0.
func (x Int) IsZero() bool { return x == Int{} }

// Sign returns -1, 0 or 1.
func (x Int) Sign() int {
	if x.large != nil {
		return x.large.Sign()
	}
	return cmp.Compare(x.small, 0)
}

// BitLen returns the number of bits in the magnitude of x.
func (x Int) BitLen() int {
	switch {
	case x.large != nil:
		return x.large.BitLen()
	case x.small < 0:
		return bits.Len64(-uint64(x.small))
	}
	return bits.Len64(uint64(x.small))
}

// String returns x in decimal.
func (x Int) String() string {
	if x.large != nil {
		return x.large.String()
	}
	return strconv.FormatInt(x.small, 10)
}

// Cmp returns -1, 0 or 1 as x is less than, equal to or greater than y.
func (x Int) Cmp(y Int) int {
	switch {
	case x.large == nil && y.large == nil:
		return cmp.Compare(x.small, y.small)
	case y.large == nil:
		return x.large.Sign()
	case x.large == nil:
		return -y.large.Sign()
	}
	return x.large.Cmp(y.large)
}

// Equal reports whether x = y.
func (x Int) Equal(y Int) bool {
	return x == y || x.large != nil && y.large != nil && x.large.Cmp(y.large) == 0
}

// AddWords returns a + b, and whether that fits in 64 bits.
func AddWords(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (sum^a)&(sum^b) >= 0
}

// SubWords returns a - b, and whether that fits in 64 bits.
func SubWords(a, b int64) (int64, bool) {
	difference := a - b
	return difference, (a^b)&(a^difference) >= 0
}

// MulWords returns a * b, and whether that fits in 64 bits.
func MulWords(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	return int64(low), int64(high)-(a>>63&b)-(b>>63&a) == int64(low)>>63
}

// Add returns x + y.
func (x Int) Add(y Int) Int {
	if n, fits := AddWords(x.small, y.small); fits && x.large == nil && y.large == nil {
		return Int{small: n}
	}
	return adopt(new(big.Int).Add(x.view(), y.view()))
}

// Sub returns x - y.
func (x Int) Sub(y Int) Int {
	if n, fits := SubWords(x.small, y.small); fits && x.large == nil && y.large == nil {
		return Int{small: n}
	}
	return adopt(new(big.Int).Sub(x.view(), y.view()))
}

// Mul returns x * y.
func (x Int) Mul(y Int) Int {
	if n, fits := MulWords(x.small, y.small); fits && x.large == nil && y.large == nil {
		return Int{small: n}
	}
	return adopt(new(big.Int).Mul(x.view(), y.view()))
}

// Neg returns -x.
func (x Int) Neg() Int { return Int{}.Sub(x) }

// Abs returns the magnitude of x.
func (x Int) Abs() Int {
	if x.Sign() < 0 {
		return x.Neg()
	}
	return x
}

// Min returns the lesser of x and y.
func (x Int) Min(y Int) Int {
	if y.Cmp(x) < 0 {
		return y
	}
	return x
}

// Max returns the greater of x and y.
func (x Int) Max(y Int) Int {
	if y.Cmp(x) > 0 {
		return y
	}
	return x
}

// QuoRem divides with truncation toward zero. Division by zero gives 0, and leaves x.
func (x Int) QuoRem(y Int) (quotient, remainder Int) {
	if y.IsZero() {
		return Int{}, x
	}
	if x.large == nil && y.large == nil && x.small != math.MinInt64 {
		return Int{small: x.small / y.small}, Int{small: x.small % y.small}
	}
	q, r := new(big.Int).QuoRem(x.view(), y.view(), new(big.Int))
	return adopt(q), adopt(r)
}

// DivMod divides so that the remainder is not negative. Division by zero gives 0, and
// leaves x.
func (x Int) DivMod(y Int) (quotient, remainder Int) {
	q, r := x.QuoRem(y)
	if r.Sign() < 0 {
		return q.Sub(Of(int64(y.Sign()))), r.Add(y.Abs())
	}
	return q, r
}
