package vcgen

import (
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
)

// A Value is the value of an expression as terms. An array is its elements and its length,
// and the unit value of l1 has no term at all.
//
// Out of range, every array is taken to hold the same unspecified integers. Nothing tells
// the solver so, except where arrays are compared: see equal.
type Value struct {
	Term   *smt.Term
	Length *smt.Term // nil unless it is an array

	assigned *smt.Term // nil unless it is a var that may not have been assigned
}

// A State is the substitution at one point of a program.
type State struct {
	latest *binding
}

// A binding is one change to a substitution. A state is the history of such changes, so
// that remembering one costs nothing.
type binding struct {
	variable *syntax.Var
	value    Value
	previous *binding // of the same variable
	earlier  *binding
}

// Lookup returns the value of a variable, if it has one yet.
func (s State) Lookup(v *syntax.Var) (Value, bool) {
	for b := s.latest; b != nil; b = b.earlier {
		if b.variable == v {
			return b.value, true
		}
	}
	return Value{}, false
}

// A store is the substitution of a procedure while it is walked.
type store struct {
	State
	current map[*syntax.Var]*binding
	initial map[*syntax.Var]Value // what old(…) reads, and what a variable is before it is set
}

func newStore() *store {
	return &store{current: map[*syntax.Var]*binding{}, initial: map[*syntax.Var]Value{}}
}

func (s *store) set(v *syntax.Var, value Value) {
	s.latest = &binding{variable: v, value: value, previous: s.current[v], earlier: s.latest}
	s.current[v] = s.latest
}

// changes are the last values that a branch gave to variables.
type changes struct {
	order  []*syntax.Var
	values map[*syntax.Var]Value
}

// rewind returns to an earlier state, and tells what had changed since.
func (s *store) rewind(to State) changes {
	c := changes{values: map[*syntax.Var]Value{}}
	for ; s.latest != to.latest; s.latest = s.latest.earlier {
		b := s.latest
		if _, seen := c.values[b.variable]; !seen {
			c.order, c.values[b.variable] = append(c.order, b.variable), b.value
		}
		s.current[b.variable] = b.previous
	}
	return c
}
