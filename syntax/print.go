package syntax

import (
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Expr returns e on one line, with the parentheses that it needs and those that the
// source had. The tree need be neither parsed nor checked.
func (n Notation) Expr(e Expr) string {
	p := printer{Notation: n}
	p.expr(e)
	return p.out.String()
}

// Code is like [Notation.Expr] for an expression that stands in a statement rather than
// in an annotation. The two differ only in l1, where a statement must read with "!".
func (n Notation) Code(e Expr) string {
	p := printer{Notation: n}
	p.code(e)
	return p.out.String()
}

type printer struct {
	Notation
	out   strings.Builder
	deref bool // variables are read with "!"
}

func (p *printer) write(texts ...string) {
	for _, text := range texts {
		p.out.WriteString(text)
	}
}

// expr prints an expression that is delimited on both sides.
func (p *printer) expr(e Expr) { p.operand(e, 0, true) }

func (p *printer) code(exprs ...Expr) {
	outer := p.deref
	p.deref = p.Dialect == L1
	p.list(exprs)
	p.deref = outer
}

func (p *printer) annotation(exprs ...Expr) {
	outer := p.deref
	p.deref = false
	p.list(exprs)
	p.deref = outer
}

func (p *printer) list(exprs []Expr) {
	for i, e := range exprs {
		if i > 0 {
			p.write(", ")
		}
		p.expr(e)
	}
}

func (p *printer) names(names []*Name, separator string) {
	for i, name := range names {
		if i > 0 {
			p.write(separator)
		}
		p.write(name.Text)
	}
}

// operand prints e in a place that binds as tightly as least. If last is set no operator
// follows, so that a quantifier or a conditional may stand bare.
func (p *printer) operand(e Expr, least int, last bool) {
	level := p.level(e)
	fits := level >= least
	if level == 0 {
		fits = last
	}
	if _, effect := e.(*Effect); fits && !effect && !e.Head().Parenthesised {
		p.bare(e, last)
	} else {
		p.enclosed(e)
	}
}

func (p *printer) enclosed(e Expr) {
	p.write("(")
	p.bare(e, true)
	p.write(")")
}

// level returns the precedence of e's outermost operator.
func (p *printer) level(e Expr) int {
	switch e := e.(type) {
	case *Quantifier, *Conditional:
		return 0
	case *Unary:
		return e.Op.Precedence()
	case *Binary:
		if p.isChain(e) {
			return Eq.Precedence()
		}
		return e.Op.Precedence()
	case *Number:
		if e.Value.Sign() < 0 {
			return Neg.Precedence()
		}
	}
	return Factorial.Precedence()
}

func (p *printer) bare(e Expr, last bool) {
	switch e := e.(type) {
	case *Number:
		p.write(strings.Replace(e.Value.String(), "-", p.Op(Neg), 1))
	case *Truth:
		p.truth(e.Value)
	case *Name:
		if first, _ := utf8.DecodeRuneInString(e.Text); p.Dialect == L1 && (e.Deref || p.deref && !unicode.IsUpper(first)) {
			p.write("!")
		}
		p.write(e.Text)
	case *Unary:
		p.unary(e, last)
	case *Binary:
		p.binary(e, last)
	case *Conditional:
		p.write("if ")
		p.expr(e.Cond)
		p.write(" then ")
		p.expr(e.Then)
		p.write(" else ")
		p.expr(e.Else)
	case *Quantifier:
		p.quantifier(e)
	case *Call:
		p.write(e.Name, "(")
		p.list(e.Args)
		p.write(")")
	case *Index:
		p.subscript(e.X, e.Index)
		p.write("]")
	case *Update:
		p.subscript(e.X, e.Index)
		p.write(" ", cmp.Or(p.Assign, ":="), " ")
		p.expr(e.Value)
		p.write("]")
	case *ArrayLit:
		p.write("[")
		p.list(e.Elems)
		p.write("]")
	case *Old:
		p.write("old(")
		p.expr(e.X)
		p.write(")")
	case *Star:
		p.write("*")
	case *Effect:
		p.sequence(e.Body)
	}
}

func (p *printer) truth(value bool) {
	switch {
	case value && p.Capitals:
		p.write("True")
	case value:
		p.write("true")
	case p.Capitals:
		p.write("False")
	default:
		p.write("false")
	}
}

// subscript prints "x[index", and leaves the bracket open.
func (p *printer) subscript(x, index Expr) {
	if name, ok := x.(*Name); ok && !name.Deref && !name.Parenthesised {
		p.write(name.Text)
	} else {
		p.operand(x, Factorial.Precedence(), false)
	}
	p.write("[")
	p.expr(index)
}

// prefix prints an operator that stands before its operand.
func (p *printer) prefix(op Op) {
	s := p.Op(op)
	p.write(s)
	if 'a' <= s[0] && s[0] <= 'z' {
		p.write(" ")
	}
}

func (p *printer) unary(e *Unary, last bool) {
	if e.Op == Factorial {
		p.operand(e.X, Factorial.Precedence(), false)
		p.write("!")
		return
	}
	p.prefix(e.Op)
	_, literal := e.X.(*Number)
	switch inner, _ := e.X.(*Unary); {
	case e.Op == Neg && literal: // "-3" is a literal itself
		p.enclosed(e.X)
	case e.Op == Not && inner != nil && inner.Op == Not:
		p.operand(e.X, 0, last)
	default: // "not a = b" would parse, but few readers are sure how
		p.operand(e.X, Pow.Precedence(), last)
	}
}

func (p *printer) binary(e *Binary, last bool) {
	if p.isChain(e) {
		p.chain(e, last)
		return
	}
	left := e.Op.Precedence()
	if e.Op.GroupsRight() || e.Op.IsComparison() {
		left++
	}
	p.operand(e.X, left, false)
	p.rest(e, last)
}

// chain prints a chain, or the comparison with which one starts.
func (p *printer) chain(e *Binary, last bool) {
	if e.Op != And {
		p.binary(e, last)
		return
	}
	p.chain(e.X.(*Binary), false)
	p.rest(e.Y.(*Binary), last)
}

// rest prints e's operator and right operand.
func (p *printer) rest(e *Binary, last bool) {
	right := e.Op.Precedence() + 1
	switch e.Op {
	case Pow:
		right = Neg.Precedence()
	case Implies:
		right--
	}
	p.write(" ", p.Op(e.Op), " ")
	p.operand(e.Y, right, last)
}

// isChain reports whether e can be written as "a < b <= c". The flag alone does not
// settle it, since a tree may have been rewritten since it was parsed.
func (p *printer) isChain(e *Binary) bool {
	if !e.Chained || e.Op != And {
		return false
	}
	left, _ := e.X.(*Binary)
	right, _ := e.Y.(*Binary)
	if left == nil || right == nil || !right.Op.IsComparison() {
		return false
	}
	if left.Op == And && left.Chained {
		left, _ = left.Y.(*Binary)
		if left == nil || !p.isChain(e.X.(*Binary)) {
			return false
		}
	}
	return left.Op.IsComparison() && (left.Y == right.X || p.Expr(left.Y) == p.Expr(right.X))
}

func (p *printer) quantifier(e *Quantifier) {
	p.prefix(e.Op)
	switch p.Binder {
	case ",":
		p.names(e.Bound, " ")
		p.write(", ")
	case "", ".":
		p.names(e.Bound, ", ")
		p.write(". ")
	default:
		p.names(e.Bound, ", ")
		p.write(" ", p.Binder, " ")
	}
	p.expr(e.Body)
}
