package interp

import (
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// Compiled code, by what it yields.
type (
	code     func(*run) Value
	intCode  func(*run) integer.Int
	boolCode func(*run) bool
	action   func(*run)
)

// A place is a variable, now or at the start.
type place struct {
	v   *syntax.Var
	old bool
}

// A layout numbers the cells of a frame.
type layout struct {
	size   int
	slots  map[place]int
	places []slotted
	bound  map[*syntax.Var]int // the first cell that each quantified variable was given
}

type slotted struct {
	place
	slot int
}

func (l *layout) slot(p place) int {
	slot, ok := l.slots[p]
	if !ok {
		slot = l.temporaries(1)
		l.slots[p] = slot
		l.places = append(l.places, slotted{p, slot})
	}
	return slot
}

// temporaries returns the first of n fresh cells.
func (l *layout) temporaries(n int) int {
	l.size += n
	return l.size - n
}

// A compiler turns one procedure, function or [Term] into closures.
type compiler struct {
	*layout
	machine  *Machine
	language syntax.Language

	source      *syntax.Procedure     // nil for a function or a Term
	decorations map[*syntax.Step]bool // the steps that are tested as invariants instead

	nodes           int64 // annotation nodes so far, to price each annotation
	nesting, height int   // the depth of the current closure, and of the deepest
	sketching       int   // sketches under construction
}

func (m *Machine) compiler() *compiler {
	return &compiler{
		layout:  &layout{slots: map[place]int{}, bound: map[*syntax.Var]int{}},
		machine: m, language: m.program.Language,
	}
}

func (c *compiler) enter() {
	c.nesting++
	c.height = max(c.height, c.nesting)
}

func (c *compiler) leave() { c.nesting-- }

// weight is what a call of the compiled code counts toward maxDepth.
func (c *compiler) weight() int { return 3 + c.height + c.size/4 }

// A scope says what names mean inside an annotation. In the nil scope, each variable is
// its own cell.
type scope struct {
	parent *scope
	old    bool // inside old(…)

	v    *syntax.Var // the variable that this link binds, if any
	slot int

	// For a variable that a sketch ranges over: whose it is, and its index in a box.
	search *search
	index  int

	// For a parameter of an inlined function: the argument, and the caller's scope.
	argument syntax.Expr
	caller   *scope
}

func (s *scope) lookup(v *syntax.Var) *scope {
	for s != nil && s.v != v {
		s = s.parent
	}
	return s
}

func (s *scope) isOld() bool { return s != nil && s.old }

func (s *scope) inOld() *scope { return &scope{parent: s, old: true} }
