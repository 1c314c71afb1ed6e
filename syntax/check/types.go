package check

import (
	"fmt"

	"github.com/hoare-imp/hoare/syntax"
)

// A typer infers types. It walks the program once, in source order, so a clash is
// reported at the later of the two uses that disagree.
type typer struct {
	*checker
	vars    map[*syntax.Var]*class
	results map[*syntax.Function]*class
	effects map[*syntax.Effect]*class
	guards  []guard // may be int or bool, so they are looked at last
}

type guard struct {
	expr  syntax.Expr
	class *class
}

func (c *checker) inferTypes() {
	t := &typer{
		checker: c,
		vars:    map[*syntax.Var]*class{},
		results: map[*syntax.Function]*class{},
		effects: map[*syntax.Effect]*class{},
	}
	for _, f := range c.program.Functions {
		t.results[f] = &class{}
	}
	for _, f := range c.program.Functions {
		t.want(syntax.Int, f.Decreases...)
		t.match(f.Body, t.results[f])
	}
	result := known(syntax.Unit, wholeFile)
	for _, p := range c.procedures() {
		t.want(syntax.Bool, p.Requires...)
		t.want(syntax.Int, p.Decreases...)
		if p == c.program.Main && t.inL1() {
			result = t.valueOfSequence(p.Body, p, used)
		} else {
			t.body(p.Body)
		}
		t.want(syntax.Bool, p.Ensures...)
	}
	for _, g := range t.guards {
		if typ := g.class.settled(); typ != syntax.Int && typ != syntax.Bool {
			t.clash(g.expr, g.class, known(syntax.Bool, g.expr))
		}
	}

	for v := range c.mentions {
		v.Type = t.ofVar(v).settled()
	}
	for f, class := range t.results {
		f.Result = class.settled()
	}
	for e, class := range t.effects {
		e.Type = class.settled()
	}
	c.program.Result = result.settled()
}

func (t *typer) inL1() bool { return t.program.Language.Dialect == syntax.L1 }

// ofVar returns the class of v, which starts from v's declared type if it has one.
func (t *typer) ofVar(v *syntax.Var) *class {
	if t.vars[v] == nil {
		typ := v.Type
		if v.Kind == syntax.Bound || t.inL1() && v.Kind != syntax.Parameter {
			typ = syntax.Int
		}
		t.vars[v] = known(typ, v.Decl)
	}
	return t.vars[v]
}

// body checks a sequence whose value, if the dialect gives it one, is not used.
func (t *typer) body(body []syntax.Stmt) {
	for _, s := range body {
		if t.inL1() {
			t.command(s)
		} else {
			t.stmt(s)
		}
	}
}

func (t *typer) stmt(s syntax.Stmt) {
	switch s := s.(type) {
	case *syntax.Assign:
		for i, target := range s.Targets {
			t.match(s.Values[i], t.expr(target), target)
		}
	case *syntax.Invoke:
		t.invoke(s)
	case *syntax.If:
		t.guard(s.Guard)
		t.body(s.Then)
		t.body(s.Else)
	case *syntax.While:
		t.guard(s.Guard)
		t.want(syntax.Bool, s.Invariants...)
		t.want(syntax.Int, s.Decreases...)
		t.body(s.Body)
	case *syntax.Assert:
		t.want(syntax.Bool, s.Cond)
	case *syntax.Assume:
		t.want(syntax.Bool, s.Cond)
	case *syntax.Step:
		t.want(syntax.Bool, s.Cond)
	case *syntax.Block:
		t.body(s.Body)
	}
}

func (t *typer) guard(e syntax.Expr) {
	if t.inL1() {
		t.want(syntax.Bool, e)
	} else {
		t.guards = append(t.guards, guard{e, t.expr(e)})
	}
}

func (t *typer) invoke(s *syntax.Invoke) {
	if s.Procedure == nil {
		t.values(s.Args)
		return
	}
	t.arguments(s.Args, s.Procedure.Params)
	for i, name := range s.Results {
		result := s.Procedure.Results[i].Name
		t.match(name, t.ofVar(result.Var), result)
	}
}

func (t *typer) arguments(args []syntax.Expr, params []syntax.Param) {
	for i, arg := range args {
		t.match(arg, t.ofVar(params[i].Name.Var), params[i].Name)
	}
}

// values checks the arguments of a call that has no callee.
func (t *typer) values(args []syntax.Expr) {
	for _, arg := range args {
		t.expr(arg)
	}
}

// expr returns the class of e.
func (t *typer) expr(e syntax.Expr) *class {
	switch e := e.(type) {
	case *syntax.Number:
		return known(syntax.Int, e)
	case *syntax.Name:
		return t.ofVar(e.Var)
	case *syntax.Unary:
		t.want(e.Op.Result(), e.X)
		return known(e.Op.Result(), e)
	case *syntax.Binary:
		t.operands(e)
		return known(e.Op.Result(), e)
	case *syntax.Conditional:
		t.want(syntax.Bool, e.Cond)
		then := t.expr(e.Then)
		t.match(e.Else, then, e.Then)
		return then
	case *syntax.Quantifier:
		t.want(syntax.Bool, e.Body)
	case *syntax.Call:
		return t.call(e)
	case *syntax.Index:
		t.want(indexed, e.X)
		t.want(syntax.Int, e.Index)
		return known(syntax.Int, e)
	case *syntax.Update:
		whole := known(indexed, e.X)
		t.match(e.X, whole)
		t.want(syntax.Int, e.Index, e.Value)
		return whole
	case *syntax.ArrayLit:
		t.want(syntax.Int, e.Elems...)
		return known(syntax.Array, e)
	case *syntax.Old:
		return t.expr(e.X)
	case *syntax.Effect:
		return t.effect(e, used)
	}
	return known(syntax.Bool, e) // a truth value, a quantifier or "*"
}

func (t *typer) operands(e *syntax.Binary) {
	switch {
	case e.Op == syntax.Eq || e.Op == syntax.Ne:
		left := &class{} // anything but unit
		t.match(e.X, left)
		t.match(e.Y, left, e.X)
	case e.Op.IsComparison():
		t.want(syntax.Int, e.X, e.Y)
	default:
		t.want(e.Op.Result(), e.X, e.Y)
	}
}

func (t *typer) call(e *syntax.Call) *class {
	switch {
	case e.Function != nil:
		t.arguments(e.Args, e.Function.Params)
		return t.results[e.Function]
	case e.Builtin != "":
		signature := builtins[e.Builtin]
		for i, arg := range e.Args {
			t.match(arg, known(signature.params[i], e))
		}
		return known(signature.result, e)
	}
	t.values(e.Args)
	return &class{}
}

// want requires each of exprs to have the type typ.
func (t *typer) want(typ syntax.Type, exprs ...syntax.Expr) {
	for _, e := range exprs {
		t.match(e, known(typ, e))
	}
}

// match requires e to be in the class want. For the message, like is the expression
// that asks for it, if there is one.
func (t *typer) match(e syntax.Expr, want *class, like ...syntax.Expr) {
	if got := t.expr(e); !unify(want, got) {
		t.clash(e, got, want, like...)
	}
}

func (t *typer) clash(e syntax.Expr, got, want *class, like ...syntax.Expr) {
	got, want = got.root(), want.root()
	needed := describe(want.typ) + " is needed here"
	for _, other := range like {
		needed = subject(other, "the other side") + " is " + describe(want.typ)
	}
	r := t.errorf(e, codeType, "%s is %s, but %s", subject(e, "this"), describe(got.typ), needed)
	t.explain(r, e, got)
	for _, other := range like {
		t.explain(r, other, want)
	}
	switch {
	case got.typ == syntax.Int && want.typ == syntax.Bool:
		r.help("integers and booleans do not mix; compare the number, as in `x != 0`")
	case got.typ == syntax.Bool && want.typ == syntax.Int:
		r.help("integers and booleans do not mix; `if b then 1 else 0` turns a boolean into a number")
	case got.typ == syntax.Map && want.typ == syntax.Array:
		r.help("a map has an element at every integer, and so no length; declare it as `array`")
	case got.typ == syntax.Unit:
		r.help("end the command with a value, as in `(l := 1; !l)`; under --assign-result value an assignment has one")
	case want.typ == syntax.Int && refines(got.typ, indexed):
		r.help("pick an element, as in `a[i]`")
	default:
		r.help("a variable or function has one type throughout the file")
	}
}

// explain points to where the variable or function in e got the type of class.
func (t *typer) explain(r remark, e syntax.Expr, class *class) {
	name, isName := e.(*syntax.Name)
	switch who := subject(e, ""); {
	case isName && name.Var.Kind == syntax.Bound:
		r.see(name.Var.Decl, "quantifiers range over the integers")
	case isName && name.Var.Kind != syntax.Parameter && t.inL1():
		r.help("in l1, a location holds an integer")
	case who != "" && class.origin != e.Extent():
		r.see(class.origin, "%s is %s because of this", who, describe(class.typ))
	}
}

// subject names e in a message, or returns otherwise if e has no name.
func subject(e syntax.Expr, otherwise string) string {
	switch e := e.(type) {
	case *syntax.Name:
		if e.Var.Kind == syntax.Parameter {
			return "the parameter `" + e.Text + "`"
		}
		return "`" + e.Text + "`"
	case *syntax.Call:
		return fmt.Sprintf("the value of `%s`", e.Name)
	case *syntax.Index:
		if otherwise != "" {
			return "an element"
		}
	}
	return otherwise
}
