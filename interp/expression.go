package interp

import (
	"errors"
	"fmt"
	"math"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// value compiles an expression of a statement, to code whose result may be kept.
func (c *compiler) value(e syntax.Expr) code {
	switch syntax.TypeOf(e) {
	case syntax.Int:
		x := c.integer(e)
		return func(r *run) Value { return number(x(r)) }
	case syntax.Bool:
		x := c.boolean(e)
		return func(r *run) Value { return Bool(x(r)) }
	}
	x := c.general(e)
	return func(r *run) Value { return x(r).freeze() }
}

// borrowed is like value, for a result that is dropped before the next statement. Only in
// l1 can an array change while it is borrowed.
func (c *compiler) borrowed(e syntax.Expr, meanwhile ...syntax.Expr) code {
	if t := syntax.TypeOf(e); t != syntax.Array && t != syntax.Map || c.hasEffect(meanwhile) {
		return c.value(e)
	}
	return c.general(e)
}

func (c *compiler) hasEffect(exprs []syntax.Expr) (found bool) {
	if c.language.Dialect != syntax.L1 {
		return false
	}
	for _, e := range exprs {
		syntax.Inspect(e, func(n syntax.Node) bool {
			_, effect := n.(*syntax.Effect)
			found = found || effect
			return !found
		})
	}
	return found
}

func (c *compiler) arguments(args []syntax.Expr) []code {
	codes := make([]code, len(args))
	for i, arg := range args {
		codes[i] = c.borrowed(arg, args[i+1:]...)
	}
	return codes
}

// general compiles the kinds of expression that come in every type.
func (c *compiler) general(e syntax.Expr) code {
	c.enter()
	defer c.leave()
	switch e := e.(type) {
	case *syntax.Name:
		slot := c.slot(place{v: e.Var})
		return func(r *run) Value { return *r.read(slot, e) }
	case *syntax.Conditional:
		cond, then, otherwise := c.boolean(e.Cond), c.borrowed(e.Then), c.borrowed(e.Else)
		return func(r *run) Value {
			if cond(r) {
				return then(r)
			}
			return otherwise(r)
		}
	case *syntax.Call:
		return c.fitted(e, c.call(e))
	case *syntax.ArrayLit:
		return arrayTerm(c.arguments(e.Elems))
	case *syntax.Effect:
		body := c.sequence(e.Body)
		return func(r *run) Value {
			body(r)
			return r.valueAs(e.Type)
		}
	}
	panic(fmt.Sprintf("interp: %T in a statement", e))
}

// read returns the cell of a variable that must have a value.
func (r *run) read(slot int, name *syntax.Name) *Value {
	cell := &r.cells[slot]
	if !cell.Known() {
		r.unassigned(name)
	}
	return cell
}

func (r *run) unassigned(name *syntax.Name) {
	if name.Var.Kind == syntax.Global {
		r.end(Stuck, name, fmt.Sprintf("the location %s is not in the store", name.Var.Name))
	}
	r.fail(r.failure(syntax.ClaimUninitialised, name))
}

// mayBeUnassigned reports whether a read of v needs a test.
func (c *compiler) mayBeUnassigned(v *syntax.Var) bool {
	return c.language.Dialect == syntax.L1 || c.language.Uninit == syntax.UninitCrash && v.Kind != syntax.Parameter
}

func (c *compiler) call(e *syntax.Call) code {
	args := c.arguments(e.Args)
	if e.Function == nil {
		return func(r *run) Value {
			var values [4]Value
			for i, arg := range args {
				values[i] = arg(r)
			}
			r.spend(builtinCost(e.Builtin, values[0]))
			return ApplyBuiltin(e.Builtin, values[:len(args)]...)
		}
	}
	f := c.machine.function(e.Function)
	return func(r *run) Value {
		cells := f.frame(r)
		for i, arg := range args {
			cells[i] = arg(r)
		}
		r.allowance = math.MaxInt64
		v := f.apply(r, cells)
		r.top -= len(cells)
		if !v.Known() {
			ending := Undetermined
			if r.why == ReasonDepth || r.why == ReasonSize {
				ending = OverLimit
			}
			r.end(ending, e, fmt.Sprintf("this call of %s cannot be evaluated, because %s", e.Name, r.why))
		}
		return v
	}
}

// fitted subjects a literal or a function's result to the range of the integers.
func (c *compiler) fitted(e syntax.Expr, x code) code {
	width := c.machine.width
	if width == nil {
		return x
	}
	return func(r *run) Value {
		exact := x(r)
		v, err := fit(width, exact)
		if err != nil {
			r.fail(r.failure(syntax.ClaimOverflow, e, exact))
		}
		return v
	}
}

// integer compiles an expression of type int.
func (c *compiler) integer(e syntax.Expr) intCode {
	c.enter()
	defer c.leave()
	var x code
	switch e := e.(type) {
	case *syntax.Number:
		if n := integer.FromBig(e.Value); c.machine.width.Contains(n) {
			return func(*run) integer.Int { return n }
		}
		x = c.fitted(e, constant(BigInt(e.Value)))
	case *syntax.Name:
		slot := c.slot(place{v: e.Var})
		return func(r *run) integer.Int { return r.read(slot, e).n }
	case *syntax.Unary:
		operand := c.integer(e.X)
		return func(r *run) integer.Int { return r.operate(e, e.Op, operand(r), integer.Int{}) }
	case *syntax.Binary:
		return c.arithmetic(e)
	case *syntax.Index:
		return c.element(e)
	default:
		x = c.general(e)
	}
	return func(r *run) integer.Int { return x(r).n }
}

func (c *compiler) element(e *syntax.Index) intCode {
	x, index := c.borrowed(e.X, e.Index), c.operand(e.Index)
	return func(r *run) integer.Int {
		t := x(r)
		i := index.get(r)
		if !i.IsSmall() {
			r.spend(keyCost(i))
		}
		n, ok := t.t.load(i)
		if !ok {
			r.fail(r.failure(syntax.ClaimIndex, e, t, number(i)))
		}
		return n
	}
}

// operate is the whole meaning of an arithmetic operator in a statement.
func (r *run) operate(at syntax.Expr, op syntax.Op, x, y integer.Int) integer.Int {
	cost := integer.Cost(op, x, y)
	if r.machine.width != nil { // a result that overflows by far is not computed
		cost = min(cost, int64(r.machine.program.Language.Bits))
	}
	r.spend(cost)
	z, err := arithmetic(r.machine.width, op, x, y)
	switch {
	case err == nil:
	case errors.Is(err, ErrDivision):
		r.fail(r.failure(syntax.ClaimDivision, at, number(x), number(y)))
	case errors.Is(err, ErrOverflow) && z.Known():
		r.fail(r.failure(syntax.ClaimOverflow, at, z))
	case errors.Is(err, ErrOverflow):
		r.fail(r.failure(syntax.ClaimOverflow, at))
	default:
		r.end(OverLimit, at, err.Error())
	}
	return z.n
}

// boolean compiles a guard, or an expression of type bool.
func (c *compiler) boolean(e syntax.Expr) boolCode {
	c.enter()
	defer c.leave()
	if syntax.TypeOf(e) == syntax.Int {
		x := c.integer(e)
		return func(r *run) bool { return !x(r).IsZero() }
	}
	switch e := e.(type) {
	case *syntax.Truth:
		return func(*run) bool { return e.Value }
	case *syntax.Star:
		return func(r *run) bool { return r.choose(e, nil).IsTrue() }
	case *syntax.Unary:
		x := c.boolean(e.X)
		return func(r *run) bool { return !x(r) }
	case *syntax.Binary:
		return c.relation(e)
	}
	x := c.general(e)
	return func(r *run) bool { return x(r).IsTrue() }
}

func (c *compiler) relation(e *syntax.Binary) boolCode {
	if syntax.TypeOf(e.X) == syntax.Int {
		return c.comparison(e)
	}
	if e.Op == syntax.Eq || e.Op == syntax.Ne || e.Op == syntax.Iff {
		first, second := e.X, e.Y
		if c.language.Order == syntax.RightToLeft {
			first, second = second, first
		}
		x, y, equal := c.borrowed(first, second), c.borrowed(second), e.Op != syntax.Ne
		return func(r *run) bool {
			a := x(r)
			r.spend(bulk(a))
			return a.Equal(y(r)) == equal
		}
	}
	x, y := c.boolean(e.X), c.boolean(e.Y)
	switch e.Op {
	case syntax.And:
		return func(r *run) bool { return x(r) && y(r) }
	case syntax.Or:
		return func(r *run) bool { return x(r) || y(r) }
	}
	return func(r *run) bool { return !x(r) || y(r) }
}
