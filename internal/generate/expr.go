package generate

import (
	"math/big"
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

// mostProducts keeps numbers to a few thousand digits.
const mostProducts = 4

var comparisons = []syntax.Op{syntax.Eq, syntax.Ne, syntax.Lt, syntax.Le, syntax.Gt, syntax.Ge}

// expr makes an expression of type t with at most depth operators above one another.
func (g *generator) expr(t syntax.Type, depth int) term {
	calls := g.functionsOf(t)
	return choose(g, []option[term]{
		{30, true, func() term { return g.plain(t, depth) }},
		{2, depth > 0 && !g.is(syntax.K), func() term { return g.ifExpr(t, depth-1) }},
		{5, depth > 0 && len(calls) > 0, func() term { return g.apply(pick(g, calls...), depth-1) }},
		{8, depth > 0 && g.is(syntax.L1) && g.place == inStatement && g.nesting < 3, func() term { return g.effect(t, depth-1) }},
	})
}

func (g *generator) plain(t syntax.Type, depth int) term {
	switch {
	case t == syntax.Int:
		return g.integer(depth)
	case t == syntax.Bool:
		return g.boolean(depth)
	case depth > 0 && g.mathematical() && g.chance(30):
		return atom("%s[%s := %s]", g.plain(t, depth-1), g.expr(syntax.Int, 0), g.expr(syntax.Int, depth-1))
	case t == syntax.Map || g.has(t) && g.chance(70):
		return g.read(t)
	}
	elements := make([]term, g.between(0, 3))
	for i := range elements {
		elements[i] = g.expr(syntax.Int, depth-1)
	}
	return list("[", "]", elements...)
}

func (g *generator) read(t syntax.Type) term { return g.mention(pick(g, g.readable(t)...)) }

func (g *generator) mention(i int) term {
	v := g.scope[i]
	if g.is(syntax.L1) && !g.mathematical() {
		return term{text: "!" + v.name, value: v.value}
	}
	return term{text: v.name, value: v.value}
}

// literal is mostly small, and sometimes at the edge of a machine integer.
func (g *generator) literal() term {
	if g.chance(96) || g.careful && g.language.Bits > 0 {
		return number(g.between(-3, 5))
	}
	bits := g.language.Bits
	if bits == 0 {
		bits = pick(g, 32, 64, 65)
	}
	least, greatest := syntax.Language{Bits: bits}.Range()
	n := pick(g, least, greatest)
	return constant(n.Add(n, big.NewInt(int64(pick(g, -1, 0, 0, 0, 1)))).String())
}

func (g *generator) integer(depth int) term {
	operand := func() term { return g.expr(syntax.Int, depth-1) }
	small := func() term { return g.small(depth - 1) }
	deep := depth > 0
	return choose(g, []option[term]{
		{6, true, g.literal},
		{14, g.has(syntax.Int), func() term { return g.read(syntax.Int) }},
		{16, deep, func() term { return g.operation(operand, pick(g, syntax.Add, syntax.Sub), operand) }},
		{4, deep, func() term { return g.operation(operand, syntax.Mul, small) }},
		{3, deep && g.loops == 0 && g.products < mostProducts, func() term {
			g.products++
			return g.operation(operand, syntax.Mul, operand)
		}},
		{6, deep, func() term {
			op := pick(g, syntax.Quo, syntax.Rem, syntax.Div, syntax.Mod)
			return g.operation(operand, op, func() term { return g.divisor(depth - 1) })
		}},
		{1, deep, func() term { return g.operation(small, syntax.Pow, small) }},
		{1, deep, func() term { return group("(%s)!", small()) }},
		{2, deep, func() term { return group("-%s", operand()) }},
		{4, deep && g.Idioms && g.language.Bits > 0, func() term { return group(pick(g, "-%s", "abs(%s)", "%s / -1"), operand()) }},
		{1, deep, func() term { return call("abs", operand()) }},
		{2, deep, func() term { return call(pick(g, "min", "max"), g.pure(operand), g.pure(operand)) }},
		{1, deep && g.Idioms, func() term { return call(pick(g, "min", "max"), operand(), operand()) }},
		{2, g.has(syntax.Array), func() term { return call("len", g.read(syntax.Array)) }},
		{6, deep && g.has(syntax.Array), func() term { return g.element(g.plain(syntax.Array, depth-1), operand()) }},
		{6, deep && g.has(syntax.Map), func() term { return atom("%s[%s]", g.plain(syntax.Map, depth-1), operand()) }},
		{2, deep && g.has(syntax.Array), func() term {
			return call("count", g.expr(syntax.Array, depth-1), small(), small(), operand())
		}},
	})
}

func (g *generator) pure(build func() term) term { return within(g, inOperand, build) }

// operation makes the operands in the order in which they will be evaluated.
func (g *generator) operation(left func() term, op syntax.Op, right func() term) term {
	if g.language.Order == syntax.RightToLeft {
		y := right()
		return g.binary(left(), op, y)
	}
	x := left()
	return g.binary(x, op, right())
}

// small makes an integer between -3 and 3.
func (g *generator) small(depth int) term {
	if g.chance(50) {
		return number(g.between(-2, 3))
	}
	return g.binary(g.expr(syntax.Int, depth), pick(g, syntax.Rem, syntax.Mod), number(g.between(3, 4)))
}

func (g *generator) divisor(depth int) term {
	switch {
	case g.slips() || g.mathematical():
		return g.expr(syntax.Int, depth)
	case g.chance(70):
		return number(pick(g, -3, -2, -1, 2, 3, 4))
	}
	return g.binary(call("abs", g.expr(syntax.Int, depth)), syntax.Add, number(1))
}

func (g *generator) element(array, index term) term {
	read := atom("%s[%s]", array, index)
	if g.slips() {
		return read
	}
	return conditional(g.inRange(number(0), index, call("len", array)), read, g.literal())
}

func (g *generator) boolean(depth int) term {
	integer := func() term { return g.expr(syntax.Int, depth-1) }
	operand := func() term { return g.expr(syntax.Bool, depth-1) }
	equality := pick(g, syntax.Eq, syntax.Ne)
	deep := depth > 0
	return choose(g, []option[term]{
		{1, true, func() term { return constant(pick(g, "true", "false")) }},
		{8, g.has(syntax.Bool), func() term { return g.read(syntax.Bool) }},
		{20, true, func() term { return g.operation(integer, pick(g, comparisons...), integer) }},
		{2, true, func() term { return g.inRange(g.pure(integer), g.pure(integer), g.pure(integer)) }},
		{3, deep, func() term { return g.not(operand()) }},
		{8, deep, func() term { return g.shortCircuit(depth - 1) }},
		{2, deep, func() term { return g.operation(operand, pick(g, syntax.Iff, equality), operand) }},
		{2, g.has(syntax.Array), func() term { return g.binary(g.read(syntax.Array), equality, g.expr(syntax.Array, depth-1)) }},
		{2, g.has(syntax.Array), func() term { return call("perm", g.read(syntax.Array), g.expr(syntax.Array, depth-1)) }},
		{1, g.has(syntax.Map), func() term { return g.binary(g.read(syntax.Map), equality, g.expr(syntax.Map, depth)) }},
		{6, deep && g.mathematical(), func() term { return g.quantifier(operand, false) }},
	})
}

func (g *generator) shortCircuit(depth int) term {
	op := pick(g, syntax.And, syntax.Or, syntax.Implies)
	x := g.expr(syntax.Bool, depth)
	goesOn := x
	if op == syntax.Or {
		goesOn = g.not(x)
	}
	var y term
	g.branch(goesOn, func() { y = g.expr(syntax.Bool, depth) }, func() {})
	return g.binary(x, op, y)
}

func (g *generator) ifExpr(t syntax.Type, depth int) term {
	var then, otherwise term
	condition := g.expr(syntax.Bool, depth)
	g.branch(condition, func() { then = g.expr(t, depth) }, func() { otherwise = g.expr(t, depth) })
	return conditional(condition, then, otherwise)
}

// quantifier binds a variable over a small range. It may hide a variable of the program.
func (g *generator) quantifier(body func() term, universal bool) term {
	name := pick(g, "k", "k", "j", "x")
	limit := number(g.between(0, 3))
	if g.has(syntax.Array) && g.chance(50) {
		limit = call("len", g.read(syntax.Array))
	}
	g.scope = append(g.scope, variable{name: name, typ: syntax.Int, local: true, assigned: true})
	defer func() { g.scope = g.scope[:len(g.scope)-1] }()
	op, connective := syntax.Forall, syntax.Implies
	if !universal && g.chance(50) {
		op, connective = syntax.Exists, syntax.And
	}
	bounds := g.inRange(number(g.between(-1, 0)), term{text: name}, limit)
	if g.unbounded && g.chance(75) {
		bounds = g.binary(g.around(term{text: name}), pick(g, comparisons...), g.expr(syntax.Int, 1))
	}
	return group(g.spell(op)+" "+name+". %s "+g.spell(connective)+" %s", bounds, body())
}

// effect makes an l1 operand that changes the store.
func (g *generator) effect(t syntax.Type, depth int) term {
	targets := g.writable(syntax.Int)
	if t == syntax.Int && g.language.AssignResult == syntax.AssignValue && len(targets) > 0 && g.chance(50) {
		i, value := pick(g, targets...), g.expr(t, depth)
		g.set(i, value.value)
		return term{text: "(" + g.scope[i].name + " := " + value.bare() + ")", value: value.value}
	}
	before := g.sequence(1)
	value := g.expr(t, depth)
	return term{text: "(" + g.join(slices.Concat(before, []string{value.text})) + ")", value: value.value}
}
