package generate

import (
	"math/rand/v2"

	"github.com/hoare-imp/hoare/syntax"
)

// Formula returns a quantified formula over the inputs of a program that has only
// functions. Its quantifiers may nest, and may range over infinitely many integers.
func Formula(seed uint64) (context Program, formula string) {
	g := &generator{random: rand.New(rand.NewPCG(seed, 0)), language: syntax.Language{Dialect: syntax.Imp}, unbounded: true}
	context = Program{Seed: seed, Language: g.language}
	if g.chance(25) {
		context.Source = g.declareFunction("f") + "\n"
	}
	_, context.Inputs = g.globals()
	g.place = inDefinition
	var body func() term
	body = func() term {
		bound := g.mention(len(g.scope) - 1)
		about := func() term { return g.binary(g.around(bound), pick(g, comparisons...), g.expr(syntax.Int, 1)) }
		return choose(g, []option[term]{
			{3, true, about},
			{3, true, func() term { return g.binary(about(), pick(g, syntax.And, syntax.Or, syntax.Iff), about()) }},
			{2, true, func() term { return g.expr(syntax.Bool, 2) }},
			{2, len(g.scope) < 12, func() term { return g.quantifier(body, false) }},
		})
	}
	return context, g.quantifier(body, false).bare()
}

// around makes an integer expression in which x stands.
func (g *generator) around(x term) term {
	other := func() term { return g.expr(syntax.Int, 0) }
	op := pick(g, syntax.Add, syntax.Sub, syntax.Mul, syntax.Quo, syntax.Rem, syntax.Div, syntax.Mod)
	return choose(g, []option[term]{
		{8, true, func() term { return x }},
		{4, true, func() term { return g.binary(g.around(x), op, other()) }},
		{2, true, func() term { return g.binary(other(), op, g.around(x)) }},
		{1, true, func() term { return g.binary(x, op, x) }},
		{1, true, func() term { return g.binary(x, syntax.Pow, number(g.between(-1, 3))) }},
		{1, true, func() term { return call("abs", g.around(x)) }},
		{1, true, func() term { return call(pick(g, "min", "max"), g.around(x), other()) }},
		{1, true, func() term { return conditional(g.binary(x, pick(g, comparisons...), other()), g.around(x), other()) }},
		{2, g.has(syntax.Map), func() term { return atom("%s[%s]", g.read(syntax.Map), g.around(x)) }},
		{1, g.has(syntax.Array), func() term { return atom("%s[%s]", g.read(syntax.Array), g.around(x)) }},
	})
}
