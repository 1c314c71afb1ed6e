package vcgen

import (
	"fmt"
	"maps"
	"strconv"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// A scope gives meaning to the names in an annotation or a function's body, where nothing
// fails and nothing has an effect.
type scope struct {
	*world
	names map[*syntax.Var]Value // parameters and quantified variables; they hide the store
	at    *walker               // whose store has all other names, and who learns lemmas; may be nil
	depth int                   // the quantified variables around here
	old   bool                  // inside old(…)
}

func (s scope) with(vars []*syntax.Var, values []Value) scope {
	names := make(map[*syntax.Var]Value, len(s.names)+len(vars))
	maps.Copy(names, s.names)
	for i, v := range vars {
		names[v] = values[i]
	}
	s.names = names
	return s
}

func (s scope) term(e syntax.Expr) *smt.Term { return s.value(e).Term }

func (s scope) terms(exprs []syntax.Expr) []*smt.Term { return parts(s.values(exprs)...) }

func (s scope) values(exprs []syntax.Expr) []Value {
	values := make([]Value, len(exprs))
	for i, e := range exprs {
		values[i] = s.value(e)
	}
	return values
}

// value returns e with the substitution applied.
func (s scope) value(e syntax.Expr) Value {
	s.poll()
	switch e := e.(type) {
	case *syntax.Number:
		return Value{Term: s.Number(e.Value)}
	case *syntax.Truth:
		return Value{Term: s.Bool(e.Value)}
	case *syntax.Name:
		return s.lookup(e.Var)
	case *syntax.Unary:
		return Value{Term: s.unary(e.Op, s.term(e.X))}
	case *syntax.Binary:
		return Value{Term: s.binary(e.Op, s.value(e.X), s.value(e.Y))}
	case *syntax.Conditional:
		return s.choose(s.term(e.Cond), s.value(e.Then), s.value(e.Else))
	case *syntax.Quantifier:
		return Value{Term: s.quantifier(e)}
	case *syntax.Call:
		return s.call(e, s.values(e.Args))
	case *syntax.Index:
		return Value{Term: s.Select(s.term(e.X), s.term(e.Index))}
	case *syntax.Update:
		a, i := s.value(e.X), s.term(e.Index)
		return Value{Term: s.Ite(s.inRange(a, i), s.Store(a.Term, i, s.term(e.Value)), a.Term), Length: a.Length}
	case *syntax.ArrayLit:
		return s.literal(s.terms(e.Elems))
	case *syntax.Old:
		s.old = true
		return s.value(e.X)
	}
	panic(fmt.Sprintf("vcgen: %T in an annotation", e))
}

func (s scope) lookup(v *syntax.Var) Value {
	value, ok := s.names[v]
	switch {
	case ok:
	case s.old:
		value = s.at.initialValue(v)
	default:
		value = s.at.get(v)
	}
	value.assigned = nil
	return value
}

func (s scope) quantifier(e *syntax.Quantifier) *smt.Term {
	vars, values := varsOf(e.Bound), make([]Value, len(e.Bound))
	for i, v := range vars {
		// Named by its depth, so that the same formula is the same term wherever it stands.
		s.depth++
		values[i].Term = s.Var(v.Name+"@"+strconv.Itoa(s.depth), smt.Int)
	}
	body := s.with(vars, values).term(e.Body)
	if e.Op == syntax.Exists {
		return s.Exists(parts(values...), body)
	}
	return s.Forall(parts(values...), body)
}

func varsOf(names []*syntax.Name) []*syntax.Var {
	vars := make([]*syntax.Var, len(names))
	for i, name := range names {
		vars[i] = name.Var
	}
	return vars
}

func paramVars(params []syntax.Param) []*syntax.Var {
	vars := make([]*syntax.Var, len(params))
	for i, p := range params {
		vars[i] = p.Name.Var
	}
	return vars
}
