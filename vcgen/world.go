package vcgen

import (
	"strconv"

	"github.com/hoare-imp/hoare/internal/theory"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// A world is what all the walks over one program share.
type world struct {
	theory.Theory
	program     *syntax.Program
	lang        syntax.Language
	pass        *pass          // nil between passes
	owner       string         // the procedure that is being walked
	serials     map[string]int // for each owner, the names made so far
	functions   map[*syntax.Function]*function
	definitions []Definition
}

func newWorld(program *syntax.Program) *world {
	return &world{
		Theory: theory.Of(smt.NewBuilder()), program: program, lang: program.Language,
		serials: map[string]int{}, functions: map[*syntax.Function]*function{},
	}
}

// unique returns a new name. Each procedure has its own series, so that an edit to one
// leaves the terms of the others as they were.
func (w *world) unique(name string) string {
	w.serials[w.owner]++
	return name + "#" + w.owner + "#" + strconv.Itoa(w.serials[w.owner])
}

// unknown returns a value made of new constants.
func (w *world) unknown(name string, t syntax.Type) Value {
	w.poll()
	return compose(t, name, func(name string, sort smt.Sort) *smt.Term { return w.Const(w.unique(name), sort) })
}

// variable returns a value made of new variables.
func (w *world) variable(name string, t syntax.Type) Value {
	return compose(t, name, func(name string, sort smt.Sort) *smt.Term { return w.Var(w.unique(name), sort) })
}

// compose makes a value of a type from its one or two parts.
func compose(t syntax.Type, name string, part func(name string, sort smt.Sort) *smt.Term) Value {
	switch t {
	case syntax.Bool:
		return Value{Term: part(name, smt.Bool)}
	case syntax.Map:
		return Value{Term: part(name, smt.Array)}
	case syntax.Array:
		return Value{Term: part(name, smt.Array), Length: part("len_"+name, smt.Int)}
	}
	return Value{Term: part(name, smt.Int)}
}

// parts is the inverse of compose.
func parts(values ...Value) []*smt.Term {
	var terms []*smt.Term
	for _, v := range values {
		terms = append(terms, v.Term)
		if v.Length != nil {
			terms = append(terms, v.Length)
		}
	}
	return terms
}

func (w *world) zero(t syntax.Type) Value {
	switch t {
	case syntax.Bool:
		return Value{Term: w.Bool(false)}
	case syntax.Map:
		return Value{Term: w.Fill(0)}
	case syntax.Array:
		return w.literal(nil)
	}
	return Value{Term: w.Int(0)}
}

// literal returns the array of these elements. What lies beyond them is a function of
// them, so that equal literals are one term and nothing is known of different ones.
func (w *world) literal(elems []*smt.Term) Value {
	fill := func(a *smt.Term) *smt.Term {
		for i, elem := range elems {
			w.poll()
			a = w.Store(a, w.Int(int64(i)), elem)
		}
		return a
	}
	length := w.Int(int64(len(elems)))
	beyond, _ := w.Func("beyond", smt.Array, w.Var("a", smt.Array), w.Var("n", smt.Int))
	return Value{Term: fill(w.Apply(beyond, fill(w.Fill(0)), length)), Length: length}
}

// choose returns "if c then x else y". It is the unit value unless both have one type, as
// the branches of a statement whose value is dropped need not.
func (w *world) choose(c *smt.Term, x, y Value) Value {
	w.poll()
	if x.Term == nil || y.Term == nil || x.Term.Sort() != y.Term.Sort() || (x.Length == nil) != (y.Length == nil) {
		return Value{}
	}
	v := Value{Term: w.Ite(c, x.Term, y.Term)}
	if x.Length != nil {
		v.Length = w.Ite(c, x.Length, y.Length)
	}
	if x.assigned != nil || y.assigned != nil {
		v.assigned = w.Ite(c, w.isAssigned(x), w.isAssigned(y))
	}
	return v
}

func (w *world) isAssigned(v Value) *smt.Term {
	if v.assigned == nil {
		return w.Bool(true)
	}
	return v.assigned
}

func (w *world) inRange(a Value, i *smt.Term) *smt.Term {
	if a.Length == nil {
		return w.Bool(true)
	}
	return w.Within(w.Int(0), i, a.Length)
}
