package smallstep

import (
	"slices"

	"github.com/hoare-imp/hoare/interp"
	"github.com/hoare-imp/hoare/syntax"
)

// A term is a program in the middle of a run. Commands and expressions are one sort, as
// in l1: skip is a value. Terms are immutable, and share what a step leaves alone.
type term struct {
	form  form
	parts []*term
	node  syntax.Node    // where it comes from
	value interp.Value   // of a constant
	names []*syntax.Name // that remain to be declared, ended or chosen
	lasts bool           // a declaration's scope is the rest of the program or procedure
	frame *store         // of an activation
}

type form int

// The forms of term, each with its parts.
const (
	constant    form = iota // a value
	literal                 // an integer that does not fit the width, and so is no value yet
	variable                // x
	star                    // *
	operation               // op E, or E₁ op E₂
	connective              // E₁ and E₂, E₁ or E₂, E₁ ==> E₂
	application             // f(E…)
	element                 // a[E], or E₁[E₂]
	array                   // [E…]
	assignment              // the targets' indices, then the right-hand sides
	sequence                // E₁; E₂
	conditional             // if E₁ then E₂ else E₃
	loop                    // while E₁ do E₂
	declaration             // var names · E, or k's int names; E
	scope                   // [var names · E]: the names are in the store until E is done
	havoc                   // havoc names
	assertion               // assert P
	assumption              // assume P
	lemma                   // l(…)
	invocation              // x… := p(E…)
	activation              // x… := p⟨E, frame⟩
	forms
)

var skip = valueTerm(interp.Zero(syntax.Unit))

func valueTerm(v interp.Value) *term { return &term{value: v} }

func (t *term) isValue() bool { return t.form == constant }

func (t *term) isSkip() bool { return t.isValue() && t.value.Type() == syntax.Unit }

func allValues(terms []*term) bool {
	return !slices.ContainsFunc(terms, func(t *term) bool { return !t.isValue() })
}

func values(terms []*term) []interp.Value {
	vs := make([]interp.Value, len(terms))
	for i, t := range terms {
		vs[i] = t.value
	}
	return vs
}

func (t *term) op() syntax.Op {
	if u, ok := t.node.(*syntax.Unary); ok {
		return u.Op
	}
	return t.node.(*syntax.Binary).Op
}

// A builder makes terms.
type builder struct {
	language syntax.Language
	shared   map[syntax.Expr]*term // a chain shares its middle operands, and so do its terms
}

// make builds a term, and applies the identities that are not steps: a literal whose
// elements are values is a value, and in k an empty computation dissolves.
func (b *builder) make(t term) *term {
	switch {
	case t.form == array && allValues(t.parts) && b.fits(interp.Int(int64(len(t.parts)))):
		return valueTerm(interp.Array(values(t.parts)...))
	case t.form == sequence && b.language.Dialect == syntax.K && t.parts[0].isSkip():
		return t.parts[1]
	}
	return &t
}

func (b *builder) fits(v interp.Value) bool {
	fitted, err := interp.Fit(b.language, v)
	return err == nil && fitted.Equal(v)
}

// with returns t with another part at position i.
func (b *builder) with(t *term, i int, part *term) *term {
	changed := *t
	changed.parts = slices.Clone(t.parts)
	changed.parts[i] = part
	return b.make(changed)
}

func (b *builder) compound(f form, node syntax.Node, parts ...*term) *term {
	return b.make(term{form: f, node: node, parts: parts})
}

// body translates a sequence, to which ";" associates to the right. The steps of a proof
// are no part of it. Unless it is outermost, each var's scope ends with it.
func (b *builder) body(stmts []syntax.Stmt, outermost bool) *term {
	var rest *term
	for _, s := range slices.Backward(stmts) {
		switch s := s.(type) {
		case *syntax.Step:
		case *syntax.Declare:
			if rest == nil {
				rest = skip
			}
			if len(s.Names) > 0 {
				rest = &term{form: declaration, node: s, names: s.Names, parts: []*term{rest}, lasts: outermost || s.Names[0].Var.Kind != syntax.Local}
			}
		default:
			if first := b.stmt(s); rest == nil {
				rest = first
			} else {
				rest = b.compound(sequence, s, first, rest)
			}
		}
	}
	if rest == nil {
		return skip
	}
	return rest
}

func (b *builder) stmt(s syntax.Stmt) *term {
	switch s := s.(type) {
	case *syntax.Assign:
		var operands []syntax.Expr
		for _, target := range s.Targets {
			if _, index := syntax.Target(target); index != nil {
				operands = append(operands, index)
			}
		}
		return b.compound(assignment, s, b.exprs(append(operands, s.Values...)...)...)
	case *syntax.Invoke:
		if s.Procedure.Lemma {
			return b.compound(lemma, s)
		}
		return b.compound(invocation, s, b.exprs(s.Args...)...)
	case *syntax.If:
		return b.compound(conditional, s, b.expr(s.Guard), b.body(s.Then, false), b.body(s.Else, false))
	case *syntax.While:
		return b.compound(loop, s, b.expr(s.Guard), b.body(s.Body, false))
	case *syntax.Assert:
		return b.compound(assertion, s)
	case *syntax.Assume:
		return b.compound(assumption, s)
	case *syntax.Havoc:
		return &term{form: havoc, node: s, names: s.Names}
	case *syntax.Block:
		return b.body(s.Body, false)
	case *syntax.Eval:
		return b.expr(s.X)
	}
	return skip
}

func (b *builder) exprs(exprs ...syntax.Expr) []*term {
	terms := make([]*term, len(exprs))
	for i, e := range exprs {
		terms[i] = b.expr(e)
	}
	return terms
}

func (b *builder) expr(e syntax.Expr) *term {
	switch e := e.(type) {
	case *syntax.Number:
		if n := interp.BigInt(e.Value); !b.fits(n) {
			return &term{form: literal, node: e, value: n}
		}
		return valueTerm(interp.BigInt(e.Value))
	case *syntax.Truth:
		return valueTerm(interp.Bool(e.Value))
	case *syntax.Name:
		return b.compound(variable, e)
	case *syntax.Unary:
		return b.compound(operation, e, b.expr(e.X))
	case *syntax.Binary:
		return b.binary(e)
	case *syntax.Conditional:
		return b.compound(conditional, e, b.exprs(e.Cond, e.Then, e.Else)...)
	case *syntax.Call:
		return b.compound(application, e, b.exprs(e.Args...)...)
	case *syntax.Index:
		if _, named := e.X.(*syntax.Name); named {
			return b.compound(element, e, b.expr(e.Index))
		}
		return b.compound(element, e, b.exprs(e.X, e.Index)...)
	case *syntax.ArrayLit:
		return b.compound(array, e, b.exprs(e.Elems...)...)
	case *syntax.Effect:
		return b.body(e.Body, false)
	}
	return b.compound(star, e) // the rest stand only in annotations
}

func (b *builder) binary(e *syntax.Binary) *term {
	if b.shared[e] == nil {
		f := operation
		if e.Op == syntax.And || e.Op == syntax.Or || e.Op == syntax.Implies {
			f = connective
		}
		b.shared[e] = b.compound(f, e, b.exprs(e.X, e.Y)...)
	}
	return b.shared[e]
}
