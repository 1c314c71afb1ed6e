package generate

import (
	"strconv"
	"strings"

	"github.com/hoare-imp/hoare/syntax"
)

var integerNames = []string{"x", "y", "z", "i", "n"}

// file makes the whole program.
func (g *generator) file() (string, []Input) {
	declarations := g.declarations()
	precondition, inputs := g.globals()
	body := g.sequence(g.between((g.Size+1)/2, g.Size+g.Size/2))
	if g.is(syntax.L1) && g.chance(50) {
		body = append(body, g.expr(pick(g, syntax.Int, syntax.Bool), exprDepth).text)
	}
	if g.is(syntax.K) {
		// The contract stands above the declaration, and is written last.
		return "//@ requires " + precondition + "\n//@ ensures " + g.postcondition() +
			"\nint " + strings.Join(integerNames, ", ") + ";\n" + g.join(body) + "\n", inputs
	}
	return declarations + "{ " + precondition + " }\n" + g.join(body) + "\n{ " + g.postcondition() + " }\n", inputs
}

func (g *generator) postcondition() string {
	claims := make([]term, g.between(1, 3))
	for i := range claims {
		claims[i] = g.claim()
	}
	return g.all(claims...)
}

func (g *generator) declarations() string {
	var text strings.Builder
	add := func(possible bool, percent int, declare func(string) string, name string) {
		if possible && g.chance(percent) {
			text.WriteString(declare(name) + "\n\n")
		}
	}
	procedures := g.is(syntax.Imp) && !g.NoProcedures && g.chance(45)
	add(g.rich(), 35, g.declareFunction, "f")
	add(g.rich(), 15, g.declareFunction, "g")
	add(g.idioms() && !g.NoProcedures && !g.LoopFree, 20, g.declareDescent, "descend")
	add(g.idioms() && !g.NoProcedures && !g.LoopFree, 40, g.declareTheorem, "theorem")
	add(procedures, 35, g.declareLemma, "fact")
	add(procedures && !g.LoopFree, 40, func(name string) string {
		return g.declareRecursion([]string{name, "pong"}[:g.between(1, 2)]...)
	}, "ping")
	add(procedures, 70, g.declareProcedure, "work")
	add(procedures, 20, g.declareProcedure, "more")
	return text.String()
}

// globals puts the main program's variables in scope, and makes its precondition.
func (g *generator) globals() (string, []Input) {
	g.scope = nil
	var conjuncts []term
	var inputs []Input
	input := func(name string, t syntax.Type, condition term, values ...string) {
		g.scope = append(g.scope, variable{name: name, typ: t, assigned: true, value: "old(" + name + ")"})
		conjuncts = append(conjuncts, condition)
		inputs = append(inputs, Input{name, values})
	}

	free := g.between(1, 3)
	for i, name := range integerNames {
		switch {
		case i < free:
			condition, values := g.integerDomain(term{text: name}, 6-free)
			input(name, syntax.Int, condition, values...)
		case g.language.FixedStore:
			input(name, syntax.Int, g.binary(term{text: name}, syntax.Eq, number(1)), "1")
		case g.is(syntax.K):
			g.scope = append(g.scope, variable{name: name, typ: syntax.Int, assigned: true, value: "0"})
		default:
			g.scope = append(g.scope, variable{name: name, typ: syntax.Int})
		}
	}
	if g.rich() && g.chance(30) {
		input("p", syntax.Bool, g.binary(term{text: "p"}, syntax.Or, g.not(term{text: "p"})), "false", "true")
		g.scope = append(g.scope, variable{name: "q", typ: syntax.Bool})
	}
	if g.rich() && (g.chance(40) || g.idioms() && g.chance(30)) {
		condition, values := term{text: "len(a) >= 0"}, []string{"[]", "[2]", "[1,1]", "[3,-1,0]", "[0,1,2,1]"}
		if g.Bounded {
			condition.text = "len(a) <= 2 and (forall k. 0 <= k < len(a) ==> 0 <= a[k] <= 1)"
			values = []string{"[]", "[0]", "[1]", "[0,0]", "[0,1]", "[1,0]", "[1,1]"}
		}
		input("a", syntax.Array, condition, values...)
		g.scope = append(g.scope, variable{name: "b", typ: syntax.Array})
	}
	if g.rich() && !g.Bounded && g.chance(25) {
		input("m", syntax.Map, term{text: "m[0] >= 0"}, "{_:0}", "{0:2,1:-1,_:1}")
		g.scope = append(g.scope, variable{name: "h", typ: syntax.Map})
	}
	return g.all(conjuncts...), inputs
}

// integerDomain confines an input to n values or, unless Bounded is set, to more.
func (g *generator) integerDomain(name term, n int) (term, []string) {
	least := g.between(-2, 1)
	values := make([]string, n)
	for i := range values {
		values[i] = strconv.Itoa(least + i)
	}
	if g.Idioms && !g.Bounded && g.language.Bits > 0 && g.chance(70) {
		low, high := g.language.Range()
		return g.binary(name, syntax.Ne, number(least-1)), append(values, low.String(), high.String())
	}
	if g.Bounded || g.chance(30) {
		return g.inRange(number(least), name, number(least+n)), values
	}
	return pick(g, g.binary(name, syntax.Ge, number(least)), g.binary(name, syntax.Ne, number(least-1))), values
}
