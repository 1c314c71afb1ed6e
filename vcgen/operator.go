package vcgen

import (
	"slices"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// The operators as total, mathematical functions. Statements add their checks around them.

func (s scope) unary(op syntax.Op, x *smt.Term) *smt.Term {
	switch op {
	case syntax.Not:
		return s.Not(x)
	case syntax.Neg:
		return s.Neg(x)
	case syntax.Factorial:
		return s.Factorial(x)
	}
	panic("vcgen: unary operator " + op)
}

func (s scope) binary(op syntax.Op, left, right Value) *smt.Term {
	s.poll()
	x, y := left.Term, right.Term
	switch op {
	case syntax.Iff, syntax.Eq:
		return s.equal(left, right)
	case syntax.Ne:
		return s.Not(s.equal(left, right))
	case syntax.Implies:
		return s.Implies(x, y)
	case syntax.Or:
		return s.Or(x, y)
	case syntax.And:
		return s.And(x, y)
	case syntax.Lt:
		return s.Lt(x, y)
	case syntax.Le:
		return s.Le(x, y)
	case syntax.Gt:
		return s.Lt(y, x)
	case syntax.Ge:
		return s.Le(y, x)
	case syntax.Add:
		return s.Add(x, y)
	case syntax.Sub:
		return s.Sub(x, y)
	case syntax.Mul:
		return s.Mul(x, y)
	case syntax.Quo:
		return s.Truncated(s.Quotient, x, y)
	case syntax.Rem:
		return s.Truncated(s.Remainder, x, y)
	case syntax.Div:
		return s.Quotient(x, y)
	case syntax.Mod:
		return s.Remainder(x, y)
	case syntax.Pow:
		return s.Power(x, y)
	}
	panic("vcgen: binary operator " + op)
}

// equal compares two values of one type.
//
// Arrays are equal if their lengths and their elements in range are. As all arrays agree
// out of range, they are then equal everywhere, which is the stronger thing to know: it
// makes f(a) = f(b). So on a path, equality is that of the terms, with the lemma that
// arrays of one length that differ do so at some index in range. Under a quantifier or in
// a function, where a term may stand for something that is no array of the program, it is
// the plain definition.
func (s scope) equal(x, y Value) *smt.Term {
	switch {
	case x.Term == nil:
		return s.Bool(true)
	case x.Length == nil:
		return s.Eq(x.Term, y.Term)
	}
	sameLength := s.Eq(x.Length, y.Length)
	agreeAt := func(i *smt.Term) *smt.Term {
		return s.Implies(s.inRange(x, i), s.Eq(s.Select(x.Term, i), s.Select(y.Term, i)))
	}
	if !s.onPath(x, y) {
		i := s.variable("i", syntax.Int).Term
		return s.And(sameLength, s.Forall([]*smt.Term{i}, agreeAt(i)))
	}
	same := s.Eq(x.Term, y.Term)
	s.at.assume(s.Implies(s.And(sameLength, agreeAt(s.Const("differ", smt.Int, parts(x, y)...))), same))
	return s.And(sameLength, same)
}

// onPath reports whether a lemma about these values can join the facts of a path.
func (s scope) onPath(values ...Value) bool {
	return s.at != nil && !slices.ContainsFunc(parts(values...), func(t *smt.Term) bool { return !t.Ground() })
}

func (s scope) call(e *syntax.Call, args []Value) Value {
	if e.Function == nil {
		return Value{Term: s.builtin(e.Builtin, args)}
	}
	result := s.apply(s.function(e.Function), args)
	if result.Length != nil && s.onPath(result) {
		s.at.assume(s.Le(s.Int(0), result.Length))
	}
	return result
}

func (s scope) builtin(f syntax.Builtin, args []Value) *smt.Term {
	x := args[0]
	switch f {
	case syntax.Abs:
		return s.Abs(x.Term)
	case syntax.Min:
		return s.Min(x.Term, args[1].Term)
	case syntax.Max:
		return s.Max(x.Term, args[1].Term)
	case syntax.Len:
		return x.Length
	case syntax.Perm:
		y := args[1]
		return s.And(s.Eq(x.Length, y.Length), s.Eq(s.Bag(x.Term, x.Length), s.Bag(y.Term, y.Length)))
	case syntax.Count:
		return s.Count(x.Term, x.Length, args[1].Term, args[2].Term, args[3].Term)
	}
	panic("vcgen: built-in function " + f)
}
