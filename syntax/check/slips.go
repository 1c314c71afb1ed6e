package check

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/hoare-imp/hoare/syntax"
)

// maxCompared bounds the variables whose spellings are compared pairwise. A program with
// more was not typed in.
const maxCompared = 500

// findSlips warns about what is legal but probably not meant.
func (c *checker) findSlips() {
	main := c.program.Main
	var established []*syntax.Var // named again, and not only by claims
	locals := map[string]*syntax.Var{}
	for _, v := range main.Vars {
		if m := c.mentions[v]; m.count > 1 && m.places&(inStatement|inPrecondition|inAssume) != 0 {
			established = append(established, v)
		}
		if v.Kind == syntax.Local {
			locals[v.Name] = v
		}
	}
	for _, v := range main.Vars {
		switch {
		case v.Kind != syntax.Global || c.full():
		case c.mentions[v].places&^(inProof|inPostcondition) == 0:
			c.strayName(v, locals[v.Name])
		case c.mentions[v].places == inPrecondition && locals[v.Name] != nil:
			c.warnf(v.Decl, codeStrayName, "the precondition speaks of a global `%s` that the program never uses", v.Name).
				see(locals[v.Name].Decl, "this declares another `%s`, which hides it", v.Name).
				help("an input needs no `var`: remove the declaration")
		case c.mentions[v].count == 1 && len(main.Vars) <= maxCompared:
			c.misspeltName(v, established)
		}
	}

	for _, f := range c.program.Functions {
		syntax.Inspect(f, c.visitQuantifier)
	}
	for _, p := range c.procedures() {
		syntax.Inspect(p, c.visitQuantifier)
	}
}

// strayName warns about a global that is named only in things to be proved.
func (c *checker) strayName(v, local *syntax.Var) {
	where := "the postcondition and the proof's annotations"
	switch c.mentions[v].places {
	case inPostcondition:
		where = "the postcondition"
	case inProof:
		where = "the proof's annotations"
	}
	r := c.warnf(v.Decl, codeStrayName, "`%s` appears only in %s, so it stands for any value at all", v.Name, where)
	isFunction := func(f *syntax.Function) bool { return f.Name == v.Name }
	switch near := nearest(v.Name, namesOf(c.program.Main.Vars)); {
	case local != nil:
		r.see(local.Decl, "this `%s` is another variable, which is not in scope there", v.Name)
	case slices.ContainsFunc(c.program.Functions, isFunction):
		r.help("to call the function, write `%s(...)`", v.Name)
	case near != "":
		r.suggest(near)
	default:
		r.help("if it names the initial value of a variable, say so in the precondition, or use `old(...)`")
	}
}

// misspeltName warns about v, which is named once, if that is one slip from a variable in
// regular use. X, x0 and x' are ways to name a relative of x, not slips.
func (c *checker) misspeltName(v *syntax.Var, established []*syntax.Var) {
	stem := func(name string) string { return strings.ToLower(strings.TrimRight(name, "0123456789'_")) }
	first, _ := utf8.DecodeRuneInString(v.Name)
	if unicode.IsUpper(first) || utf8.RuneCountInString(stem(v.Name)) < 4 || !c.isInput(v) {
		return
	}
	if near := nearest(v.Name, namesOf(established)); near != "" && stem(near) != stem(v.Name) {
		c.warnf(v.Decl, codeMisspeltName, "`%s` appears only here, which makes it an input", v.Name).suggest(near)
	}
}

func (c *checker) isInput(v *syntax.Var) bool { return slices.Contains(c.program.Main.Inputs, v) }

// visitQuantifier warns about the two classic ways to bound a quantifier with the wrong
// connective. An order between the variable and something else fails for some integer,
// which makes the one formula false and the other true, whatever follows.
func (c *checker) visitQuantifier(n syntax.Node) bool {
	q, _ := n.(*syntax.Quantifier)
	if q == nil {
		return true
	}
	switch body, _ := q.Body.(*syntax.Binary); {
	case body == nil:
	case q.Op == syntax.Forall && body.Op == syntax.And && !body.Chained && startsWithBound(q, body):
		c.warnf(q, codeQuantifierBounds, "this is always false: it claims that every integer is within the bounds").
			help("join the bounds of a `forall` to the claim with `==>`, not `and`")
	case q.Op == syntax.Exists && body.Op == syntax.Implies && startsWithBound(q, body.X):
		c.warnf(q, codeQuantifierBounds, "this is always true: any integer outside the bounds will do").
			help("join the bounds of an `exists` to the claim with `and`, not `==>`")
	}
	return true
}

// startsWithBound reports whether the first conjunct of e orders a variable of q against
// a number or another variable.
func startsWithBound(q *syntax.Quantifier, e syntax.Expr) bool {
	first, ok := syntax.Conjuncts(e)[0].(*syntax.Binary)
	if !ok || !first.Op.IsComparison() || first.Op == syntax.Eq || first.Op == syntax.Ne {
		return false
	}
	bounds := func(x, y syntax.Expr) bool {
		name, ok := x.(*syntax.Name)
		if !ok || !slices.ContainsFunc(q.Bound, func(b *syntax.Name) bool { return b.Var == name.Var }) {
			return false
		}
		other, isName := y.(*syntax.Name)
		_, isNumber := y.(*syntax.Number)
		return isNumber || isName && other.Var != name.Var
	}
	return bounds(first.X, first.Y) || bounds(first.Y, first.X)
}
