package interp

import (
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// maxVariables is how many variables a search ranges over at once.
const maxVariables = 6

// A box gives each variable a range that is not empty.
type box [maxVariables]interval

// narrow shrinks b without losing any point at which the formula k may have the value
// want, however unspecified values are filled in. It returns false if there is no such
// point, and b is then meaningless. Leaving b alone is always right.
func (s *search) narrow(r *run, k *sketch, want bool, b *box) bool {
	if !r.afford(4) {
		return true
	}
	switch k.form {
	case formNot:
		return s.narrow(r, k.x, !want, b)
	case formComparison:
		if want {
			return s.compare(r, k, k.order, b)
		}
		return s.compare(r, k, k.order.Not(), b)
	case formJunction:
		if want == (k.op == syntax.And) {
			return s.narrow(r, k.x, want, b) && s.narrow(r, k.y, want, b)
		}
		return s.cases(r, k.x, want, nil, true, k.y, want, b)
	case formEquivalence:
		return s.cases(r, k.x, true, k.y, want, k.y, !want, b)
	case formConditional:
		return s.cases(r, k.x, true, k.y, want, k.z, want, b)
	case formQuantifier: // whether of all values or of some, the body is want of at least one
		for i := range s.slots {
			if k.binds.has(i) {
				b[i] = everything
			}
		}
		for range 2 { // a bound on the inner variables may in turn bound the outer ones
			if !s.narrow(r, k.x, want, b) {
				return false
			}
		}
		return true
	}
	v := s.leaf(r, k, b)
	return !v.Known() || v.IsTrue() == want
}

// cases narrows b to where test = outcome and x = wantX, or test ≠ outcome and y = wantY.
// A nil x is no condition.
func (s *search) cases(r *run, test *sketch, outcome bool, x *sketch, wantX bool, y *sketch, wantY bool, b *box) bool {
	other := *b
	first := s.narrow(r, test, outcome, b) && (x == nil || s.narrow(r, x, wantX, b))
	second := s.narrow(r, test, !outcome, &other) && s.narrow(r, y, wantY, &other)
	switch {
	case !first:
		*b = other
	case second:
		for i := range s.slots {
			b[i] = b[i].join(other[i])
		}
	}
	return first || second
}

func (s *search) compare(r *run, k *sketch, order integer.Order, b *box) bool {
	x, y := s.bounds(r, k.x, b), s.bounds(r, k.y, b)
	if order.Admits(-1) && order.Admits(1) {
		return !x.single() || !y.single() || !x.lo.n.Equal(y.lo.n)
	}
	if x == everything && y == everything {
		return true
	}
	difference := everything // of x and y
	gap := end{n: one}
	if order.Admits(0) {
		gap = end{}
	}
	if !order.Admits(-1) {
		difference.lo = gap
	}
	if !order.Admits(1) {
		difference.hi = gap.negated()
	}
	x, y = x.meet(y.plus(difference)), y.meet(x.minus(difference))
	return !x.empty() && !y.empty() && s.confine(r, k.x, x, b) && s.confine(r, k.y, y, b)
}

// confine is narrow for the claim that the integer k lies in want.
func (s *search) confine(r *run, k *sketch, want interval, b *box) bool {
	switch {
	case k.uses == 0:
	case k.form == formVariable:
		b[k.index] = b[k.index].meet(want)
		return !b[k.index].empty()
	case k.form == formAbs:
		return want.hi.sign() >= 0 && s.confine(r, k.x, interval{want.hi.negated(), want.hi}, b)
	case k.form == formArithmetic && k.op == syntax.Add:
		return (k.x.uses == 0 || s.confine(r, k.x, want.minus(s.bounds(r, k.y, b)), b)) &&
			(k.y.uses == 0 || s.confine(r, k.y, want.minus(s.bounds(r, k.x, b)), b))
	case k.form == formArithmetic && k.op == syntax.Sub:
		return (k.x.uses == 0 || s.confine(r, k.x, want.plus(s.bounds(r, k.y, b)), b)) &&
			(k.y.uses == 0 || s.confine(r, k.y, s.bounds(r, k.x, b).minus(want), b))
	}
	return true
}

// leaf evaluates an opaque leaf, if b fixes all that it depends on.
func (s *search) leaf(r *run, k *sketch, b *box) Value {
	for i, slot := range s.slots {
		if k.uses.has(i) {
			if !b[i].single() {
				return Value{}
			}
			r.cells[slot] = number(b[i].lo.n)
		}
	}
	if k.term == nil || !r.afford(k.cost) {
		return Value{}
	}
	return k.term(r)
}

// bounds returns an interval that holds the integer k at every point of b.
func (s *search) bounds(r *run, k *sketch, b *box) interval {
	x := s.unpricedBounds(r, k, b)
	if !r.afford(4 + int64(x.bits()/64)*4) {
		return everything
	}
	return x
}

func (s *search) unpricedBounds(r *run, k *sketch, b *box) interval {
	switch k.form {
	case formVariable:
		return b[k.index]
	case formArithmetic:
		return arithmeticBounds(r, k.op, s.bounds(r, k.x, b), s.bounds(r, k.y, b))
	case formAbs:
		return s.bounds(r, k.x, b).abs()
	case formMin, formMax:
		x, y := s.bounds(r, k.x, b), s.bounds(r, k.y, b)
		if k.form == formMin {
			return interval{lesser(x.lo, y.lo), lesser(x.hi, y.hi)}
		}
		return interval{greater(x.lo, y.lo), greater(x.hi, y.hi)}
	case formElement:
		if t := s.leaf(r, k.x, b); t.Known() {
			return elementBounds(r, t.t, s.bounds(r, k.y, b))
		}
	case formConditional:
		return s.conditionalBounds(r, k, b)
	case formOpaque:
		if v := s.leaf(r, k, b); v.Known() {
			return point(v.n)
		}
	}
	return everything
}

func (s *search) conditionalBounds(r *run, k *sketch, b *box) interval {
	then, otherwise := *b, *b
	switch {
	case !s.narrow(r, k.x, true, &then):
		return s.bounds(r, k.z, b)
	case !s.narrow(r, k.x, false, &otherwise):
		return s.bounds(r, k.y, b)
	}
	return s.bounds(r, k.y, &then).join(s.bounds(r, k.z, &otherwise))
}

func arithmeticBounds(r *run, op syntax.Op, x, y interval) interval {
	switch op {
	case syntax.Add:
		return x.plus(y)
	case syntax.Sub:
		return x.minus(y)
	}
	if x.single() && y.single() && r.afford(integer.Cost(op, x.lo.n, y.lo.n)) {
		if z, ok := integer.Apply(op, x.lo.n, y.lo.n); ok {
			return point(z)
		}
	}
	switch op {
	case syntax.Mul:
		return x.times(y)
	case syntax.Quo:
		return x.quotient(y, integer.Int.QuoRem)
	case syntax.Div:
		return x.quotient(y, integer.Int.DivMod)
	case syntax.Rem, syntax.Mod:
		return x.remainder(y, op == syntax.Mod)
	case syntax.Factorial: // x! >= x, and x! >= 1
		return interval{greater(x.lo, end{n: one}), plusInfinity}
	}
	return powerBounds(x, y)
}

func powerBounds(base, exponent interval) interval {
	if n, small := exponent.lo.n.Int64(); exponent.single() && small && n <= 8 {
		product := point(one)
		if n%2 == 0 {
			base = base.abs()
		}
		for ; n > 0; n-- {
			product = product.times(base)
		}
		return product
	}
	if base.lo.sign() <= 0 {
		return everything
	}
	// From a base of 1 on, a power grows with both of its operands.
	n := lesser(greater(exponent.lo, end{}), end{n: integer.Of(int64(maxEndBits / 2 / base.lo.n.BitLen()))})
	least, _ := integer.Apply(syntax.Pow, base.lo.n, n.n)
	return interval{end{n: least}, plusInfinity}
}

func elementBounds(r *run, t *table, index interval) interval {
	if index.single() {
		if n, ok := t.load(index.lo.n); ok {
			return point(n)
		}
		return everything
	}
	// To look at every entry pays only if the range is wider than they are many.
	size := int64(t.size())
	if !t.isMap || index.span().less(end{n: integer.Of(size)}) || !r.afford(2*size) {
		return everything
	}
	values := point(t.otherwise)
	for key, n := range t.entries() {
		if index.has(key) {
			values = values.join(point(n))
		}
	}
	return values
}
