package generate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

type function struct {
	name      string
	params    scope
	result    syntax.Type
	recursive bool // on its first parameter
}

type procedure struct {
	name    string
	params  scope // the first is an integer, required to be at least 0
	results scope // with their final values, in terms of old(parameter)
}

// signature makes parameters, puts them alone in scope, and returns them as written.
func (g *generator) signature() (scope, string) {
	params := scope{{name: "n", typ: syntax.Int}}
	if g.chance(70) {
		params = append(params, variable{name: "u", typ: pick(g, syntax.Int, syntax.Int, syntax.Bool, syntax.Array)})
	}
	for i := range params {
		v := &params[i]
		v.assigned, v.frozen, v.value = true, true, "old("+v.name+")"
	}
	g.scope = slices.Clone(params)
	return params, typed(params)
}

func typed(variables scope) string {
	texts := make([]string, len(variables))
	for i, v := range variables {
		texts[i] = v.name + ": " + string(v.typ)
	}
	return "(" + strings.Join(texts, ", ") + ")"
}

// arguments makes the arguments of a call, given the first.
func (g *generator) arguments(first term, params scope, depth int) []term {
	arguments := []term{first}
	for _, p := range params[1:] {
		arguments = append(arguments, g.expr(p.typ, depth))
	}
	return arguments
}

// predecessor makes the first argument of a recursive call.
func (g *generator) predecessor() term {
	if g.Idioms && g.slips() && g.chance(30) {
		return g.mention(0)
	}
	return g.binary(g.mention(0), syntax.Sub, number(1))
}

// declareFunction makes a function.
func (g *generator) declareFunction(name string) string {
	params, text := g.signature()
	f := function{name, params, pick(g, syntax.Int, syntax.Int, syntax.Bool), g.chance(60)}
	products := g.products
	g.products = mostProducts
	body := within(g, inDefinition, func() term {
		base := g.expr(f.result, exprDepth)
		if !f.recursive {
			return base
		}
		op := pick(g, syntax.Add, syntax.Sub)
		if f.result == syntax.Bool {
			op = pick(g, syntax.And, syntax.Or, syntax.Iff)
		}
		step := g.binary(g.expr(f.result, 1), op, call(name, g.arguments(g.predecessor(), params, 1)...))
		return conditional(g.binary(g.mention(0), syntax.Le, number(0)), base, step)
	})
	if f.recursive && g.chance(50) {
		text += " decreases n"
	}
	g.products = products
	g.functions = append(g.functions, f)
	return "function " + name + text + " = " + body.bare()
}

func (g *generator) functionsOf(t syntax.Type) []function {
	return slices.DeleteFunc(slices.Clone(g.functions), func(f function) bool { return f.result != t })
}

func (g *generator) apply(f function, depth int) term {
	first := g.expr(syntax.Int, depth)
	if f.recursive {
		first = g.small(depth)
	}
	return call(f.name, g.arguments(first, f.params, depth)...)
}

// declareProcedure makes a procedure that calls only earlier ones.
func (g *generator) declareProcedure(name string) string {
	params, text := g.signature()
	g.scope = append(g.scope, variable{name: "r", typ: pick(g, syntax.Int, syntax.Int, syntax.Bool, syntax.Array)})
	if g.chance(40) {
		g.scope = append(g.scope, variable{name: "s", typ: syntax.Int})
	}
	end := len(g.scope)
	var body []string
	for i := len(params); i < end; i++ {
		body = append(body, g.assign(i))
	}
	g.scope = append(g.scope, variable{name: "y", typ: syntax.Int})
	g.loops++ // it may be called from one
	body = append(body, g.block(g.between(0, 3))...)
	g.loops--
	g.scope = g.scope[:end]
	results := slices.Clone(g.scope[len(params):])

	text = "procedure " + name + text + " returns " + typed(results) + "\n  requires n >= 0\n"
	for _, r := range results {
		if r.value != "" && !g.slips() {
			text += "  ensures " + g.binary(term{text: r.name}, syntax.Eq, symbol(r.value)).bare() + "\n"
		}
	}
	if g.chance(50) {
		text += "  ensures " + g.claim().bare() + "\n"
	}
	g.procedures = append(g.procedures, procedure{name, params, results})
	return text + "do" + g.body(body) + "od"
}

// declareRecursion makes procedures that call one another in a ring, and multiply by adding.
func (g *generator) declareRecursion(names ...string) string {
	params, text := g.signature()
	stride := number(g.between(-2, 3))
	result := variable{name: "r", typ: syntax.Int, value: g.binary(stride, syntax.Mul, g.mention(0)).value}
	declarations := make([]string, len(names))
	for i, name := range names {
		recursion := call(names[(i+1)%len(names)], g.arguments(g.predecessor(), params, 1)...)
		declarations[i] = fmt.Sprintf("procedure %s%s returns (r)\n  requires n >= 0\n  ensures r = %s * n\n%sdo%sod",
			name, text, stride.text, pick(g, "", "  decreases n\n", "  decreases n, 0\n"),
			g.body([]string{g.ifText("n "+string(g.perhaps(syntax.Le, syntax.Lt))+" 0", []string{"r := 0"},
				[]string{"r := " + recursion.text, "r := r " + string(g.perhaps(syntax.Add, syntax.Sub)) + " " + stride.text})}))
	}
	g.procedures = append(g.procedures, procedure{names[0], params, scope{result}})
	return strings.Join(declarations, "\n\n")
}

func (g *generator) declareLemma(name string) string {
	params, text := g.signature()
	text = "lemma " + name + text + "\n  requires n >= 0\n  ensures " + within(g, inDefinition, g.claim).bare()
	if g.chance(50) {
		hypothesis := call(name, within(g, inDefinition, func() []term { return g.arguments(g.predecessor(), params, 0) })...)
		text += "\n  decreases n\ndo" + g.body([]string{g.ifText("n > 0", []string{hypothesis.text}, nil)}) + "od"
	}
	g.procedures = append(g.procedures, procedure{name: name, params: params})
	return text
}

// callable returns the procedures and lemmas whose results have somewhere to go.
func (g *generator) callable() []procedure {
	return slices.DeleteFunc(slices.Clone(g.procedures), func(p procedure) bool {
		return slices.ContainsFunc(p.results, func(r variable) bool { return len(g.writable(r.typ)) < len(p.results) })
	})
}

func (g *generator) invoke(p procedure) string {
	where := inStatement
	if len(p.results) == 0 {
		where = inAnnotation
	}
	arguments := within(g, where, func() []term {
		first := g.small(1)
		if !g.slips() {
			first = call("abs", first)
		}
		return g.arguments(first, p.params, 1)
	})
	var substitution []string
	known := true
	for i, argument := range arguments {
		substitution = append(substitution, p.params[i].value, argument.value)
		known = known && argument.value != ""
	}
	var targets []string
	for _, r := range p.results {
		free := slices.DeleteFunc(g.writable(r.typ), func(i int) bool { return slices.Contains(targets, g.scope[i].name) })
		i, value := pick(g, free...), ""
		if known {
			value = atom("%s", symbol(strings.NewReplacer(substitution...).Replace(r.value))).value
		}
		g.set(i, value)
		targets = append(targets, g.scope[i].name)
	}
	if len(targets) == 0 {
		return call(p.name, arguments...).text
	}
	return strings.Join(targets, ", ") + " := " + call(p.name, arguments...).text
}
