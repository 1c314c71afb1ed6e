package generate

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/hoare-imp/hoare/syntax"
)

// longestValue bounds a symbolic value, which substitution would otherwise double at each step.
const longestValue = 160

// A term is an expression, in a form that can stand as any operand.
type term struct {
	text    string
	value   string // as for a variable
	grouped bool   // text is in parentheses that a whole expression doesn't need
}

// bare returns the text as a whole expression.
func (t term) bare() string {
	if t.grouped {
		return t.text[1 : len(t.text)-1]
	}
	return t.text
}

func constant(text string) term {
	if text[0] == '-' {
		return term{"(" + text + ")", "(" + text + ")", true}
	}
	return term{text: text, value: text}
}

func number(n int) term { return constant(strconv.Itoa(n)) }

// symbol returns a symbolic value as an expression for an annotation.
func symbol(value string) term { return term{text: value, value: value} }

// atom puts operands into a format that needs no parentheses around it.
func atom(format string, operands ...term) term {
	texts, values := make([]any, len(operands)), make([]any, len(operands))
	known := true
	for i, operand := range operands {
		texts[i], values[i] = operand.text, operand.value
		known = known && operand.value != ""
	}
	t := term{text: fmt.Sprintf(format, texts...)}
	if value := fmt.Sprintf(format, values...); known && len(value) <= longestValue {
		t.value = value
	}
	return t
}

// group is atom for the other formats.
func group(format string, operands ...term) term {
	t := atom("("+format+")", operands...)
	t.grouped = true
	return t
}

func conditional(condition, then, otherwise term) term {
	return group("if %s then %s else %s", condition, then, otherwise)
}

// list separates operands by commas, between two brackets.
func list(open, shut string, operands ...term) term {
	format := open
	for i := range operands {
		if i > 0 {
			format += ", "
		}
		format += "%s"
	}
	return atom(format+shut, operands...)
}

func call(name string, arguments ...term) term { return list(name+"(", ")", arguments...) }

// Ways to spell the operators other than the plain one.
var (
	symbolic = map[syntax.Op]string{
		syntax.And: `/\`, syntax.Or: `\/`, syntax.Not: "~", syntax.Implies: "->", syntax.Iff: "<->", syntax.Ne: "<>",
	}
	unicode = map[syntax.Op]string{
		syntax.And: "∧", syntax.Or: "∨", syntax.Not: "¬", syntax.Implies: "⇒", syntax.Iff: "⇔", syntax.Ne: "≠",
		syntax.Le: "≤", syntax.Ge: "≥", syntax.Mul: "×", syntax.Sub: "−", syntax.Forall: "∀", syntax.Exists: "∃",
	}
	cLike = map[syntax.Op]string{syntax.And: "&&", syntax.Or: "||", syntax.Not: "!", syntax.Eq: "=="}
)

// spell returns op as a piece of a format.
func (g *generator) spell(op syntax.Op) string {
	if op == syntax.Rem {
		return "%%"
	}
	return cmp.Or(g.spelling[op], string(op))
}

func (g *generator) binary(x term, op syntax.Op, y term) term {
	return group("%s "+g.spell(op)+" %s", x, y)
}

func (g *generator) not(x term) term { return group(g.spell(syntax.Not)+" %s", x) }

// inRange is "least <= x < limit".
func (g *generator) inRange(least, x, limit term) term {
	return group("%s "+g.spell(syntax.Le)+" %s < %s", least, x, limit)
}

// all is the conjunction of its arguments, as a whole expression.
func (g *generator) all(conjuncts ...term) string {
	text := conjuncts[0].bare()
	if len(conjuncts) > 1 {
		text = conjuncts[0].text
	}
	for _, c := range conjuncts[1:] {
		text += " " + g.spell(syntax.And) + " " + c.text
	}
	return text
}
