package vcgen

import (
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// maxInlinedSize is the size of the largest body that replaces its calls. A chain of
// functions that each call the last twice would otherwise grow exponentially.
const maxInlinedSize = 2000

// A function is a user's function as one symbol for each part of its result.
type function struct {
	decl    *syntax.Function
	params  []Value
	symbols []*smt.Func
	inlined bool
}

// function returns the symbols of f. The first call defines them and the rest of f's group.
func (w *world) function(f *syntax.Function) *function {
	if w.functions[f] != nil {
		return w.functions[f]
	}
	group := f.Group
	if len(group) == 0 {
		group = []*syntax.Function{f}
	}
	var def Definition
	for _, member := range group {
		w.functions[member] = w.declareFunction(member)
		def.Funcs = append(def.Funcs, w.functions[member].symbols...)
	}
	// Callees first, or the stack would hold one body for each link in a chain of calls.
	for _, callee := range callees(group) {
		w.function(callee)
	}
	for _, member := range group {
		fn := w.functions[member]
		body := parts(scope{world: w}.with(paramVars(member.Params), fn.params).value(member.Body))
		fn.inlined = len(f.Group) == 0
		for i, symbol := range fn.symbols {
			symbol.Body = body[i]
			fn.inlined = fn.inlined && body[i].Size() <= maxInlinedSize
		}
	}
	if len(f.Group) > 0 {
		def.Termination = w.functionRecursion(f.Group).obligations()
	}
	if !w.functions[f].inlined {
		w.definitions = append(w.definitions, def)
	}
	return w.functions[f]
}

func callees(group []*syntax.Function) (called []*syntax.Function) {
	for _, f := range group {
		syntax.Inspect(f, func(n syntax.Node) bool {
			if call, ok := n.(*syntax.Call); ok && call.Function != nil {
				called = append(called, call.Function)
			}
			return true
		})
	}
	return called
}

func (w *world) declareFunction(f *syntax.Function) *function {
	fn := &function{decl: f}
	for _, v := range paramVars(f.Params) {
		fn.params = append(fn.params, w.variable(v.Name, v.Type))
	}
	for _, part := range parts(w.variable(f.Name, f.Result)) {
		symbol, _ := w.Func(part.Name(), part.Sort(), parts(fn.params...)...)
		fn.symbols = append(fn.symbols, symbol)
	}
	return fn
}

func (w *world) apply(fn *function, args []Value) Value {
	next := 0
	return compose(fn.decl.Result, "", func(string, smt.Sort) *smt.Term {
		symbol := fn.symbols[next]
		next++
		if fn.inlined {
			return w.Substitute(symbol.Body, symbol.Params, parts(args...))
		}
		return w.Apply(symbol, parts(args...)...)
	})
}

// functionRecursion collects the calls within a group of functions.
//
// Nothing is assumed of the parameters, not even that a length is not negative: the solver
// is told the definition for all arguments, so it must terminate for all.
func (w *world) functionRecursion(group []*syntax.Function) *recursion {
	r := &recursion{world: w, required: true}
	for _, f := range group {
		r.members = append(r.members, member{decl: f, params: f.Params, decreases: f.Decreases})
	}
	for i, f := range group {
		vars, entry := paramVars(f.Params), newStore()
		var params []Value
		for _, v := range vars {
			params = append(params, w.unknown(v.Name, v.Type))
			entry.set(v, params[len(params)-1])
		}
		finder := callFinder{r: r, group: group, from: recursiveCall{caller: i, params: params, state: entry.State, old: entry.State}}
		finder.find(f.Body, scope{world: w}.with(vars, params), nil)
	}
	return r
}

type callFinder struct {
	r     *recursion
	group []*syntax.Function
	from  recursiveCall
}

// find records each call in e with the facts under which its value matters.
func (f callFinder) find(e syntax.Expr, s scope, given *Facts) {
	syntax.Inspect(e, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Conditional:
			c := s.term(n.Cond)
			f.find(n.Cond, s, given)
			f.find(n.Then, s, given.with(c))
			f.find(n.Else, s, given.with(s.Not(c)))
			return false
		case *syntax.Binary:
			if !shortCircuits(n.Op) {
				return true
			}
			f.find(n.X, s, given)
			f.find(n.Y, s, given.with(s.needsRight(n.Op, s.term(n.X))))
			return false
		case *syntax.Quantifier:
			values := make([]Value, len(n.Bound))
			for i, name := range n.Bound {
				values[i] = s.unknown(name.Text, syntax.Int)
			}
			f.find(n.Body, s.with(varsOf(n.Bound), values), given)
			return false
		case *syntax.Call:
			f.record(n, s, given)
		}
		return true
	})
}

func (f callFinder) record(e *syntax.Call, s scope, given *Facts) {
	for i, callee := range f.group {
		if callee == e.Function {
			call := f.from
			call.at, call.callee, call.args, call.given = e, i, s.values(e.Args), given
			f.r.calls = append(f.r.calls, call)
		}
	}
}

func shortCircuits(op syntax.Op) bool {
	return op == syntax.And || op == syntax.Or || op == syntax.Implies
}

// needsRight returns the condition under which a short-circuit operator evaluates its
// right operand.
func (w *world) needsRight(op syntax.Op, left *smt.Term) *smt.Term {
	if op == syntax.Or {
		return w.Not(left)
	}
	return left
}
