package interp

import (
	"math/bits"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// This file holds the short cuts for arithmetic on machine words. Each gives way to
// run.operate as soon as a number does not fit.

// An operand is code or, to save a call, the cell of a variable that surely has a value.
type operand struct {
	code intCode
	slot int
}

func (o operand) get(r *run) integer.Int {
	if o.code == nil {
		return r.cells[o.slot].n
	}
	return o.code(r)
}

func (c *compiler) operand(e syntax.Expr) operand {
	if name, ok := e.(*syntax.Name); ok && !c.mayBeUnassigned(name.Var) {
		return operand{slot: c.slot(place{v: name.Var})}
	}
	return operand{code: c.integer(e)}
}

// word returns the value of a literal that fits both in a word and in the language.
func (c *compiler) word(e syntax.Expr) (int64, bool) {
	n, ok := e.(*syntax.Number)
	if !ok || !n.Value.IsInt64() {
		return 0, false
	}
	return n.Value.Int64(), c.machine.width.Contains(integer.FromBig(n.Value))
}

func (c *compiler) arithmetic(e *syntax.Binary) intCode {
	if c.machine.width == nil {
		if k, ok := c.word(e.Y); ok && e.Op != syntax.Pow && (k > 0 || !e.Op.IsDivision()) {
			return byConstant(e, c.operand(e.X), k)
		}
		if k, ok := c.word(e.X); ok && (e.Op == syntax.Add || e.Op == syntax.Mul) {
			return byConstant(e, c.operand(e.Y), k)
		}
	}
	x, y := c.operand(e.X), c.operand(e.Y)
	if c.language.Order == syntax.RightToLeft {
		return func(r *run) integer.Int {
			b := y.get(r)
			return r.operate(e, e.Op, x.get(r), b)
		}
	}
	onWords := wordOperator(e.Op)
	if onWords == nil || c.machine.width != nil {
		return func(r *run) integer.Int { return r.operate(e, e.Op, x.get(r), y.get(r)) }
	}
	return func(r *run) integer.Int {
		a, b := x.get(r), y.get(r)
		m, smallA := a.Int64()
		n, smallB := b.Int64()
		if z, fits := onWords(m, n); fits && smallA && smallB {
			return integer.Of(z)
		}
		return r.operate(e, e.Op, a, b)
	}
}

func wordOperator(op syntax.Op) func(a, b int64) (int64, bool) {
	switch op {
	case syntax.Add:
		return integer.AddWords
	case syntax.Sub:
		return integer.SubWords
	case syntax.Mul:
		return integer.MulWords
	case syntax.Quo, syntax.Div: // on natural numbers the two agree
		return func(a, b int64) (int64, bool) { return a / max(b, 1), a >= 0 && b > 0 }
	case syntax.Rem, syntax.Mod:
		return func(a, b int64) (int64, bool) { return a % max(b, 1), a >= 0 && b > 0 }
	}
	return nil
}

// byConstant compiles "x op k". A divisor k is positive. It must not be inlined, for the
// compiler would then inline nothing into the copies of its closures.
//
//go:noinline
func byConstant(e *syntax.Binary, x operand, k int64) intCode {
	switch {
	case e.Op == syntax.Add:
		return func(r *run) integer.Int {
			a := x.get(r)
			n, small := a.Int64()
			if z, fits := integer.AddWords(n, k); fits && small {
				return integer.Of(z)
			}
			return r.operate(e, e.Op, a, integer.Of(k))
		}
	case e.Op == syntax.Mul:
		return func(r *run) integer.Int {
			a := x.get(r)
			n, small := a.Int64()
			if z, fits := integer.MulWords(n, k); fits && small {
				return integer.Of(z)
			}
			return r.operate(e, e.Op, a, integer.Of(k))
		}
	case e.Op.IsDivision() && k&(k-1) == 0:
		shift, mask := uint(bits.TrailingZeros64(uint64(k))), int64(-1)
		if e.Op == syntax.Rem || e.Op == syntax.Mod {
			shift, mask = 0, k-1
		}
		return func(r *run) integer.Int {
			a := x.get(r)
			if n, small := a.Int64(); small && n >= 0 {
				return integer.Of(n >> (shift & 63) & mask)
			}
			return r.operate(e, e.Op, a, integer.Of(k))
		}
	}
	onWords := wordOperator(e.Op)
	return func(r *run) integer.Int {
		a := x.get(r)
		n, small := a.Int64()
		if z, fits := onWords(n, k); fits && small {
			return integer.Of(z)
		}
		return r.operate(e, e.Op, a, integer.Of(k))
	}
}

func (c *compiler) comparison(e *syntax.Binary) boolCode {
	order, x := integer.OrderOf(e.Op), c.operand(e.X)
	if k, ok := c.word(e.Y); ok {
		return func(r *run) bool {
			a := x.get(r)
			if n, small := a.Int64(); small {
				return order.Admits(bit(n > k) - bit(n < k))
			}
			return order.Admits(a.Sign())
		}
	}
	y := c.operand(e.Y)
	if c.language.Order == syntax.RightToLeft {
		return func(r *run) bool {
			b := y.get(r)
			return order.Admits(r.compare(x.get(r), b))
		}
	}
	return func(r *run) bool {
		a, b := x.get(r), y.get(r)
		m, smallA := a.Int64()
		if n, smallB := b.Int64(); smallA && smallB {
			return order.Admits(bit(m > n) - bit(m < n))
		}
		return order.Admits(r.compare(a, b))
	}
}

func (r *run) compare(x, y integer.Int) int {
	r.spend(bulk(number(x)))
	return x.Cmp(y)
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
