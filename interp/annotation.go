package interp

import (
	"fmt"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// annotation compiles e, and prices its own nodes in steps.
func (c *compiler) annotation(e syntax.Expr) (code, int64) {
	before := c.nodes
	term := c.term(e, nil)
	return term, 1 + (c.nodes-before)/2
}

// term compiles a part of an annotation or of a function's body. The code never fails:
// it yields the zero Value for unknown.
func (c *compiler) term(e syntax.Expr, s *scope) code {
	c.enter()
	defer c.leave()
	c.nodes++
	switch e := e.(type) {
	case *syntax.Number:
		return constant(BigInt(e.Value))
	case *syntax.Truth:
		return constant(Bool(e.Value))
	case *syntax.Name:
		return c.nameTerm(e.Var, s)
	case *syntax.Old:
		return c.term(e.X, s.inOld())
	case *syntax.Unary:
		if e.Op == syntax.Not {
			return negation(c.term(e.X, s))
		}
		return operatorTerm(e.Op, c.term(e.X, s), constant(Int(0)))
	case *syntax.Binary:
		return binaryTerm(e.Op, c.term(e.X, s), c.term(e.Y, s))
	case *syntax.Conditional:
		return conditionalTerm(c.term(e.Cond, s), c.term(e.Then, s), c.term(e.Else, s))
	case *syntax.Quantifier:
		return c.quantifier(e.Op, e.Bound, e.Body, s)
	case *syntax.Call:
		if e.Function != nil {
			return c.machine.function(e.Function).call(c.terms(e.Args, s))
		}
		return builtinTerm(e.Builtin, c.terms(e.Args, s))
	case *syntax.Index:
		return indexTerm(c.term(e.X, s), c.term(e.Index, s))
	case *syntax.Update:
		return updateTerm(c.term(e.X, s), c.term(e.Index, s), c.term(e.Value, s))
	case *syntax.ArrayLit:
		return arrayTerm(c.terms(e.Elems, s))
	}
	panic(fmt.Sprintf("interp: %T in an annotation", e))
}

func (c *compiler) terms(exprs []syntax.Expr, s *scope) []code {
	terms := make([]code, len(exprs))
	for i, e := range exprs {
		terms[i] = c.term(e, s)
	}
	return terms
}

func constant(v Value) code { return func(*run) Value { return v } }

func (c *compiler) nameTerm(v *syntax.Var, s *scope) code {
	var slot int
	switch link := s.lookup(v); {
	case link == nil:
		changes := v.Kind != syntax.Parameter && v.Kind != syntax.Bound
		slot = c.slot(place{v, s.isOld() && changes})
	case link.argument != nil:
		return c.term(link.argument, link.caller)
	default:
		slot = link.slot
	}
	return func(r *run) Value {
		if v := r.cells[slot]; v.Known() {
			return v
		}
		return r.unknown(ReasonUnassigned)
	}
}

func negation(x code) code {
	return func(r *run) Value {
		if v := x(r); v.Known() {
			return Bool(v.IsFalse())
		}
		return Value{}
	}
}

// junction is Kleene's "or" if decisive is true, and his "and" if it is false: one
// decisive operand settles it, even if the other is unknown.
func junction(decisive bool, x, y code) code {
	settled := Bool(decisive)
	return func(r *run) Value {
		a := x(r)
		if a == settled {
			return a
		}
		if b := y(r); a.Known() || b == settled {
			return b
		}
		return Value{}
	}
}

func binaryTerm(op syntax.Op, x, y code) code {
	switch op {
	case syntax.And, syntax.Or:
		return junction(op == syntax.Or, x, y)
	case syntax.Implies:
		return junction(true, negation(x), y)
	case syntax.Iff:
		op = syntax.Eq
	}
	if !op.IsComparison() {
		return operatorTerm(op, x, y)
	}
	order := integer.OrderOf(op)
	return func(r *run) Value {
		a := x(r)
		if !a.Known() {
			return a
		}
		switch b := y(r); {
		case !b.Known():
			return b
		case a.t == nil && a.n.IsSmall():
			return Bool(order.Admits(a.n.Cmp(b.n)))
		case !r.afford(bulk(a)):
			return Value{}
		case a.t == nil:
			return Bool(order.Admits(a.n.Cmp(b.n)))
		default:
			return Bool(a.Equal(b) == (op == syntax.Eq))
		}
	}
}

// bulk returns the steps that it takes to look at all of v.
func bulk(v Value) int64 {
	if v.t == nil {
		return int64(v.n.BitLen() / 256)
	}
	return int64(v.t.size()) * int64(1+3*bit(v.t.isMap)+v.t.widest/1024)
}

func operatorTerm(op syntax.Op, x, y code) code {
	grows := op == syntax.Pow || op == syntax.Factorial
	return func(r *run) Value {
		a := x(r)
		if !a.Known() {
			return a
		}
		b := y(r)
		if !b.Known() {
			return b
		}
		if (grows || !a.n.IsSmall() || !b.n.IsSmall()) && !r.afford(integer.Cost(op, a.n, b.n)) {
			return Value{}
		}
		if z, ok := integer.Apply(op, a.n, b.n); ok {
			return number(z)
		}
		return r.unknown(ReasonSize)
	}
}

func conditionalTerm(cond, then, otherwise code) code {
	return func(r *run) Value {
		switch v := cond(r); {
		case v.IsTrue():
			return then(r)
		case v.IsFalse():
			return otherwise(r)
		}
		return Value{}
	}
}

func builtinTerm(f syntax.Builtin, args []code) code {
	return func(r *run) Value {
		var values [4]Value
		for i, arg := range args {
			if values[i] = arg(r); !values[i].Known() {
				return Value{}
			}
		}
		if !r.afford(builtinCost(f, values[0])) {
			return Value{}
		}
		return ApplyBuiltin(f, values[:len(args)]...)
	}
}

func builtinCost(f syntax.Builtin, first Value) int64 {
	switch f {
	case syntax.Len:
		return 0
	case syntax.Perm:
		return 16 * bulk(first)
	}
	return 4 * bulk(first)
}

func indexTerm(x, index code) code {
	return func(r *run) Value {
		t := x(r)
		if !t.Known() {
			return t
		}
		i := index(r)
		if !i.Known() || !i.n.IsSmall() && !r.afford(keyCost(i.n)) {
			return Value{}
		}
		if n, ok := t.t.load(i.n); ok {
			return number(n)
		}
		return r.unknown(ReasonElement)
	}
}

// keyCost returns the steps that it takes to look up a key beyond 64 bits.
func keyCost(key integer.Int) int64 { return 16 + int64(key.BitLen()/8) }

func updateTerm(x, index, element code) code {
	return func(r *run) Value {
		t, i, e := x(r), index(r), element(r)
		if !t.Known() || !i.Known() || !e.Known() || !r.afford(8+2*bulk(t)+keyCost(i.n)) {
			return Value{}
		}
		updated, _ := t.With(i, e)
		return updated
	}
}

func arrayTerm(elements []code) code {
	return func(r *run) Value {
		t := &table{elements: make([]integer.Int, len(elements)), frozen: true}
		for i, element := range elements {
			v := element(r)
			if !v.Known() {
				return v
			}
			t.store(integer.Of(int64(i)), v.n)
		}
		return Value{t: t, kind: arrayKind}
	}
}
