package interp

import (
	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// A sketch is a quantifier's body as interval arithmetic sees it. Whatever it does not
// understand, and whatever mentions none of the variables, is an opaque leaf.
type sketch struct {
	form    form
	op      syntax.Op
	order   integer.Order // of a comparison
	x, y, z *sketch
	uses    variables // those that are free in it
	binds   variables // those of an inner quantifier
	index   int       // of a variable
	term    code      // of an opaque leaf; nil if it is not worth evaluating
	cost    int64     // of term
}

// variables is a set of indices into a box.
type variables uint8

func (s variables) has(index int) bool { return s&(1<<index) != 0 }

type form uint8

const (
	formOpaque      form = iota
	formVariable         // index
	formArithmetic       // x op y; -x is 0 - x, and x! is x ! 0
	formAbs              // abs(x)
	formMin              // min(x, y)
	formMax              // max(x, y)
	formElement          // x[y]
	formConditional      // if x then y else z
	formComparison       // x op y on integers
	formNot              // not x
	formJunction         // x and y, x or y
	formEquivalence      // x <==> y
	formQuantifier       // op binds. x
)

// Bounds on the effort of sketching. Beyond them, parts are opaque.
const (
	maxSketchNodes  = 600
	maxSketchNested = 2
	maxInlinedDepth = 3
	maxInlinedNodes = 120
)

// A sketcher draws the sketch of one search.
type sketcher struct {
	*compiler
	search  *search
	drawn   int
	open    int // variables in scope
	inlined int
}

// uses returns the search's variables that e may depend on, and whether it has a quantifier.
func (k *sketcher) uses(e syntax.Expr, s *scope) (used variables, quantifies bool) {
	syntax.Inspect(e, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Quantifier:
			quantifies = true
		case *syntax.Name:
			switch link := s.lookup(n.Var); {
			case link == nil:
			case link.argument != nil:
				more, q := k.uses(link.argument, link.caller)
				used, quantifies = used|more, quantifies || q
			case link.search == k.search:
				used |= 1 << link.index
			}
		}
		return true
	})
	return used, quantifies
}

// bind extends s with variables that the sketch ranges over.
func (k *sketcher) bind(names []*syntax.Name, s *scope) (*scope, variables) {
	var bound variables
	for _, name := range names {
		if k.open == len(k.search.slots) {
			k.search.slots = append(k.search.slots, k.temporaries(1))
		}
		s = &scope{parent: s, old: s.isOld(), v: name.Var, slot: k.search.slots[k.open], search: k.search, index: k.open}
		bound |= 1 << k.open
		k.open++
	}
	return s, bound
}

func (k *sketcher) draw(e syntax.Expr, s *scope) *sketch {
	k.enter()
	defer k.leave()
	k.drawn++
	used, quantifies := k.uses(e, s)
	var drawn *sketch
	if used != 0 && k.drawn < maxSketchNodes {
		drawn = k.structure(e, s)
	}
	if drawn == nil {
		drawn = &sketch{}
		if !quantifies || k.sketching <= maxSketchNested {
			before := k.nodes
			drawn.term = k.term(e, s)
			drawn.cost = (k.nodes - before) / 2
		}
	}
	drawn.uses = used
	return drawn
}

// structure returns nil if e is opaque.
func (k *sketcher) structure(e syntax.Expr, s *scope) *sketch {
	if t := syntax.TypeOf(e); t != syntax.Int && t != syntax.Bool {
		return nil
	}
	switch e := e.(type) {
	case *syntax.Name:
		link := s.lookup(e.Var)
		if link.argument != nil {
			return k.draw(link.argument, link.caller)
		}
		return &sketch{form: formVariable, index: link.index}
	case *syntax.Old:
		return k.draw(e.X, s.inOld())
	case *syntax.Unary:
		x, zero := k.draw(e.X, s), &sketch{term: constant(Int(0))}
		switch e.Op {
		case syntax.Not:
			return &sketch{form: formNot, x: x}
		case syntax.Neg:
			return &sketch{form: formArithmetic, op: syntax.Sub, x: zero, y: x}
		}
		return &sketch{form: formArithmetic, op: e.Op, x: x, y: zero}
	case *syntax.Binary:
		return k.binary(e, s)
	case *syntax.Conditional:
		return &sketch{form: formConditional, x: k.draw(e.Cond, s), y: k.draw(e.Then, s), z: k.draw(e.Else, s)}
	case *syntax.Index:
		return &sketch{form: formElement, x: k.draw(e.X, s), y: k.draw(e.Index, s)}
	case *syntax.Quantifier:
		if k.open+len(e.Bound) > maxVariables {
			return nil
		}
		inner, bound := k.bind(e.Bound, s)
		body := k.draw(e.Body, inner)
		k.open -= len(e.Bound)
		return &sketch{form: formQuantifier, op: e.Op, binds: bound, x: body}
	case *syntax.Call:
		return k.call(e, s)
	}
	return nil
}

func (k *sketcher) binary(e *syntax.Binary, s *scope) *sketch {
	operands := syntax.TypeOf(e.X)
	if operands != syntax.Int && operands != syntax.Bool {
		return nil
	}
	x, y := k.draw(e.X, s), k.draw(e.Y, s)
	switch {
	case e.Op == syntax.And, e.Op == syntax.Or:
		return &sketch{form: formJunction, op: e.Op, x: x, y: y}
	case e.Op == syntax.Implies:
		return &sketch{form: formJunction, op: syntax.Or, x: &sketch{form: formNot, x: x, uses: x.uses}, y: y}
	case operands == syntax.Bool && e.Op == syntax.Ne:
		return &sketch{form: formEquivalence, x: &sketch{form: formNot, x: x, uses: x.uses}, y: y}
	case operands == syntax.Bool:
		return &sketch{form: formEquivalence, x: x, y: y}
	case e.Op.IsComparison():
		return &sketch{form: formComparison, order: integer.OrderOf(e.Op), x: x, y: y}
	}
	return &sketch{form: formArithmetic, op: e.Op, x: x, y: y}
}

// call looks inside a small function that is not recursive, where a bound may hide.
func (k *sketcher) call(e *syntax.Call, s *scope) *sketch {
	switch f := e.Function; {
	case f != nil:
		if len(f.Group) > 0 || k.inlined == maxInlinedDepth || countNodes(f.Body) > maxInlinedNodes {
			return nil
		}
		var inner *scope
		for i, p := range f.Params {
			inner = &scope{parent: inner, v: p.Name.Var, argument: e.Args[i], caller: s}
		}
		k.inlined++
		defer func() { k.inlined-- }()
		return k.draw(f.Body, inner)
	case e.Builtin == syntax.Abs:
		return &sketch{form: formAbs, x: k.draw(e.Args[0], s)}
	case e.Builtin == syntax.Min:
		return &sketch{form: formMin, x: k.draw(e.Args[0], s), y: k.draw(e.Args[1], s)}
	case e.Builtin == syntax.Max:
		return &sketch{form: formMax, x: k.draw(e.Args[0], s), y: k.draw(e.Args[1], s)}
	}
	return nil
}

func countNodes(e syntax.Expr) (n int) {
	syntax.Inspect(e, func(syntax.Node) bool { n++; return true })
	return n
}

// landmarks returns the fixed terms that a variable is compared with, and the fixed arrays
// and maps that it indexes. If it has no other use, it is flat: as it moves between two
// neighbouring terms or keys, nothing in the body changes.
func (k *sketch) landmarks(index int) (found []*sketch, flat bool) {
	if k == nil || !k.uses.has(index) {
		return nil, true
	}
	switch {
	case k.form == formOpaque, k.form == formVariable:
		return nil, false
	case k.form == formComparison && k.x.form == formVariable && k.y.uses == 0:
		return []*sketch{k.y}, true
	case (k.form == formComparison || k.form == formElement) && k.y.form == formVariable && k.x.uses == 0:
		return []*sketch{k.x}, true
	}
	flat = true
	for _, part := range [...]*sketch{k.x, k.y, k.z} {
		more, partFlat := part.landmarks(index)
		found, flat = append(found, more...), flat && partFlat
	}
	return found, flat
}
