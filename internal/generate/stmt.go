package generate

import (
	"slices"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

// exprDepth is the depth of the expressions in statements.
const exprDepth = 2

// sequence makes about n statements. The variables that it declares stay in scope.
func (g *generator) sequence(n int) []string {
	g.nesting++
	defer func() { g.nesting-- }()
	var stmts []string
	for n > 0 {
		size := 1
		if g.nesting < 4 && g.chance(35) {
			size = g.between(1, min(n, 5))
		}
		stmts = append(stmts, g.stmt(size)...)
		n -= size
	}
	return stmts
}

// block makes a sequence with a scope of its own, as statements that can be followed by others.
func (g *generator) block(n int) []string {
	outer := len(g.scope)
	stmts := g.sequence(n)
	if len(g.scope) == outer {
		return stmts
	}
	g.scope = g.scope[:outer]
	return []string{"(\n" + indent(g.join(stmts)) + "\n)"}
}

func (g *generator) join(stmts []string) string {
	if g.is(syntax.K) {
		return strings.Join(stmts, "\n")
	}
	return strings.Join(stmts, ";\n")
}

func indent(text string) string { return "  " + strings.ReplaceAll(text, "\n", "\n  ") }

// body lays out a branch or the body of a loop, from after the keyword that opens it up
// to the keyword that follows it.
func (g *generator) body(stmts []string) string {
	switch {
	case g.is(syntax.Imp):
		return "\n" + indent(g.join(stmts)) + "\n"
	case g.is(syntax.K):
		return " {\n" + indent(g.join(stmts)) + "\n}"
	case g.language.AssignResult == syntax.AssignValue:
		stmts = append(stmts, "skip") // so that both branches have one type
	}
	return " (\n" + indent(g.join(stmts)) + "\n)"
}

func (g *generator) stmt(size int) []string {
	one := func(build func() string) func() []string { return func() []string { return []string{build()} } }
	targets, integers := g.writable(""), g.writable(syntax.Int)
	stores := slices.DeleteFunc(slices.Concat(g.readable(syntax.Array), g.readable(syntax.Map)), func(i int) bool { return g.scope[i].frozen })
	callees := g.callable()
	loops := !g.LoopFree && g.loops < 2 && g.nesting < 4 && g.place == inStatement
	return choose(g, []option[[]string]{
		{1, true, one(g.skip)},
		{24, len(targets) > 0, one(func() string { return g.assign(pick(g, targets...)) })},
		{8, len(stores) > 0, one(func() string { return g.store(pick(g, stores...)) })},
		{4, g.rich() && len(targets) > 1, one(func() string { return g.parallel(targets, stores) })},
		{5, g.rich(), g.declare},
		{2, g.rich() && !g.Deterministic && len(targets) > 0, func() []string { return g.havoc(pick(g, targets...)) }},
		{8, len(callees) > 0, one(func() string { return g.invoke(pick(g, callees...)) })},
		{3, true, one(g.assertion)},
		{1, !g.is(syntax.K), one(g.assumption)},
		{5 + 20*(size-1), g.nesting < 4, one(func() string { return g.ifStmt(size) })},
		{3 + 20*(size-1), loops && len(integers) > 0, func() []string { return g.countingLoop(pick(g, integers...), size) }},
		{6 + 8*(size-1), loops && g.idioms(), g.idiom},
		{12, g.theorem != "", g.useTheorem},
		{1 + 3*(size-1), loops && (!g.careful || g.mayChoose()), one(func() string { return g.wildLoop(size) })},
	})
}

func (g *generator) mayChoose() bool { return g.rich() && !g.Deterministic }

func (g *generator) skip() string {
	if g.is(syntax.K) {
		return "{}"
	}
	return "skip"
}

func (g *generator) assign(i int) string { return g.assignment(i, g.expr(g.scope[i].typ, exprDepth)) }

func (g *generator) assignment(i int, value term) string {
	g.set(i, value.value)
	if g.is(syntax.K) {
		return g.scope[i].name + " = " + value.bare() + ";"
	}
	return g.scope[i].name + " := " + value.bare()
}

// store assigns to an element.
func (g *generator) store(i int) string {
	whole, index, value := g.mention(i), g.expr(syntax.Int, 1), g.expr(syntax.Int, exprDepth)
	g.scope[i].value = atom("%s[%s := %s]", whole, index, value).value
	stmt := whole.text + "[" + index.bare() + "] := " + value.bare()
	if g.scope[i].typ == syntax.Map || g.slips() {
		return stmt
	}
	return g.ifText(g.inRange(number(0), index, call("len", whole)).bare(), []string{stmt}, nil)
}

// parallel assigns to two variables, or to two elements that may be the same.
func (g *generator) parallel(targets, stores []int) string {
	if len(stores) > 0 && g.chance(50) {
		i := pick(g, stores...)
		if g.scope[i].typ == syntax.Map || !g.careful {
			whole, j, k := g.mention(i), g.small(0), g.small(0)
			x, y := g.expr(syntax.Int, 1), g.expr(syntax.Int, 1)
			g.scope[i].value = atom("%s[%s := %s][%s := %s]", whole, j, x, k, y).value
			return atom("%[1]s[%s], %[1]s[%[3]s] := %s, %s", whole, j, k, x, y).text
		}
	}
	order := g.random.Perm(len(targets))
	i, j := targets[order[0]], targets[order[1]]
	x, y := g.expr(g.scope[i].typ, 1), g.expr(g.scope[j].typ, 1)
	g.set(i, x.value)
	g.set(j, y.value)
	return g.scope[i].name + ", " + g.scope[j].name + " := " + x.text + ", " + y.text
}

// declare makes a var, often with the name of another variable, and a statement in its scope.
func (g *generator) declare() []string {
	v := variable{name: pick(g, "t", "t'", "x", "y"), typ: syntax.Int, local: true}
	if g.chance(20) {
		v.typ = pick(g, syntax.Bool, syntax.Array)
		v.name = pick(g, "t", "w")
	}
	if g.language.Uninit == syntax.UninitZero && v.typ == syntax.Int {
		v.value = "0"
	}
	g.scope = append(g.scope, v)
	if v.typ != syntax.Int || g.chance(50) {
		return []string{"var " + v.name, g.assign(len(g.scope) - 1)}
	}
	return append([]string{"var " + v.name}, g.stmt(1)...)
}

func (g *generator) havoc(i int) []string {
	g.set(i, "")
	stmts := []string{"havoc " + g.scope[i].name}
	if g.scope[i].typ == syntax.Int && g.chance(30) {
		stmts = append(stmts, "assume "+g.binary(g.mention(i), syntax.Ge, number(-2)).bare())
	}
	return stmts
}

func (g *generator) assertion() string {
	switch claim := g.claim().bare(); {
	case g.is(syntax.K):
		return "//@ assert " + claim
	case g.NoSteps || g.chance(50):
		return "assert " + claim
	default:
		return "{ " + claim + " }"
	}
}

func (g *generator) assumption() string {
	return "assume " + within(g, inAnnotation, func() string {
		return g.binary(g.expr(syntax.Bool, 1), syntax.Or, g.expr(syntax.Bool, 0)).bare()
	})
}

// guard returns a guard's text, and the condition that it stands for.
func (g *generator) guard() (string, term) {
	switch {
	case g.mayChoose() && g.chance(10):
		return "*", term{}
	case g.rich() && g.chance(10):
		n := g.expr(syntax.Int, 1)
		return n.bare(), g.binary(n, syntax.Ne, number(0))
	}
	condition := g.expr(syntax.Bool, exprDepth)
	return condition.bare(), condition
}

func (g *generator) ifStmt(size int) string {
	guard, condition := g.guard()
	var then, otherwise []string
	g.branch(condition, func() { then = g.block((size + 1) / 2) }, func() { otherwise = g.block(size / 2) })
	return g.ifText(guard, then, otherwise)
}

func (g *generator) ifText(guard string, then, otherwise []string) string {
	if len(otherwise) == 0 && !g.is(syntax.Imp) {
		otherwise = []string{g.skip()}
	}
	switch {
	case g.is(syntax.K):
		return "if (" + guard + ")" + g.body(then) + " else" + g.body(otherwise)
	case !g.is(syntax.Imp):
		return "if " + guard + " then" + g.body(then) + " else" + g.body(otherwise)
	case len(otherwise) == 0:
		return "if " + guard + " then" + g.body(then) + "fi"
	case len(otherwise) == 1 && strings.HasPrefix(otherwise[0], "if ") && g.chance(50):
		return "if " + guard + " then" + g.body(then) + "el" + otherwise[0]
	}
	return "if " + guard + " then" + g.body(then) + "else" + g.body(otherwise) + "fi"
}
