package generate

import "github.com/hoare-imp/hoare/syntax"

// claim makes an assertion about the current point: one believed true, unless the
// generator slips.
func (g *generator) claim() term {
	return within(g, inAnnotation, func() term {
		known := g.visible(func(v variable) bool { return v.assigned && g.expressible(v.value) })
		if g.slips() {
			return g.doubtful(known)
		}
		return choose(g, []option[term]{
			{12, len(known) > 0, func() term { return g.fact(pick(g, known...)) }},
			{2, len(known) > 0, func() term { return g.binary(g.expr(syntax.Bool, 1), syntax.Implies, g.fact(pick(g, known...))) }},
			{3, true, g.law},
			{1, true, func() term { return g.quantifier(g.law, true) }},
		})
	})
}

// fact says what the value of variable i is, or something weaker.
func (g *generator) fact(i int) term {
	v := g.scope[i]
	name, value := term{text: v.name}, symbol(v.value)
	switch {
	case v.typ == syntax.Int && g.chance(30):
		return g.binary(name, pick(g, syntax.Le, syntax.Ge), value)
	case v.typ == syntax.Array && g.chance(30):
		return call("perm", name, value)
	case v.typ == syntax.Array && g.chance(25):
		return g.binary(call("len", name), syntax.Eq, call("len", value))
	}
	return g.binary(name, syntax.Eq, value)
}

// law makes an instance of something that always holds.
func (g *generator) law() term {
	x, y := g.expr(syntax.Int, 1), g.expr(syntax.Int, 0)
	division := func(quotient, remainder syntax.Op) func() term {
		return func() term {
			return g.binary(g.binary(g.binary(g.binary(x, quotient, y), syntax.Mul, y), syntax.Add, g.binary(x, remainder, y)), syntax.Eq, x)
		}
	}
	return choose(g, []option[term]{
		{2, true, func() term { return g.binary(call("abs", x), syntax.Ge, x) }},
		{2, true, func() term { return g.binary(call("min", x, y), syntax.Le, call("max", y, x)) }},
		{1, true, division(syntax.Quo, syntax.Rem)},
		{1, true, division(syntax.Div, syntax.Mod)},
		{2, true, func() term {
			p := g.expr(syntax.Bool, 1)
			return g.binary(p, syntax.Or, g.not(p))
		}},
		{2, g.has(syntax.Array), func() term {
			a := g.read(syntax.Array)
			return g.binary(call("count", a, number(0), call("len", a), x), syntax.Le, call("len", a))
		}},
	})
}

// doubtful makes an assertion that is false in some runs or in all.
func (g *generator) doubtful(known []int) term {
	if len(known) == 0 || g.chance(40) {
		return g.expr(syntax.Bool, 2)
	}
	v := g.scope[pick(g, known...)]
	name, value := term{text: v.name}, symbol(v.value)
	if v.typ != syntax.Int {
		return g.binary(name, syntax.Ne, value)
	}
	if g.chance(40) {
		return g.binary(name, syntax.Ne, number(g.between(-2, 3)))
	}
	return g.binary(name, pick(g, comparisons...), g.binary(value, syntax.Add, g.small(0)))
}
