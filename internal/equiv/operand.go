package equiv

import (
	"slices"

	"github.com/hoare-imp/hoare/syntax"
)

func (l *lowering) operand(e syntax.Expr) syntax.Expr { return copier{lowering: l}.copy(e) }

func (l *lowering) annotation(e syntax.Expr) syntax.Expr {
	return copier{lowering: l, annotating: true}.copy(e)
}

// repeats reports whether there is a loop or a call inside n.
func repeats(n syntax.Node) (found bool) {
	syntax.Inspect(n, func(n syntax.Node) bool {
		switch n.(type) {
		case *syntax.While, *syntax.Invoke:
			found = true
		}
		return !found
	})
	return found
}

// compute returns code that stores the value of an operand in v.
func (l *lowering) compute(v *syntax.Var, e syntax.Expr) []syntax.Stmt {
	before, x := l.hoist(e)
	if v.Type == syntax.Unit {
		return append(before, silently(&syntax.Eval{X: x}))
	}
	return append(before, silently(set(v, x)))
}

// hoist takes the loops and calls out of an l1 operand. It returns code to run first, and
// what is left to evaluate then.
func (l *lowering) hoist(e syntax.Expr) ([]syntax.Stmt, syntax.Expr) {
	if !repeats(e) {
		return nil, l.operand(e)
	}
	v, value := temporary(e)
	switch e := e.(type) {
	case *syntax.Effect:
		if e.Type == syntax.Unit {
			return l.sequence(e.Body), value
		}
		return l.valued(v, e.Body), value
	case *syntax.Conditional:
		before, test := l.guard(e.Cond)
		return append(before, &syntax.If{Guard: test, Then: l.compute(v, e.Then), Else: l.compute(v, e.Else)}), value
	case *syntax.Binary:
		switch e.Op {
		case syntax.And:
			return l.hoist(&syntax.Conditional{Cond: e.X, Then: e.Y, Else: truth(false)})
		case syntax.Or:
			return l.hoist(&syntax.Conditional{Cond: e.X, Then: truth(true), Else: e.Y})
		case syntax.Implies:
			return l.hoist(&syntax.Conditional{Cond: e.X, Then: e.Y, Else: truth(true)})
		}
	}
	var operands []syntax.Expr
	syntax.Inspect(e, func(n syntax.Node) bool {
		if n != e {
			operands = append(operands, n.(syntax.Expr))
		}
		return n == e
	})
	if _, ok := e.(*syntax.Binary); ok && l.Language.Order == syntax.RightToLeft {
		slices.Reverse(operands)
	}
	before, c := l.spill(operands)
	return before, c.copy(e)
}

// spill returns code that evaluates operands one by one, and a copier that uses their values.
func (l *lowering) spill(operands []syntax.Expr) (before []syntax.Stmt, c copier) {
	c = copier{lowering: l, spilt: map[syntax.Expr]syntax.Expr{}}
	for _, e := range operands {
		v, value := temporary(e)
		before, c.spilt[e] = append(before, l.compute(v, e)...), value
	}
	return before, c
}

// temporary returns a variable for the value of e, and the expression that reads it.
func temporary(e syntax.Expr) (*syntax.Var, syntax.Expr) {
	v := fresh("an operand", syntax.TypeOf(e))
	if v.Type == syntax.Unit {
		return v, &syntax.Effect{Type: syntax.Unit}
	}
	return v, use(v)
}

// A copier lowers an expression that has no loop and no call left inside.
type copier struct {
	*lowering
	spilt      map[syntax.Expr]syntax.Expr // the parts that have been evaluated already
	annotating bool                        // nothing fails here
	old        bool                        // inside old(…)
}

func (c copier) all(exprs []syntax.Expr) []syntax.Expr {
	copies := make([]syntax.Expr, len(exprs))
	for i, e := range exprs {
		copies[i] = c.copy(e)
	}
	return copies
}

func (c copier) copy(e syntax.Expr) syntax.Expr {
	if value, ok := c.spilt[e]; ok {
		return value
	}
	head := *e.Head()
	switch e := e.(type) {
	case *syntax.Name:
		return c.read(e)
	case *syntax.Unary:
		return &syntax.Unary{ExprHead: head, Op: e.Op, X: c.copy(e.X)}
	case *syntax.Binary:
		return &syntax.Binary{ExprHead: head, Op: e.Op, X: c.copy(e.X), Y: c.copy(e.Y)}
	case *syntax.Conditional:
		return &syntax.Conditional{ExprHead: head, Cond: c.copy(e.Cond), Then: c.copy(e.Then), Else: c.copy(e.Else)}
	case *syntax.Quantifier:
		return &syntax.Quantifier{ExprHead: head, Op: e.Op, Bound: e.Bound, Body: c.copy(e.Body)}
	case *syntax.Call:
		return &syntax.Call{ExprHead: head, Name: e.Name, Args: c.all(e.Args), Function: c.pair.canonical[e.Function], Builtin: e.Builtin}
	case *syntax.Index:
		return &syntax.Index{ExprHead: head, X: c.copy(e.X), Index: c.copy(e.Index)}
	case *syntax.Update:
		return &syntax.Update{ExprHead: head, X: c.copy(e.X), Index: c.copy(e.Index), Value: c.copy(e.Value)}
	case *syntax.ArrayLit:
		return &syntax.ArrayLit{ExprHead: head, Elems: c.all(e.Elems)}
	case *syntax.Old:
		c.old = true
		return c.copy(e.X)
	case *syntax.Effect:
		return &syntax.Effect{ExprHead: head, Body: c.sequence(e.Body), Type: e.Type}
	}
	return e
}

// read returns a variable's value. That of a parameter is its old one too.
func (c copier) read(name *syntax.Name) syntax.Expr {
	v := name.Var
	if check := c.readable(name); check != nil && !c.annotating {
		return &syntax.Effect{ExprHead: name.ExprHead, Body: append(check, &syntax.Eval{X: name}), Type: v.Type}
	}
	switch {
	case c.old && v.Kind == syntax.Zeroed:
		return number(0)
	case c.old && v.Kind == syntax.Global:
		return use(c.pair.store[v.Name])
	}
	return name
}
