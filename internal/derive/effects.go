package derive

import (
	"slices"

	"github.com/hoare-imp/hoare/internal/derive/assertion"
	"github.com/hoare-imp/hoare/syntax"
)

// The effects inside l1's expressions become statements, in the order of a run:
//
//	k := !l + (l := 1; !l)    becomes    t1 := !l; l := 1; k := !t1 + !l

const whySaved = "an operand's value"

// unitValue stands for skip as an operand, which is equal to itself.
var unitValue = assertion.Int(0)

// expr emits the effects of e, and returns what is left to evaluate after them.
func (l *lowerer) expr(e syntax.Expr) syntax.Expr {
	if !syntax.HasEffect(e) {
		return l.pure(e)
	}
	switch e := e.(type) {
	case *syntax.Effect:
		return l.valueOf(e.Body, e.Type)
	case *syntax.Conditional:
		if syntax.HasEffect(e.Then) || syntax.HasEffect(e.Else) {
			return l.choose(e, e.Cond, evaluate(e.Then), evaluate(e.Else), syntax.TypeOf(e))
		}
		return assertion.Rebuild(e, []syntax.Expr{l.expr(e.Cond), l.pure(e.Then), l.pure(e.Else)})
	case *syntax.Binary:
		return l.binary(e)
	}
	return l.program.aliased(assertion.Rebuild(e, l.operands(assertion.Operands(e))))
}

func evaluate(e syntax.Expr) []syntax.Stmt { return []syntax.Stmt{&syntax.Eval{X: e}} }

func (l *lowerer) binary(e *syntax.Binary) syntax.Expr {
	shortCircuits := e.Op == syntax.And || e.Op == syntax.Or || e.Op == syntax.Implies
	switch {
	case shortCircuits && !syntax.HasEffect(e.Y):
		return assertion.Rebuild(e, []syntax.Expr{l.expr(e.X), l.pure(e.Y)})
	case e.Op == syntax.Or:
		return l.choose(e, e.X, evaluate(assertion.Truth(true)), evaluate(e.Y), syntax.Bool)
	case shortCircuits:
		return l.choose(e, e.X, evaluate(e.Y), evaluate(assertion.Truth(e.Op == syntax.Implies)), syntax.Bool)
	case l.Language.Order == syntax.RightToLeft:
		operands := l.operands([]syntax.Expr{e.Y, e.X})
		return assertion.Rebuild(e, []syntax.Expr{operands[1], operands[0]})
	}
	return assertion.Rebuild(e, l.operands([]syntax.Expr{e.X, e.Y}))
}

// operands lowers expressions that are evaluated one after another. It saves the value of
// each one that a later effect could change, or keep from failing.
func (l *lowerer) operands(es []syntax.Expr) []syntax.Expr {
	results := make([]syntax.Expr, len(es))
	last := -1
	for i, e := range es {
		if syntax.HasEffect(e) {
			last = i
		}
	}
	for i, e := range es {
		results[i] = l.expr(e)
		if i < last && !l.stable(results[i], es[i+1:]) {
			t := l.operandVariable(syntax.TypeOf(results[i]))
			l.save(e, t, results[i])
			results[i] = read(t, syntax.TypeOf(results[i]))
		}
	}
	return results
}

// stable reports whether a lowered operand may as well be evaluated after later ones.
func (l *lowerer) stable(e syntax.Expr, later []syntax.Expr) bool {
	for _, operand := range later {
		for _, write := range syntax.Writes(operand) {
			if assertion.Reads(l.name(assertion.Name(write.Var)).Var, e) {
				return false
			}
		}
	}
	return len(l.Safe(e)) == 0
}

// valueOf emits commands, and returns their value.
func (l *lowerer) valueOf(body []syntax.Stmt, t syntax.Type) syntax.Expr {
	if t == syntax.Unit {
		l.statements(body, nil)
		return unitValue
	}
	last := len(body) - 1
	for isStep(body[last]) {
		last--
	}
	l.statements(body[:last], nil)
	defer l.statements(body[last+1:], nil)
	switch s := body[last].(type) {
	case *syntax.Block:
		return l.valueOf(s.Body, t)
	case *syntax.If:
		return l.choose(s, s.Guard, s.Then, s.Else, t)
	case *syntax.Assign:
		l.assign(s)
		name, _ := syntax.Target(s.Targets[0])
		return l.name(name)
	}
	return l.expr(body[last].(*syntax.Eval).X)
}

// choose emits a conditional, and returns the value of the branch that runs.
func (l *lowerer) choose(at syntax.Node, guard syntax.Expr, then, otherwise []syntax.Stmt, t syntax.Type) syntax.Expr {
	s := &syntax.If{Span: at.Extent(), Guard: l.expr(guard)}
	if t == syntax.Unit {
		s.Then, s.Else = l.body(then, nil), l.body(otherwise, nil)
		l.emit(s)
		return unitValue
	}
	result := l.operandVariable(t)
	s.Then = l.collect(func() { l.save(at, result, l.valueOf(then, t)) })
	s.Else = l.collect(func() { l.save(at, result, l.valueOf(otherwise, t)) })
	l.emit(s)
	return read(result, t)
}

// truthType returns the type of a variable that holds a truth value. A location of l1 can
// hold only an integer, so there true is 1 and false is 0.
func (l *lowerer) truthType() syntax.Type {
	if l.Language.Dialect == syntax.L1 {
		return syntax.Int
	}
	return syntax.Bool
}

func truthOf(t syntax.Type, value bool) syntax.Expr {
	switch {
	case t == syntax.Bool:
		return assertion.Truth(value)
	case value:
		return assertion.Int(1)
	}
	return assertion.Int(0)
}

func holds(v *syntax.Var) syntax.Expr { return read(v, syntax.Bool) }

func read(v *syntax.Var, t syntax.Type) syntax.Expr {
	if v.Type == t {
		return assertion.Name(v)
	}
	return assertion.Binary(assertion.Name(v), syntax.Ne, assertion.Int(0))
}

func (l *lowerer) operandVariable(t syntax.Type) *syntax.Var {
	if slices.Contains([]syntax.Type{syntax.Bool, syntax.Unit}, t) {
		t = l.truthType()
	}
	return l.temporary(l.names.numbered("t"), t)
}

func (l *lowerer) save(at syntax.Node, v *syntax.Var, value syntax.Expr) {
	if truth, ok := value.(*syntax.Truth); ok {
		value = truthOf(v.Type, truth.Value)
	} else if syntax.TypeOf(value) != v.Type {
		value = &syntax.Conditional{Cond: value, Then: assertion.Int(1), Else: assertion.Int(0)}
	}
	l.set(at, v, value, whySaved)
}
