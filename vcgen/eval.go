package vcgen

import (
	"math/big"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// guard evaluates the guard of a conditional or a loop.
func (w *walker) guard(e syntax.Expr) *smt.Term {
	c := w.eval(e).Term
	if c.Sort() == smt.Int {
		return w.Not(w.Eq(c, w.Int(0)))
	}
	return c
}

// eval walks an expression of a statement in the order of a run, requires that no part of
// it fails, and returns its value.
func (w *walker) eval(e syntax.Expr) Value {
	w.poll()
	switch e := e.(type) {
	case *syntax.Number:
		return w.fit(e, w.Number(e.Value))
	case *syntax.Name:
		return w.read(e)
	case *syntax.Unary:
		return w.fit(e, w.here().unary(e.Op, w.eval(e.X).Term))
	case *syntax.Binary:
		return w.evalBinary(e)
	case *syntax.Conditional:
		return w.branch(w.eval(e.Cond).Term,
			func() Value { return w.eval(e.Then) },
			func() Value { return w.eval(e.Else) })
	case *syntax.Call:
		result := w.here().call(e, w.evalAll(e.Args))
		if e.Function != nil && e.Function.Result == syntax.Int || e.Builtin == syntax.Abs {
			return w.fit(e, result.Term)
		}
		return result
	case *syntax.Index:
		a, i := w.eval(e.X), w.eval(e.Index).Term
		w.requireInRange(e, a, i)
		element := Value{Term: w.Select(a.Term, i)}
		w.assumeTyped(element)
		return element
	case *syntax.ArrayLit:
		return w.literal(parts(w.evalAll(e.Elems)...))
	case *syntax.Star:
		return w.chosen(w.unknown("choice", syntax.Bool))
	case *syntax.Effect:
		if value := w.sequence(e.Body); e.Type != syntax.Unit {
			return value
		}
		return Value{}
	}
	return w.here().value(e)
}

func (w *walker) evalAll(exprs []syntax.Expr) []Value {
	values := make([]Value, len(exprs))
	for i, e := range exprs {
		values[i] = w.eval(e)
	}
	return values
}

func (w *walker) evalBinary(e *syntax.Binary) Value {
	if shortCircuits(e.Op) {
		x := w.eval(e.X)
		var y Value
		w.branch(w.needsRight(e.Op, x.Term),
			func() Value { y = w.eval(e.Y); return Value{} },
			func() Value { return Value{} })
		if y.Term == nil { // x is a constant that decides, and an unrolling has skipped y
			y = x
		}
		return Value{Term: w.here().binary(e.Op, x, y)}
	}
	var x, y Value
	if w.lang.Order == syntax.RightToLeft {
		y, x = w.eval(e.Y), w.eval(e.X)
	} else {
		x, y = w.eval(e.X), w.eval(e.Y)
	}
	if e.Op.IsDivision() {
		w.require(syntax.Site{Claim: syntax.ClaimDivision, At: e}, w.Not(w.Eq(y.Term, w.Int(0))))
	}
	result := w.here().binary(e.Op, x, y)
	if e.Op == syntax.Rem || e.Op == syntax.Mod {
		return Value{Term: result} // smaller than the divisor, which fits
	}
	return w.fit(e, result)
}

func (w *walker) read(name *syntax.Name) Value {
	value := w.get(name.Var)
	if value.assigned != nil {
		w.require(syntax.Site{Claim: syntax.ClaimUninitialised, At: name}, value.assigned)
		value.assigned = nil
	}
	return value
}

func (w *walker) requireInRange(at syntax.Expr, a Value, i *smt.Term) {
	if a.Length != nil {
		w.require(syntax.Site{Claim: syntax.ClaimIndex, At: at}, w.inRange(a, i))
	}
}

// bounded reports whether integers are machine integers here. In a lemma they never are,
// since its arguments are annotations.
func (w *walker) bounded() bool { return w.lang.Bits > 0 && !w.proc.Lemma }

func (w *walker) fits(x *smt.Term) *smt.Term {
	least, greatest := w.lang.Range()
	return w.And(w.Le(w.Number(least), x), w.Le(x, w.Number(greatest)))
}

// fit treats the overflow of x, the mathematical value of e.
func (w *walker) fit(e syntax.Expr, x *smt.Term) Value {
	if !w.bounded() || x.Sort() != smt.Int || w.fits(x).Op() == smt.OpTrue {
		return Value{Term: x}
	}
	if w.lang.Overflow != syntax.OverflowWrap {
		w.require(syntax.Site{Claim: syntax.ClaimOverflow, At: e}, w.fits(x))
		return Value{Term: x}
	}
	least, _ := w.lang.Range()
	lo, modulus := w.Number(least), w.Number(new(big.Int).Lsh(big.NewInt(1), uint(w.lang.Bits)))
	return Value{Term: w.Ite(w.fits(x), x, w.Add(w.Mod(w.Sub(x, lo), modulus), lo))}
}

// assumeTyped assumes what holds of every value that a variable can have.
func (w *walker) assumeTyped(v Value) {
	if v.Length != nil {
		w.assume(w.Le(w.Int(0), v.Length))
	}
	if !w.bounded() {
		return
	}
	for _, part := range parts(v) {
		switch {
		case part.Sort() == smt.Int:
			w.assume(w.fits(part))
		case part.Sort() == smt.Array && w.unrolling == nil:
			i := w.variable("i", syntax.Int).Term
			w.assume(w.Forall([]*smt.Term{i}, w.Implies(w.inRange(v, i), w.fits(w.Select(part, i)))))
		}
	}
}
