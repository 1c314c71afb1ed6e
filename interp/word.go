package interp

import (
	"math"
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

// An affine is a*x + b for one variable x, perhaps divided by a power of two or reduced
// modulo one. Most operands in loops are, and they take no call to evaluate.
type affine struct {
	slot        int
	least       int64 // the short cut is right for x from least to least+affineSpan
	a, b        int64
	shift, mask int64
	divides     bool
}

// The bounds within which an affine cannot overflow.
const (
	maxFactor  = 1 << 15
	maxOffset  = 1 << 45
	affineSpan = 1 << 46
)

// variable returns x, and whether [affine.of] is right for it.
func (f *affine) variable(r *run) (x int64, ok bool) {
	x, small := r.cells[f.slot].n.Int64()
	return x, small && uint64(x-f.least)/affineSpan == 0
}

func (f *affine) of(x int64) int64 { return (f.a*x + f.b) >> (f.shift & 63) & f.mask }

func (c *compiler) affine(e syntax.Expr) (f affine, ok bool) {
	if c.machine.width != nil {
		return f, false
	}
	if name, ok := e.(*syntax.Name); ok {
		return affine{slot: c.slot(place{v: name.Var}), least: -maxOffset, a: 1, mask: -1}, !c.mayBeUnassigned(name.Var)
	}
	binary, ok := e.(*syntax.Binary)
	if !ok {
		return f, false
	}
	op, x := binary.Op, binary.X
	k, ok := c.word(binary.Y)
	if !ok && (op == syntax.Add || op == syntax.Mul) {
		x = binary.Y
		k, ok = c.word(binary.X)
	}
	if !ok || k < -maxOffset || k > maxOffset {
		return f, false
	}
	if f, ok = c.affine(x); !ok || f.divides {
		return f, false
	}
	switch powerOfTwo := k > 0 && k&(k-1) == 0 && f.a > 0; {
	case op == syntax.Add:
		f.b += k
	case op == syntax.Sub:
		f.b -= k
	case op == syntax.Mul && max(k, -k) <= maxFactor:
		f.a, f.b = f.a*k, f.b*k
	case (op == syntax.Quo || op == syntax.Div) && powerOfTwo:
		f.shift, f.divides = int64(bits.TrailingZeros64(uint64(k))), true
	case (op == syntax.Rem || op == syntax.Mod) && powerOfTwo:
		f.mask, f.divides = k-1, true
	default:
		return f, false
	}
	if f.divides { // a shift will not do for a negative dividend
		quotient, _ := integer.Of(f.b).DivMod(integer.Of(f.a))
		f.least, _ = quotient.Neg().Int64()
	}
	return f, max(f.a, -f.a) <= maxFactor && max(f.b, -f.b) <= maxOffset
}

// A guard is a condition with a short cut, for when it compares an affine with a literal.
type guard struct {
	affine
	from    int64
	span    uint64 // the comparison asks whether the affine is in from … from+span
	outside bool   // or whether it is not
	full    boolCode
}

// admits returns the value of the condition, given that of its variable.
func (g *guard) admits(x int64) bool { return uint64(g.of(x)-g.from) <= g.span != g.outside }

// guard reports whether the short cut is of use.
func (c *compiler) guard(e syntax.Expr) (g *guard, short bool) {
	g = &guard{full: c.boolean(e)}
	comparison, ok := syntax.Condition(e).(*syntax.Binary)
	if !ok || !comparison.Op.IsComparison() {
		return g, false
	}
	k, ok := c.word(comparison.Y)
	if !ok {
		return g, false
	}
	op := comparison.Op
	g.from, g.outside = k, op == syntax.Ne || op == syntax.Lt || op == syntax.Gt
	switch op {
	case syntax.Ge, syntax.Lt:
		g.span = math.MaxInt64 - uint64(k)
	case syntax.Le, syntax.Gt:
		g.from, g.span = math.MinInt64, uint64(k)+1<<63
	}
	g.affine, short = c.affine(comparison.X)
	return g, short
}

// assignInteger compiles the assignment of e to a cell.
func (c *compiler) assignInteger(slot int, e syntax.Expr) action {
	x := c.integer(e)
	full := func(r *run) {
		n := x(r)
		cell := &r.cells[slot]
		cell.n, cell.kind = n, intKind
	}
	f, ok := c.affine(e)
	if !ok {
		return full
	}
	return func(r *run) {
		if x, ok := f.variable(r); ok {
			if cell := &r.cells[slot]; cell.n.SetWord(f.of(x)) {
				cell.kind = intKind
				return
			}
		}
		full(r)
	}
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

// hurry runs a loop for as long as its guard's short cut says that it goes on.
func (r *run) hurry(g *guard, steps int64, body []action) {
	for {
		if x, ok := g.variable(r); !ok || !g.admits(x) {
			return
		}
		r.spend(steps)
		for _, a := range body {
			a(r)
		}
	}
}
