package interp

import "github.com/hoare-imp/hoare/internal/integer"

// An end is an integer, or an infinity.
type end struct {
	n        integer.Int
	infinite int // -1, 0 or 1
}

var (
	minusInfinity = end{infinite: -1}
	plusInfinity  = end{infinite: 1}
	everything    = interval{minusInfinity, plusInfinity}
	one           = integer.Of(1)
)

// maxEndBits keeps interval arithmetic cheap: a product beyond it is not bounded at all.
const maxEndBits = 1 << 13

func (a end) sign() int {
	if a.infinite != 0 {
		return a.infinite
	}
	return a.n.Sign()
}

func (a end) less(b end) bool {
	if a.infinite != 0 || b.infinite != 0 {
		return a.infinite < b.infinite
	}
	return a.n.Cmp(b.n) < 0
}

func lesser(a, b end) end {
	if b.less(a) {
		return b
	}
	return a
}

func greater(a, b end) end {
	if a.less(b) {
		return b
	}
	return a
}

// plus must not be given opposite infinities.
func (a end) plus(b end) end {
	switch {
	case a.infinite != 0:
		return a
	case b.infinite != 0:
		return b
	}
	return end{n: a.n.Add(b.n)}
}

func (a end) negated() end { return end{a.n.Neg(), -a.infinite} }

func (a end) times(b end) end {
	if a.infinite != 0 || b.infinite != 0 {
		return end{infinite: a.sign() * b.sign()}
	}
	return end{n: a.n.Mul(b.n)}
}

// An interval is the integers from lo to hi. The arithmetic below takes intervals that are
// not empty, and returns one that holds every possible result.
type interval struct{ lo, hi end }

func point(n integer.Int) interval { return interval{end{n: n}, end{n: n}} }

func (x interval) empty() bool  { return x.hi.less(x.lo) }
func (x interval) finite() bool { return x.lo.infinite == 0 && x.hi.infinite == 0 }
func (x interval) single() bool { return x.finite() && x.lo.n.Equal(x.hi.n) }

func (x interval) has(n integer.Int) bool { return !x.hi.less(end{n: n}) && !(end{n: n}).less(x.lo) }

// span returns hi - lo.
func (x interval) span() end { return x.hi.plus(x.lo.negated()) }

func (x interval) meet(y interval) interval { return interval{greater(x.lo, y.lo), lesser(x.hi, y.hi)} }
func (x interval) join(y interval) interval { return interval{lesser(x.lo, y.lo), greater(x.hi, y.hi)} }

func (x interval) plus(y interval) interval  { return interval{x.lo.plus(y.lo), x.hi.plus(y.hi)} }
func (x interval) minus(y interval) interval { return x.plus(y.negated()) }
func (x interval) negated() interval         { return interval{x.hi.negated(), x.lo.negated()} }

func (x interval) bits() int { return max(x.lo.n.BitLen(), x.hi.n.BitLen()) }

func (x interval) times(y interval) interval {
	if x.bits()+y.bits() > maxEndBits {
		return everything
	}
	a, b, c, d := x.lo.times(y.lo), x.lo.times(y.hi), x.hi.times(y.lo), x.hi.times(y.hi)
	return interval{lesser(lesser(a, b), lesser(c, d)), greater(greater(a, b), greater(c, d))}
}

func (x interval) abs() interval {
	return interval{greater(end{}, greater(x.lo, x.hi.negated())), greater(x.hi, x.lo.negated())}
}

// quotient bounds both x / y and x div y.
func (x interval) quotient(y interval, divide func(x, y integer.Int) (q, r integer.Int)) interval {
	if !y.single() || y.lo.n.IsZero() || x.bits() > maxEndBits {
		size := x.abs().hi // no quotient is larger than its dividend
		return interval{size.negated(), size}
	}
	over := func(a end) end { // by a constant, division is monotone
		if a.infinite != 0 {
			return end{infinite: a.infinite * y.lo.sign()}
		}
		q, _ := divide(a.n, y.lo.n)
		return end{n: q}
	}
	a, b := over(x.lo), over(x.hi)
	return interval{lesser(a, b), greater(a, b)}
}

// remainder bounds x mod y if euclidean, and else x % y.
func (x interval) remainder(y interval, euclidean bool) interval {
	size := y.abs().hi.plus(end{n: integer.Of(-1)})
	switch {
	case y.has(integer.Int{}):
		return everything
	case euclidean || x.lo.sign() >= 0:
		return interval{end{}, size}
	}
	return interval{size.negated(), size}
}
